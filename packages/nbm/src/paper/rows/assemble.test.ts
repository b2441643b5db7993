import { field, type Vec3 } from "@jumpcut/geometry";
import { indicesWith, pick } from "@jumpcut/geometry/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { latticeOf, latticePoints, wholeBlock } from "../../problem/lattice.ts";
import { prepare } from "../../problem/prepare.ts";
import { SIDES } from "../../problem/sides.ts";
import { sphere, star } from "../../testing/paper-problems.ts";
import { planeProblems } from "../../testing/planes.ts";
import { exactResiduals } from "../../testing/residuals.ts";
import { cellRows, latticeRows } from "./assemble.ts";
import { classifyBlock } from "./classify.ts";
import { type CellRows, CUT, UNCUT, WALL } from "./rows.ts";

const options = fc.record({
  bias: fc.constantFrom("slow", "fast"),
  extrapolation: fc.constantFrom("regression", "neural"),
});
const largest = (values: Float64Array): number => Math.max(...values.map(Math.abs));

/** Rounding grows with the coefficients, which a fit on the fast side makes large. */
function expectExact(rows: CellRows, residuals: Float64Array): void {
  expect(largest(residuals)).toBeLessThan(
    1e-12 * rows.coefficients.reduce((a, b) => Math.max(a, Math.abs(b)), 1),
  );
}

describe("rows are exact for piecewise linear solutions across any plane, at any contrast", () => {
  it("on oblong lattices, where the plane crosses the walls", () => {
    const count = fc.integer({ min: 4, max: 7 });
    fc.assert(
      fc.property(
        planeProblems,
        fc.tuple(count, count, count),
        options,
        (problem, shape, chosen) => {
          const { equation, exact } = problem;
          const rows = latticeRows(equation, { box: equation.box, shape }, chosen);
          expectExact(rows, exactResiduals(rows, exact));
        },
      ),
      { numRuns: 300 },
    );
  });

  it("on cells of any centre and size", () => {
    const triples = (min: number, max: number) =>
      fc.array(fc.double({ min, max, noNaN: true }), { minLength: 30, maxLength: 30, size: "max" });
    fc.assert(
      fc.property(
        planeProblems,
        triples(-0.9, 0.9),
        triples(0.1, 1),
        options,
        (problem, at, sizes, chosen) => {
          const rows = cellRows(
            problem.equation,
            Float64Array.from(at),
            Float64Array.from(sizes),
            chosen,
          );
          expectExact(rows, exactResiduals(rows, problem.exact));
        },
      ),
      { numRuns: 300 },
    );
  });
});

describe("rows", () => {
  const { equation, exact = { inside: field(0), outside: field(0) } } = prepare(star);
  const lattice = latticeOf(equation.box, 13);
  const whole = latticeRows(equation, lattice);

  it("name each node of a lattice once", () => {
    const points = SIDES.flatMap((side) =>
      Array.from({ length: whole.points[side].length / 3 }, (_, i) =>
        pick(whole.points[side], [i]).join(),
      ),
    );
    expect([points.length, new Set(points).size]).toEqual([13 ** 3, 13 ** 3]);
  });

  it("have the kinds and sides that classifyBlock finds", () => {
    const { kinds, sides } = classifyBlock(equation.levelSet, lattice, wholeBlock(lattice));
    expect([whole.kinds, whole.sides]).toEqual([kinds, sides]);
    expect(indicesWith(kinds, WALL)).toHaveLength(13 ** 3 - 11 ** 3);
  });

  it("are the same for the cut cells of a block as in the whole lattice", () => {
    const block = { start: [2, 0, 5], shape: [7, 13, 4] } as const;
    const nodes = indicesWith(classifyBlock(equation.levelSet, lattice, block).kinds, CUT);
    const residuals = exactResiduals(latticeRows(equation, lattice, { block, nodes }), exact);
    const expected = exactResiduals(whole, exact);
    expect(nodes.length).toBeGreaterThan(50);
    nodes.forEach((node, row) => {
      const index = 2 + (node % 7) + 13 * Math.floor(node / 7) + 169 * 5;
      expect(residuals[row]).toBeCloseTo(expected[index], 13);
    });
  });

  it("fill the interior with their parts", () => {
    const volumes = SIDES.flatMap((side) => [...whole.parts[side].volumes]);
    expect(volumes.reduce((sum, volume) => sum + volume)).toBeCloseTo((11 / 6) ** 3, 11);
  });

  it("can be built for a block of a lattice with more than 2³¹ nodes", () => {
    const round = prepare(sphere);
    const block = { start: [1532, 1020, 1020], shape: [8, 8, 8] } as const;
    const rows = latticeRows(round.equation, latticeOf(equation.box, 2048), { block });
    expect(indicesWith(rows.kinds, CUT).length).toBeGreaterThanOrEqual(128);
    expect(largest(exactResiduals(rows, round.exact ?? exact))).toBeLessThan(1e-6);
  });

  it("leave a fourth-order residual in uncut cells, and a second-order one in cut cells", () => {
    const round = prepare({ ...sphere, outside: { ...sphere.outside, k: "2 + x" } });
    const residual = (centre: Vec3, kind: number, size: number): number => {
      const rows = cellRows(round.equation, Float64Array.from(centre), [size, 2 * size, size]);
      expect(rows.kinds[0]).toBe(kind);
      return Math.abs(exactResiduals(rows, round.exact ?? exact)[0]);
    };
    const order = (centre: Vec3, kind: number): number =>
      Math.log10(residual(centre, kind, 0.04) / residual(centre, kind, 0.004));
    expect(order([0.7, 0.3, -0.2], UNCUT)).toBeCloseTo(4, 1);
    expect(order([0.3, 0.4, 0], CUT)).toBeGreaterThan(1.8);
  });

  it("are u − g for a cell that is centred on a wall", () => {
    const nodes = latticePoints(lattice);
    const rows = cellRows(equation, pick(nodes, indicesWith(whole.kinds, WALL)), [0.1, 0.1, 0.1]);
    expect(new Set(rows.coefficients)).toEqual(new Set([1]));
    expect(rows.targets).toEqual(exact.outside.values(rows.points.outside));
  });

  it("stay finite round an inclusion of one node", () => {
    const speck = prepare({ ...sphere, interface: "sqrt(x^2 + y^2 + z^2) - 0.01" });
    for (const bias of ["slow", "fast"] as const) {
      const { coefficients, targets } = latticeRows(speck.equation, lattice, { bias });
      expect([...coefficients, ...targets].every(Number.isFinite)).toBe(true);
    }
  });
});
