import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pose } from "../problem/pose.ts";
import { latticeCover } from "./adapt/survey.ts";
import { Geometry } from "./cutting/geometry.ts";
import { assemble, residualOf } from "./form/assemble.ts";
import { heldFunction } from "./form/held.ts";
import { dot } from "./lists.ts";
import { latticeOf } from "./mesh/frame.ts";
import { hang } from "./mesh/nodes.ts";
import { gridOf } from "./solver/solved.ts";
import { CUBE, SQUARE, solved } from "./testing/solved.ts";

const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((i) => min + ((max - min) * i) / 1000);
const decades = (min, max) => between(min, max).map((power) => 10 ** power);
const point = fc.tuple(between(0.02, 0.98), between(0.02, 0.98), between(0.02, 0.98));
const direction = fc
  .tuple(
    fc.integer({ min: -3, max: 3 }),
    fc.integer({ min: -3, max: 3 }),
    fc.integer({ min: 1, max: 3 }),
  )
  .map((vector) => vector.map((part) => part / Math.hypot(...vector)));

/** Two answers agree within the sum of their estimates. */
function expectAlike(one, other) {
  expect(Math.abs(one.value - other.value)).toBeLessThanOrEqual(
    one.estimatedError + other.estimatedError,
  );
  expect(one.estimatedError).toBeLessThan(1e-2 * Math.abs(one.value));
}

describe("a piecewise linear field", () => {
  test("is exact across any plane, at any contrast and resistance", async () => {
    const centre = fc.oneof(
      fc.constant([0.5, 0.5, 0.5]),
      fc.tuple(between(0.3, 0.7), between(0.3, 0.7), between(0.3, 0.7)),
    );
    const resistance = fc.oneof(fc.constant(0), decades(-4, 2));
    const points = fc.array(point, { minLength: 10, maxLength: 10 });
    await fc.assert(
      fc.asyncProperty(
        direction,
        centre,
        decades(-6, 6),
        resistance,
        points,
        async (n, c, mu, r, probes) => {
          // The flux through the plane is the lesser μ, so that neither side's slope is huge.
          const flux = Math.min(mu, 1);
          const along = (x, y, z) => n[2] * x - n[0] * z + 0 * y;
          const height = (x, y, z) => n[0] * (x - c[0]) + n[1] * (y - c[1]) + n[2] * (z - c[2]);
          const below = (...at) => (flux / mu) * height(...at) + along(...at);
          const above = (...at) => flux * (height(...at) + r) + along(...at);
          const shape = `${n[0]} * (x - ${c[0]}) + ${n[1]} * (y - ${c[1]}) + ${n[2]} * (z - ${c[2]})`;
          const truth = (...at) => (height(...at) < 0 ? below(...at) : above(...at));
          const { u } = await solved(
            {
              domain: CUBE,
              regions: [
                { name: "above", f: 0, exact: above },
                { name: "below", f: 0, exact: below, mu, shape },
              ],
              contacts: [{ between: ["below", "above"], resistance: r, value: 0, flux: 0 }],
            },
            { resolution: 7 },
          );
          for (const at of probes.filter((each) => Math.abs(height(...each)) > 1e-9)) {
            expect(Math.abs(u(...at) - truth(...at))).toBeLessThan(1e-7 * (1 + flux * r));
          }
        },
      ),
      { numRuns: 25 },
    );
  });

  test("stays exact where hanging nodes meet the plane", async () => {
    const { u, refinements } = await solved({
      domain: SQUARE,
      regions: [
        { name: "right", exact: "(x + 0.3 * y - 0.61) / 7 + 0.3 * x - y", mu: 7 },
        { name: "left", exact: "x + 0.3 * y - 0.61 + 0.3 * x - y", shape: "x + 0.3 * y - 0.61" },
      ],
      // It adds nothing, but the cells round it are refined.
      sources: [{ at: [0.47, 0.5], strength: 0 }],
    });
    expect(refinements).toHaveLength(1);
    expect(u(0.48, 0.49)).toBeCloseTo(0.017 / 7 + 0.144 - 0.49, 10);
  });
});

