import { describe, expect, test } from "vitest";
import { type Checkpoint, solve } from "../index.ts";
import { pose } from "../problem/pose.ts";
import { prepare } from "../problem/prepare.ts";
import { regionsAt } from "../problem/regions.ts";
import { measureSides } from "../testing/measure.ts";
import { indicesWhere } from "./cloud.ts";
import { layoutOf } from "./layout.ts";
import { partsOf } from "./parts.ts";
import { Sampler } from "./sampler.ts";

const domain = { min: [-1, -1, -1], max: [1, 1, 1] };
const THREE =
  "min(hypot(x - 0.4, y, z) - 0.4, hypot(x + 0.5, y - 0.3, z) - 0.2, hypot(x, y + 0.6, z - 0.41) - 0.01)";
/** Small enough for a test. */
const QUICK = {
  width: 8,
  insidePoints: 400,
  outsidePoints: 600,
  wallPoints: 500,
  interfacePoints: 300,
  threads: 1,
};

/** Solves without `exact`, and measures against it. */
async function errorOf(problem, exact, options) {
  const solution = await solve(problem, { ...QUICK, ...options });
  const truth = prepare({
    ...problem,
    inside: { ...problem.inside, exact: exact.inside },
    outside: { ...problem.outside, exact: exact.outside },
  });
  const error = measureSides(truth.equation, { inside: solution, outside: solution }, truth.exact);
  return { ...error, ratio: solution.summary.estimatedError.rmse / error.rmse };
}

describe("the layout", () => {
  test("finds each inclusion and its radius, and gives a tiny one its share of points", () => {
    const problem = { domain, interface: THREE, inside: { mu: 50 } };
    const layout = layoutOf(partsOf(pose(problem).model));
    const radii = layout.shapes[1].pieces.map(({ balls }) => balls.radii[0]).sort();
    expect(radii).toEqual([0.01, 0.2, 0.4].map((radius) => expect.closeTo(radius, 6)));
    expect(layout.shapes).toMatchObject([
      { pieces: { length: 1 }, reachesWalls: true, boost: 1 },
      { reachesWalls: false, boost: 50 },
    ]);

    const sampler = new Sampler(layout, 0);
    const [inside, surface] = [1, "interface"].map((place) => sampler.points(place, 1000, 0));
    expect([inside.length, ...new Set(regionsAt(layout.parts, inside))]).toEqual([3000, 1]);
    const levels = prepare(problem).equation.levelSet.values(surface);
    expect(Math.max(...levels.map(Math.abs))).toBeLessThan(1e-9);
    for (const points of [inside, surface]) {
      expect(
        indicesWhere(points.length / 3, (i) => points[3 * i + 1] < -0.5).length,
      ).toBeGreaterThan(10);
    }
  });

  test.each([
    ["a shell's core is a piece of the outside", "abs(hypot(x, y, z) - 0.5) - 0.1", 1, 2],
    [
      "a thin neck joins two balls",
      "min(hypot(abs(x) - 0.5, y, z) - 0.3, max(hypot(y, z) - 0.015, abs(x) - 0.5))",
      1,
      1,
    ],
    ["a slab cuts the outside in two", "abs(z) - 0.2", 1, 2],
  ])("%s", (_, shape, inside, outside) => {
    const { shapes } = layoutOf(partsOf(pose({ domain, interface: shape }).model));
    expect(shapes.map(({ pieces }) => pieces.length)).toEqual([outside, inside]);
  });
});

