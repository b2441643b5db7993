import { expect, test } from "vitest";
import { uniformSystem } from "../../testing/hard-systems.ts";
import { polynomialsOf } from "../functions/space.ts";
import { Transfer } from "../functions/transfer.ts";
import { SQUARE } from "../testing/solved.ts";
import { assemble } from "./assemble.ts";
import { heldFunction } from "./held.ts";

test("slivers take a nonlinear term's load from a guess, unless that is wild", () => {
  const problem = {
    domain: SQUARE,
    regions: [
      { name: "salt", nonlinear: "sinh(u)" },
      { name: "ion", shape: "hypot(x - 0.51, y - 0.47) - 0.2" },
    ],
    walls: { others: "insulated" },
  } as const;
  const { grid } = uniformSystem(problem, 8);
  const transfer = new Transfer(grid.atlas, grid.mesh);
  const largestLoadAt = (level: number): number => {
    const u = heldFunction(grid, level);
    const guess = { transfer, polynomials: polynomialsOf(grid, u), values: u.values };
    return Math.max(...assemble(grid, heldFunction(grid), guess).load.map(Math.abs));
  };
  expect(largestLoadAt(1)).toBeGreaterThan(1e-6);
  expect(largestLoadAt(60)).toBeLessThan(1e-12);
});