test("cubic elements hold any cubic on each side of a plane, across hanging nodes", async () => {
  const weights = fc.array(between(-1, 1), { minLength: 6, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(weights, decades(-3, 3), point, async (w, mu, at) => {
      const cubic = ([a, b, c]) => `${a} * x^3 + ${b} * x * y * z + ${c} * y * z^2 + y^2`;
      const rightAt = ([a, b, c], [x, y, z]) => a * x ** 3 + b * x * y * z + c * y * z * z + y * y;
      const { u } = await solved({
        domain: CUBE,
        interface: "x + 0.3 * y - 0.2 * z - 0.57",
        inside: { mu, exact: cubic(w) },
        outside: { exact: cubic(w.slice(3)) },
        sources: [{ at: [0.97, 0.98, 0.03], strength: 0 }],
      });
      const isInside = at[0] + 0.3 * at[1] - 0.2 * at[2] < 0.57;
      expect(u(...at)).toBeCloseTo(rightAt(isInside ? w : w.slice(3), at), 4);
    }),
    { numRuns: 2 },
  );
});

test("splitting a material in two changes nothing beyond the estimate", async () => {
  const problem = (...more) => ({
    domain: SQUARE,
    regions: [{ name: "plate", mu: 3, f: 5 }, ...more],
    walls: { xmin: { value: 1 }, ymax: { transfer: 4, ambient: 0 }, others: "insulated" },
    outputs: { probe: { at: [0.7, 0.3] }, loss: { flow: "ymax" } },
  });
  const whole = await solved(problem());
  await fc.assert(
    fc.asyncProperty(point, between(0.1, 0.4), async ([x, y], radius) => {
      const shape = `hypot(x - ${x}, y - ${y}) - ${radius}`;
      const { outputs } = await solved(problem({ name: "part", mu: 3, f: 5, shape }));
      for (const name of ["probe", "loss"]) expectAlike(outputs[name], whole.outputs[name]);
    }),
    { numRuns: 4 },
  );
});

const EVERYTHING = {
  domain: CUBE,
  regions: [
    { name: "bulk", mu: "1 + x", k: 0.5, f: 2 },
    { name: "ball", mu: 1e4, f: 30, shape: "hypot(x - 0.4, y - 0.45, z - 0.5) - 0.23" },
    { name: "block", mu: 1e-3, shape: { box: { min: [0.5, 0.3, 0], max: [0.8, 0.6, 0.55] } } },
    { name: "duct", shape: "hypot(x - 0.8, y - 0.8) - 0.12", surface: { transfer: 3, ambient: 2 } },
    { name: "pin", shape: "hypot(x - 0.15, y - 0.15, z - 0.2) - 0.1", surface: { value: 4 } },
    { name: "float", shape: "hypot(x - 0.2, y - 0.8, z - 0.7) - 0.12", surface: { total: 0.7 } },
  ],
  contacts: [{ between: ["ball", "block"], resistance: 0.2 }],
  walls: {
    xmin: { value: "y" },
    ymin: { value: 0 },
    xmax: { flux: 0.3 },
    ymax: "insulated",
    z: { periodic: 0.5 },
  },
  sources: [{ at: [0.7, 0.15, 0.8], strength: 1.5 }],
};

test.each([1, 3])(
  "the matrix of order %d is symmetric and positive, with every kind of term",
  (order) => {
    const { model } = pose(EVERYTHING);
    const geometry = new Geometry(model, latticeOf(model, [8, 8, 8], 1e-3), order);
    const cover = latticeCover(geometry);
    cover.split(cover.find(3, 4, 3, 4));
    const grid = gridOf(geometry, cover);
    const { free, count, independent } = grid.dofs;
    expect(count).toBeGreaterThan(independent);
    const system = assemble(grid, heldFunction(grid));
    const times = (x) => {
      const values = new Float64Array(count);
      values.set(x);
      hang(grid.dofs, values);
      return residualOf(system, { values, rises: [] }, new Float64Array(count)).map((r) => -r);
    };
    fc.assert(
      fc.property(fc.nat(), fc.nat(), (a, b) => {
        const [x, y] = [a, b].map((seed) =>
          Float64Array.from({ length: free }, (_, i) => Math.sin(seed + i * i)),
        );
        const [xx, yy] = [dot(x, times(x)), dot(y, times(y))];
        expect(Math.min(xx, yy)).toBeGreaterThan(0);
        expect(Math.abs(dot(x, times(y)) - dot(y, times(x)))).toBeLessThan(
          1e-13 * Math.sqrt(xx * yy),
        );
      }),
      { numRuns: 5 },
    );
  },
);

describe("flows balance the sources to 1e-6", () => {
  const expectBalance = ({ flows }, made) => {
    const all = [...Object.values(flows), made];
    const gross = all.reduce((sum, flow) => sum + Math.abs(flow), 0);
    expect(Math.abs(all.reduce((sum, flow) => sum + flow))).toBeLessThan(1e-6 * gross);
  };

  test("with every kind of wall, void and contact", async () => {
    const answer = await solved(
      {
        ...EVERYTHING,
        regions: [{ name: "bulk", mu: "1 + x" }, ...EVERYTHING.regions.slice(1)],
        outputs: { ball: { integral: 30, in: "ball" } },
      },
      { resolution: 15 },
    );
    expect(Object.keys(answer.flows).sort()).toEqual([
      "duct",
      "float",
      "pin",
      "xmax",
      "xmin",
      "ymax",
      "ymin",
      "zmax",
      "zmin",
    ]);
    expect(answer.flows.float).toBeCloseTo(0.7, 6);
    expectBalance(answer, 1.5 + answer.outputs.ball.value);
  });

  test.each([1e-6, 1e6])(
    "through open walls, after refinement, at a contrast of %d",
    async (mu) => {
      const answer = await solved(
        {
          domain: { min: [0, -1], max: [1, 1], axisymmetric: true },
          regions: [
            { name: "space" },
            { name: "rod", mu, f: 1, shape: { box: { min: [0, -0.3], max: [0.2, 0.4] } } },
          ],
          walls: { others: "open" },
        },
        { tolerance: 1e-2 },
      );
      expectBalance(answer, Math.PI * 0.04 * 0.7);
    },
  );

  test("when μ and a flux depend on u", async () => {
    const answer = await solved({
      domain: SQUARE,
      regions: [{ name: "plate", mu: "1 + u / 300", f: 900 }],
      walls: {
        xmin: { value: 300 },
        ymax: { flux: "5.67e-8 * (250^4 - u^4)" },
        others: "insulated",
      },
    });
    expectBalance(answer, 900);
  });
});

describe("a problem agrees with its 3D twin", () => {
  const outputs = { loss: { flow: "hole" }, mean: { mean: "u" } };
  const hole = (shape) => ({ name: "hole", shape, surface: { transfer: 8, ambient: 1 } });

  test("in a plane", async () => {
    const problem = (domain) => ({
      domain,
      regions: [{ name: "plate", f: "x" }, hole("hypot(x - 0.45, y - 0.5) - 0.25")],
      walls: { xmin: { value: 0 }, others: "insulated" },
      outputs,
    });
    const [plane, space] = [
      await solved(problem(SQUARE)),
      await solved(problem(CUBE), { tolerance: 5e-3 }),
    ];
    for (const name of Object.keys(outputs)) expectAlike(space.outputs[name], plane.outputs[name]);
  });

  test("about an axis", async () => {
    const problem = (domain, radius, height, floor) => ({
      domain,
      regions: [
        { name: "drum", shape: `${radius} - 0.9`, f: 1 },
        hole(`hypot(${radius}, ${height} - 0.5) - 0.3`),
      ],
      walls: { [floor]: { value: 0 }, others: "insulated" },
      outputs,
    });
    const turned = await solved(problem({ ...SQUARE, axisymmetric: true }, "x", "y", "ymin"));
    const space = await solved(
      problem({ min: [-1, -1, 0], max: [1, 1, 1] }, "hypot(x, y)", "z", "zmin"),
      { tolerance: 1e-2 },
    );
    for (const name of Object.keys(outputs)) expectAlike(space.outputs[name], turned.outputs[name]);
  });
});

test("other units give the same answer", async () => {
  const inUnits = async (length, mu, level) => {
    const { outputs, refinements } = await solved(
      {
        domain: { min: [0, 0], max: [length, 0.7 * length] },
        regions: [
          { name: "plate", mu },
          {
            name: "core",
            mu: 40 * mu,
            f: (9 * mu * level) / length ** 2,
            shape: `hypot(x / ${length} - 0.41, y / ${length} - 0.33) - 0.2`,
          },
        ],
        contacts: [{ between: ["core", "plate"], resistance: (0.1 * length) / mu }],
        walls: { xmin: { value: level }, others: { transfer: (2 * mu) / length, ambient: 0 } },
        outputs: { peak: { max: "u" }, loss: { flow: "xmax" } },
      },
      { resolution: 21 },
    );
    return [outputs.peak.value / level, outputs.loss.value / (mu * level), refinements[0].error];
  };
  const plain = await inUnits(1, 1, 1);
  await fc.assert(
    fc.asyncProperty(decades(-9, 6), decades(-12, 9), decades(-6, 6), async (...units) => {
      (await inUnits(...units)).forEach((value, i) => {
        expect(value / plain[i]).toBeCloseTo(1, 5);
      });
    }),
    { numRuns: 8 },
  );
});

test("u is of at least second order across a curved interface", async () => {
  const inside = (x, y) => Math.exp(x) * Math.cos(2 * y);
  const outside = (x, y) => Math.sin(3 * x * y);
  const errorAt = async (resolution) => {
    const { u } = await solved(
      {
        domain: SQUARE,
        interface: "hypot(x - 0.47, 1.3 * (y - 0.52)) - 0.3",
        inside: { mu: "20 + 10 * x", exact: "exp(x) * cos(2 * y)" },
        outside: { k: 2, exact: "sin(3 * x * y)" },
      },
      { resolution },
    );
    const misses = Array.from({ length: 400 }, (_, i) => {
      const [x, y] = [(i * Math.SQRT2) % 1, (i * Math.sqrt(3)) % 1];
      return u(x, y) - (Math.hypot(x - 0.47, 1.3 * (y - 0.52)) < 0.3 ? inside : outside)(x, y);
    });
    return Math.hypot(...misses);
  };
  expect(Math.log2((await errorAt(17)) / (await errorAt(65))) / 2).toBeGreaterThan(2);
});