describe("the networks", () => {
  test("reaches 2e-8 on the paper's sphere, by default", async () => {
    const { summary } = await solve({
      domain,
      interface: "sqrt(x^2 + y^2 + z^2) - 0.5",
      inside: { mu: "4 + y^2 * log(x + 2)", exact: "exp(z)" },
      outside: { mu: "exp(-z)", exact: "cos(x) * sin(y)" },
      solver: { threads: 1 },
    });
    expect(summary.method).toBe("neural");
    expect(summary.error.rmse).toBeLessThan(2e-8);
    expect(Math.abs(Math.log(summary.estimatedError.rmse / summary.error.rmse))).toBeLessThan(
      Math.log(5),
    );
  });

  test.each([
    [1, 1, 1],
    [1e-5, 1e-9, 1e7],
    [3e3, 1e6, 1e-12],
  ])(
    "gets a heated conductor's level right at lengths of %s, μ of %s and u of %s",
    async (length, mu, u) => {
      const constants = { L: length, U: u, r: "hypot(x / L - 7.2, y / L - 0.1, z / L)" };
      const exact = {
        inside: "U * (0.09 / 3 + (0.09 - r^2) / 6000)",
        outside: "U * 0.027 / (3 * r)",
      };
      const problem = {
        constants,
        domain: {
          min: [6 * length, -length, -0.6 * length],
          max: [9 * length, length, 0.7 * length],
        },
        interface: "1e-4 * (r^2 - 0.09)",
        inside: { mu: 1000 * mu, f: (u * mu) / length ** 2 },
        outside: { mu },
        boundary: exact.outside,
      };
      expect((await errorOf(problem, exact, { steps: 7 })).relativeL2).toBeLessThan(2e-5);
    },
  );

  test("matches the series for a uniform source with zero walls, up to the edges", async () => {
    const series = (x, y, z) => {
      let u = (1 - x * x) / 2;
      for (let m = 1; m < 400; m += 2) {
        const p = (m * Math.PI) / 2;
        let term = Math.cosh(p * y) / Math.cosh(p) / p ** 2;
        for (let n = 1; n < 400; n += 2) {
          const rate = (Math.hypot(m, n) * Math.PI) / 2;
          const decay =
            (Math.exp(rate * (z - 1)) + Math.exp(-rate * (z + 1))) / (1 + Math.exp(-2 * rate));
          term += (4 * Math.sin((n * Math.PI * (y + 1)) / 2) * decay) / (n * Math.PI * rate ** 2);
        }
        u -= (4 * Math.sin(p * (x + 1)) * term) / (m * Math.PI);
      }
      return u;
    };
    const solution = await solve({ domain, outside: { f: 1 } }, { ...QUICK, steps: 3 });
    for (const point of [
      [0, 0, 0],
      [0.97, 0.97, 0.3],
      [-0.9, 0.95, 0.9],
    ]) {
      expect(Math.abs(solution.value(...point) - series(...point))).toBeLessThan(1e-5);
    }
    expect(solution.gradient(1, 1, 1).every((slope) => Math.abs(slope) < 1e-2)).toBe(true);
  });

  test("solves a nonlinear problem whose interface crosses the walls, and knows its error", async () => {
    const problem = {
      domain,
      interface: "z - 0.3 * x",
      inside: { mu: 3, nonlinear: "sinh(u)", exact: "sin(x + y) + z" },
      outside: { k: 2, exact: "exp(z / 2) * cos(y)" },
    };
    const { summary } = await solve(problem, { ...QUICK, steps: 15 });
    expect(summary.error.relativeL2).toBeLessThan(1e-4);
    expect(Math.abs(Math.log(summary.estimatedError.rmse / summary.error.rmse))).toBeLessThan(
      Math.log(5),
    );
  });

  test.each([0, 300])("gives the constant %s when that is the solution", async (boundary) => {
    const solution = await solve(
      { domain, interface: "hypot(x, y, z) - 0.5", boundary },
      { ...QUICK, steps: 8 },
    );
    expect([...solution.values([0, 0, 0, 0.9, 0.2, 0])]).toEqual(
      [0, 0].map(() => expect.closeTo(boundary, 6)),
    );
    expect(solution.summary.estimatedError.relativeL2).toBeLessThan(1e-8);
  });

  test("follows observations as far as their weight says", async () => {
    const observe = async (observationWeight) => {
      const options = { ...QUICK, steps: 4, observations: [[0, 0, 0, 2]], observationWeight };
      return (await solve({ domain, boundary: "1 + x" }, options)).value(0, 0, 0);
    };
    expect([await observe(1e-4), await observe(1e3)]).toEqual([
      expect.closeTo(1, 3),
      expect.closeTo(2, 2),
    ]);
  });

  test.each([
    [{ observations: [[0, 0, 5, 1]] }, "observations", /entry 1.*outside the domain/],
    [{ wallPoints: 1e7 }, "wallPoints", /at most 30000/],
    [{ width: 300 }, "width", /at most 8000 parameters/],
    [{ model: { init: () => [], apply: (_, points) => points } }, "model", /one value for each/],
  ])("refuses %j before training", async (options, key, message) => {
    await expect(solve({ domain }, { threads: 1, ...options })).rejects.toMatchObject({
      key: `solver.${key}`,
      message: expect.stringMatching(message),
    });
  });

  test("goes on from a converged run only for a new tolerance", async () => {
    const problem = { domain, boundary: "1 + x" };
    let resume: Checkpoint | undefined;
    const onCheckpoint = (checkpoint) => {
      resume = checkpoint;
    };
    const stepsOf = async (options) =>
      (await solve(problem, { ...QUICK, ...options })).summary.steps;
    const first = await stepsOf({ onCheckpoint });
    expect([resume?.converged, await stepsOf({ resume })]).toEqual([true, first]);
    expect(await stepsOf({ resume, tolerance: 1e-14, steps: first + 2 })).toBe(first + 2);
  });

  test("resumes bit for bit, across a growth of the model", async () => {
    const problem = {
      domain: { min: [-1, -1], max: [1, 1] },
      interface: "max(abs(x) - 0.6, abs(y) - 0.3)",
      inside: { mu: 100 },
      boundary: "x",
    };
    const run = async (steps, resume) => {
      let last = resume;
      const onCheckpoint = (checkpoint) => {
        last = checkpoint;
      };
      // The last checkpoint comes before the correction, which is no part of it.
      const onProgress = ({ stage }) => {
        if (stage === "estimating") throw new Error("trained");
      };
      const options = { ...QUICK, width: 2, steps, resume, onCheckpoint, onProgress };
      await expect(solve(problem, options)).rejects.toThrow("trained");
      const parameters = last.state.fit.models.reduce(
        (sum, { weights }) => sum + weights.length,
        0,
      );
      return { last, parameters };
    };
    const [early, whole] = [await run(3), await run(12)];
    const resumed = await run(12, (await run(11, early.last)).last);
    expect(whole.parameters).toBeGreaterThan(early.parameters);
    expect([resumed.last.state, resumed.last.history]).toEqual([
      whole.last.state,
      whole.last.history,
    ]);
  });
});
