import { describe, expect, test } from "vitest";
import { type Problem, type Summary, solve } from "../index.ts";
import { pose } from "../problem/pose.ts";
import { restoreSolution, storeSolution } from "../storage/solution.ts";

const domain = { min: [-1, -1], max: [1, 1] };
/** Small enough for a test. */
const QUICK = { width: 6, steps: 4, threads: 1 };

function expectHonest({ error, estimatedError }: Summary, most: number): void {
  expect(error?.relativeL2).toBeLessThan(most);
  expect(error?.rmse).toBeLessThan(3 * estimatedError.rmse);
}

describe("networks take", () => {
  test("three materials and a resistance, and keep their correction when stored", async () => {
    const problem: Problem = {
      domain,
      regions: [
        { name: "a", exact: "sin(x) * exp(y)" },
        { name: "b", shape: "hypot(x - 0.1, y) - 0.6", mu: "5 + x", k: 1, exact: "cos(2 * x + y)" },
        { name: "c", shape: "hypot(x - 0.1, y) - 0.25", mu: 0.1, exact: "x * y + 1" },
      ],
      contacts: [{ between: ["b", "c"], resistance: 0.3 }],
    };
    const result = await solve(problem, QUICK);
    expectHonest(result.summary, 1e-7);
    const points = [0.1, 0, 0.5, 0.1, -0.9, 0.8];
    const restored = restoreSolution(pose(problem), storeSolution(result));
    expect(restored.values(points)).toEqual(result.values(points));
  });

  test("voids, held and convective, and give outputs within their errors", async () => {
    const slope = 4 / (Math.log(3) + 3 / 1.8);
    const { summary } = await solve(
      {
        domain,
        regions: [
          { name: "air", surface: { transfer: 2, ambient: 1 } },
          { name: "pipe", shape: "hypot(x, y) - 0.9", mu: 3 },
          { name: "bore", shape: "hypot(x, y) - 0.3", surface: { value: 5 } },
        ],
        outputs: { loss: { flow: "bore" }, probe: { at: [0.6, 0] }, mean: { mean: "u" } },
      },
      QUICK,
    );
    const right = {
      loss: [6 * Math.PI * slope, 1e-3],
      probe: [5 - slope * Math.LN2, 1e-7],
      mean: [5 - slope * ((9 / 8) * Math.log(3) - 1 / 2), 1e-3],
    };
    for (const [name, [value, tolerance]] of Object.entries(right)) {
      const { value: found, estimatedError } = summary.outputs[name];
      expect(Math.abs(found - value), name).toBeLessThan(3 * estimatedError);
      expect(estimatedError / value, name).toBeLessThan(tolerance);
    }
  });

  test("a radiating wall: NAFEMS T2", async () => {
    const result = await solve(
      {
        domain: { min: [0, 0], max: [0.1, 0.05] },
        regions: [{ name: "bar", mu: 55.6 }],
        walls: {
          xmin: { value: 1000 },
          xmax: { flux: "0.98 * 5.67e-8 * (300^4 - u^4)" },
          others: "insulated",
        },
      },
      QUICK,
    );
    expect(result.value(0.1, 0.02)).toBeCloseTo(927.0076, 4);
  });

  const charge = "1 / (8 * pi * hypot(x, y - 0.2))";
  test.each<[string, Problem, number]>([
    ["μ(u)", { domain, outside: { mu: "1 + u^2", exact: "sin(x) * exp(y)" } }, 1e-6],
    [
      "a material with two zones",
      { domain, outside: { mu: "where(x < 0.2, 1, 4)", f: 0, exact: "y + min(x, 0.15 + x / 4)" } },
      1e-7,
    ],
    [
      "a point source on an axis",
      {
        domain: { min: [0, -1], max: [1, 1], axisymmetric: true },
        outside: { mu: 2, f: 0, exact: `${charge} + x^2 - 2 * y^2` },
        sources: [{ at: [0, 0.2], strength: 1 }],
      },
      1e-7,
    ],
  ])("%s", async (_, problem, most) => {
    expectHonest((await solve(problem, QUICK)).summary, most);
  });
});

test("a narrow source that the networks' points miss is put back by the correction", async () => {
  const bump = "exp(-((x - 0.3)^2 + y^2) / 1e-6)";
  const problem = { domain, outside: { f: `${bump} / (pi * 1e-6)` }, boundary: 0 };
  const [own, grid] = [await solve(problem, QUICK), await solve(problem, { method: "grid" })];
  const error = Math.abs(own.value(0, 0.2) - grid.value(0, 0.2));
  expect(error).toBeLessThan(3 * own.summary.estimatedError.rmse);
  expect(error).toBeLessThan(0.05 * grid.value(0, 0.2));
});

test.each<[Partial<Problem>, RegExp]>([
  [{ walls: { x: "periodic", y: { value: 0 } } }, /the periodic wall xmin/],
  [{ walls: { others: "open" } }, /the open wall xmin/],
  [{ walls: { others: "insulated" } }, /nothing fixes the level/],
  [{ sources: [{ at: [1, 0], strength: 1 }] }, /a point source on a surface/],
  [
    {
      regions: [{ name: "a" }, { name: "rod", shape: "hypot(x, y) - 0.2", surface: { total: 1 } }],
    },
    /the floating conductor rod/,
  ],
])("networks refuse %j by name", async (part, message) => {
  await expect(solve({ domain, ...part }, { method: "neural" })).rejects.toThrow(message);
});
