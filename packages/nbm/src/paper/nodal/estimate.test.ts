import { expect, it, vi } from "vitest";
import { NotConverged } from "../../grid/multigrid/conjugate-gradients.ts";
import { solve } from "../../solve.ts";
import { sphere } from "../../testing/paper-problems.ts";

vi.mock("./newton.ts", async (load) => {
  const real = await load();
  const solveSystem = (system, ...rest) => {
    if (system.lattice.shape[0] === 17) throw new NotConverged("no luck");
    return real.solveSystem(system, ...rest);
  };
  return { ...real, solveSystem };
});

it("keeps a grid solution whose coarser comparison does not converge, and says so", async () => {
  const { summary, warnings } = await solve(sphere, {
    method: "grid",
    bias: "slow",
    resolution: 33,
  });
  expect(warnings).toEqual([expect.stringMatching(/only a rough guide/)]);
  expect(Math.abs(Math.log(summary.estimatedError.rmse / summary.error.rmse))).toBeLessThan(1);
});
