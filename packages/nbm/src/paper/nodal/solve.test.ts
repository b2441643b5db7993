import { field, InputError } from "@jumpcut/geometry";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { latticeOf, latticePoints } from "../../problem/lattice.ts";
import { prepare } from "../../problem/prepare.ts";
import type { Problem } from "../../problem/problem.ts";
import { bySide, piecewise } from "../../problem/sides.ts";
import { type ErrorNorms, NormSum } from "../../solution/norms.ts";
import { measureSides } from "../../testing/measure.ts";
import { bulk, CUBE, poissonBoltzmann, sphere, star } from "../../testing/paper-problems.ts";
import { planeProblems } from "../../testing/planes.ts";
import { exactResiduals } from "../../testing/residuals.ts";
import { latticeRows } from "../rows/assemble.ts";
import { gridFunctions } from "./interpolate.ts";
import { estimateGridError, type GridOptions, solveGrid } from "./solve.ts";

function run(problem: Problem, resolution: number, options?: GridOptions) {
  const { equation, exact = bySide(() => field(0)) } = prepare(problem);
  const lattice = latticeOf(equation.box, resolution);
  const result = solveGrid(equation, lattice, options);
  const truth = piecewise(equation.levelSet, exact).values(latticePoints(lattice));
  const nodal: ErrorNorms = new NormSum().add(result.data.values, truth).norms();
  return { ...result, equation, exact, lattice, nodal };
}

describe("the grid solution", () => {
  // RMSE and max error at the nodes from an independent prototype of the scheme, to two digits.
  it.each([
    ["bulk", bulk, 16, 7.8e-5, 2.0e-4],
    ["bulk", bulk, 32, 1.9e-5, 4.8e-5],
    ["sphere", sphere, 16, 9.6e-4, 6.4e-3],
    ["sphere", sphere, 32, 2.5e-4, 2.1e-3],
    ["star", star, 16, 9.7e-3, 6.0e-2],
    ["star", star, 32, 2.4e-3, 2.0e-2],
    ["poisson-boltzmann", poissonBoltzmann, 16, 1.0e-4, 6.7e-4],
    ["poisson-boltzmann", poissonBoltzmann, 32, 2.4e-5, 1.9e-4],
  ])("is as accurate as the reference on %s (%#)", (_, problem, resolution, rmse, max) => {
    const { nodal } = run(problem, resolution);
    expect(Number(nodal.rmse.toPrecision(2))).toBeLessThanOrEqual(rmse);
    expect(Number(nodal.max.toPrecision(2))).toBeLessThanOrEqual(max);
  });

  it.each(["slow", "fast"] as const)(
    "solves the very rows that train networks, bias %s",
    (bias) => {
      const { equation, lattice, data } = run(
        { ...star, inside: { ...star.inside, k: "3 + x" } },
        15,
        { bias },
      );
      const residuals = exactResiduals(
        latticeRows(equation, lattice, { bias }),
        gridFunctions(data),
      );
      expect(Math.max(...residuals.map(Math.abs))).toBeLessThan(1e-8);
    },
  );

  it("is exact everywhere for piecewise linear solutions, with any node counts", () => {
    const count = fc.integer({ min: 5, max: 18 });
    const points = latticePoints({
      box: { min: [-0.6, -0.6, -0.6], max: [0.6, 0.6, 0.6] },
      shape: [6, 7, 8],
    });
    fc.assert(
      fc.property(planeProblems, fc.tuple(count, count, count), ({ equation, exact }, shape) => {
        const { data } = solveGrid(equation, { box: equation.box, shape });
        const [found, truth] = [gridFunctions(data), exact].map((u) =>
          piecewise(equation.levelSet, u),
        );
        expect(
          new NormSum().add(found.values(points), truth.values(points)).norms().max,
        ).toBeLessThan(1e-6);
        expect(
          new NormSum().add(found.gradients(points), truth.gradients(points)).norms().max,
        ).toBeLessThan(1e-5);
      }),
      { numRuns: 40 },
    );
  });

  const nonlinear = (term: string): Problem => ({
    ...sphere,
    inside: { ...sphere.inside, nonlinear: "u^3" },
    outside: { exact: "4 * cos(x) * sin(y)", nonlinear: term },
  });
  const tinyCell: Problem = {
    domain: { min: [100e-6, -10e-6, 5e-6], max: [160e-6, 20e-6, 25e-6] },
    constants: { X: "1e5 * (x - 130e-6)", Y: "1e5 * y", Z: "1e5 * (z - 14e-6)" },
    interface: "X^2 / 2 + (Y - 0.4)^2 + Z^2 - 0.4",
    inside: { mu: 0.01, exact: "sin(X + Y) * Z" },
    outside: { mu: 1.2, k: 1e10, exact: "cos(X) * exp(Y - Z)" },
  };
  it.each<[string, Problem]>([
    ["a sphere", sphere],
    [
      "an interface that crosses the walls",
      { ...sphere, interface: "x + 0.3 * sin(2 * y + z) - 0.1" },
    ],
    ["a tiny cell in an oblong box, with a level set that is no distance", tinyCell],
    ["a nonlinear term", nonlinear("20 * sinh(u)")],
  ])("converges at second order, and knows its error, for %s", (_, problem) => {
    const [coarse, fine] = [17, 33].map((resolution) => {
      const { equation, exact, data } = run(problem, resolution);
      return {
        ...measureSides(equation, gridFunctions(data), exact, { resolution: 34 }),
        equation,
        data,
      };
    });
    expect(Math.log2(coarse.rmse / fine.rmse)).toBeGreaterThan(1.7);
    expect(Math.log2(coarse.gradient.rmse / fine.gradient.rmse)).toBeGreaterThan(1.3);
    const estimate = estimateGridError(fine.equation, fine.data);
    expect(Math.abs(Math.log(estimate.rmse / fine.rmse))).toBeLessThan(Math.log(2));
  });

  it("has no outliers where the interface barely cuts a cell", () => {
    const [even, odd] = [32, 33].map((resolution) => {
      const { equation, exact, data } = run(poissonBoltzmann, resolution);
      return measureSides(equation, gridFunctions(data), exact, { resolution: 50 }).max;
    });
    expect(odd).toBeLessThan(2 * even);
  });

  it("estimates the error of a grid too coarse to halve", () => {
    const { equation, exact, data } = run(bulk, 5);
    const { max } = measureSides(equation, gridFunctions(data), exact, { resolution: 9 });
    expect(Math.abs(Math.log(estimateGridError(equation, data).max / max))).toBeLessThan(0.3);
  });

  it("obeys the maximum principle between the nodes of a thin part", () => {
    const thin = { ...tinyCell, interface: "X^2 / 4 + (Y - 0.4)^2 + 9 * Z^2 - 0.4" };
    const { equation, data } = run(
      { ...thin, inside: { mu: 0.01 }, outside: {}, boundary: "sin(X)" },
      24,
    );
    const values = piecewise(equation.levelSet, gridFunctions(data)).values(
      latticePoints(latticeOf(data.box, 90)),
    );
    expect(values.every((value) => Math.abs(value) < 1.001)).toBe(true);
  });

  it("finds a steep nonlinear layer from a zero start", () => {
    // u'' = 25 sinh u has the solution 4 atanh(tanh(u₀/4) exp(−5x)).
    const layer = "2 * log((1 + tanh(1.5) * exp(-5 * x)) / (1 - tanh(1.5) * exp(-5 * x)))";
    const domain = { min: [0, 0, 0], max: [0.4, 0.1, 0.1] };
    const { nodal } = run(
      { domain, outside: { f: 0, nonlinear: "25 * sinh(u)", exact: layer } },
      61,
    );
    expect(nodal.relativeL2).toBeLessThan(1e-3);
  });
});

describe("the grid solver", () => {
  const inclusion = (mu: number): Problem => ({ ...star, inside: { mu, f: 1 }, outside: { f: 1 } });

  it("takes about as many iterations on a finer grid, and at most three times as many at 1e±4", () => {
    const plain = run(inclusion(1), 24).iterations;
    expect(plain).toBeLessThanOrEqual(8);
    for (const mu of [1e-4, 1e4]) {
      const [coarse, fine] = [24, 48].map(
        (resolution) => run(inclusion(mu), resolution).iterations,
      );
      expect(fine).toBeLessThanOrEqual(Math.min(1.5 * coarse, 3 * plain));
    }
  });

  it("is not slowed by conductors that float close to each other and to the walls", () => {
    const eight = "sqrt((abs(x) - 0.48)^2 + (abs(y) - 0.48)^2 + (abs(z) - 0.48)^2) - 0.33";
    const problem = { ...inclusion(1e4), interface: eight, boundary: "x + y * z" };
    expect(run(problem, 32).iterations).toBeLessThanOrEqual(21);
  });

  it("is not slowed by flat cells", () => {
    const slab = { domain: { min: [0, 0, 0], max: [1, 0.3, 1e-3] }, outside: { f: 1 } };
    expect(run(slab, 64).iterations).toBeLessThanOrEqual(8);
  });

  it("returns zero for no data", () => {
    const { data, iterations } = run({ domain: CUBE }, 8);
    expect([iterations, data.values.every((value) => value === 0)]).toEqual([0, true]);
  });

  it("warns of an inclusion that no node lies in", () => {
    const { warnings } = run({ ...sphere, interface: "sqrt(x^2 + y^2 + z^2) - 0.01" }, 8);
    expect(warnings).toEqual([expect.stringMatching(/no node of the grid is inside/)]);
  });

  it("says so when a nonlinear problem has no solution", () => {
    const runaway = { domain: CUBE, outside: { nonlinear: "-10 * exp(u)" } };
    expect(() => run(runaway, 8)).toThrow(/found no solution/);
  });

  it("refuses a grid past its limit", () => {
    expect(() => run(bulk, 400)).toThrow(InputError);
  });
});
