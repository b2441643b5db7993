import { describe, expect, test } from "vitest";
import { withParameters } from "../../problem/parameters.ts";
import { solve } from "../../solve.ts";
import { CUBE, SQUARE, solved } from "../testing/solved.ts";

const derived = (problem, options = {}) => solved(problem, { derivatives: true, ...options });

/** Within half a per cent, and within three times its estimate but for `slack`, of what is right. */
function expectRight({ value, estimatedError, exists }, right, slack = 1e-6 * Math.abs(right)) {
  expect(exists).toBeUndefined();
  expect(Math.abs(value - right)).toBeLessThanOrEqual(5e-3 * Math.abs(right) + slack);
  expect(Math.abs(value - right)).toBeLessThanOrEqual(3 * estimatedError + slack);
}

/** Sets the derivatives by some parameters beside central differences of tight solves. */
async function expectDifferences(problem, names = Object.keys(problem.parameters)) {
  const { outputs } = await derived(problem);
  for (const name of names) {
    const [size, step] = [problem.parameters[name], 0.02 * problem.parameters[name]];
    const at = async (value) =>
      (await solved(withParameters(problem, { [name]: value }), { tolerance: 1e-4 })).outputs;
    const [above, below] = [await at(size + step), await at(size - step)];
    for (const [output, { derivatives }] of Object.entries(outputs)) {
      const noise = (above[output].estimatedError + below[output].estimatedError) / (2 * step);
      const right = (above[output].value - below[output].value) / (2 * step);
      expectRight(derivatives[name], right, noise + 1e-3 * Math.abs(right));
    }
  }
}

describe("against closed forms", () => {
  test("a heated ball, by its radius, μ and source", async () => {
    const [a, m, s, b] = [0.4, 5, 3, 0.9];
    const { outputs } = await derived({
      domain: { min: [0, -1], max: [1, 1], axisymmetric: true },
      parameters: { a, m, s },
      regions: [
        { name: "far", surface: { value: 0 } },
        { name: "bath", shape: `hypot(x, y) - ${b}` },
        { name: "ball", shape: "hypot(x, y) - a", mu: "m", f: "s" },
      ],
      outputs: { centre: { at: [0, 0] }, peak: { max: "u" }, loss: { flow: "far" } },
    });
    for (const { derivatives } of [outputs.centre, outputs.peak]) {
      expectRight(derivatives.a, s * (a / (3 * m) + (2 * a) / 3 - a ** 2 / b));
      expectRight(derivatives.m, (-s * a ** 2) / (6 * m ** 2));
      expectRight(derivatives.s, a ** 2 / (6 * m) + (a ** 2 - a ** 3 / b) / 3);
    }
    expectRight(outputs.loss.derivatives.a, -4 * Math.PI * s * a ** 2);
  });

  test("a capacitor, by its gap and its voltage", async () => {
    const { outputs } = await derived({
      domain: SQUARE,
      parameters: { gap: 0.23, volts: 3 },
      regions: [
        { name: "air", mu: 2 },
        { name: "plate", shape: "gap - y", surface: { value: "volts" } },
      ],
      walls: { ymin: { value: 0 }, others: "insulated" },
      outputs: { charge: { flow: "plate" } },
    });
    expectRight(outputs.charge.derivatives.gap, -6 / 0.23 ** 2);
    expectRight(outputs.charge.derivatives.volts, 2 / 0.23);
  });

  const corners = Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2]);
  const quads = ["0231", "4576", "0154", "2673", "0462", "1375"].map((quad) =>
    [...quad].map(Number),
  );
  const mesh = {
    vertices: Float64Array.from(corners.flat()),
    triangles: Uint32Array.from(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
  };

  test.each([
    ["a box", { box: CUBE }],
    ["a mesh", { mesh }],
  ])("%s, by its placement", async (_, shape) => {
    const placement = {
      scale: "side",
      rotate: { axis: [1, 2, 3], degrees: "turn" },
      translate: ["0.3 + shift", 0.25, 0.35],
    };
    const { outputs } = await derived(
      {
        domain: CUBE,
        parameters: { side: 0.37, turn: 40, shift: 0 },
        regions: [
          { name: "air", surface: { transfer: 2, ambient: 0 } },
          { name: "part", shape: { ...shape, ...placement }, mu: 1e4, f: 12 },
        ],
        outputs: {
          area: { integral: 1, on: "air" },
          terms: { mean: "u", on: "air" },
          moment: { integral: "x" },
        },
      },
      { resolution: 12 },
    );
    expectRight(outputs.area.derivatives.side, 12 * 0.37);
    // The heat that is made, over the area and the transfer coefficient, is the side.
    expectRight(outputs.terms.derivatives.side, 1);
    expectRight(outputs.terms.derivatives.turn, 0, 1e-7);
    expectRight(outputs.moment.derivatives.shift, 0.37 ** 3);
  });
});

describe("against differences of tight solves", { timeout: 60_000 }, () => {
  test("by a contact, conditions, a source and a probe", () =>
    expectDifferences({
      domain: SQUARE,
      parameters: { R: 0.3, g: 2, there: 0.8 },
      regions: [
        { name: "plate", k: "g", mu: "1 + x" },
        { name: "disc", shape: "hypot(x - 0.45, y - 0.5) - 0.2", mu: 4, f: 5 },
        { name: "pin", shape: "hypot(x - 0.8, y - 0.2) - 0.1", surface: { total: "2 * R" } },
      ],
      contacts: [{ between: ["disc", "plate"], resistance: "R", flux: "R * (1 + nx)" }],
      sources: [{ at: ["there", 0.8], strength: "g / 3" }],
      walls: {
        xmin: { value: "g * (1 + y)" },
        ymax: { transfer: "12 * R", ambient: "g" },
        others: "insulated",
      },
      outputs: {
        probe: { at: ["there - 0.5", 0.85] },
        loss: { flow: "xmin" },
        power: { integral: "mu * (ux^2 + uy^2) * g", in: "disc" },
      },
    }));

  test("by the corner of a cooled duct", () =>
    expectDifferences({
      domain: SQUARE,
      parameters: { width: 0.21 },
      regions: [
        { name: "plate", f: 1 },
        {
          name: "duct",
          shape: { box: { min: [0.4, 0.3], max: ["0.4 + width", 0.6] } },
          surface: { transfer: 3, ambient: 0 },
        },
      ],
      walls: { others: "insulated" },
      outputs: { mean: { mean: "u" }, rim: { mean: "u", on: "duct" } },
    }));

  test("where μ, a sink and a flux depend on u", () =>
    expectDifferences({
      domain: SQUARE,
      parameters: { b: 0.5, a: 0.2 },
      regions: [
        { name: "plate", mu: "1 + b * u", f: 3, nonlinear: "0.3 * u^3" },
        { name: "hole", shape: "hypot(x - 0.5, y - 0.5) - a", surface: { flux: "1 - b * u^4" } },
      ],
      walls: { xmin: { value: 1 }, others: "insulated" },
      outputs: { mean: { mean: "mu" }, loss: { flow: "hole" } },
    }));

  test("in a periodic cell, whose mean is 0", () =>
    expectDifferences({
      domain: SQUARE,
      parameters: { rise: 1, a: 0.3 },
      regions: [
        { name: "matrix" },
        { name: "fibre", shape: "hypot(x - 0.4, y - 0.5) - a", mu: 10 },
      ],
      contacts: [{ between: ["fibre", "matrix"], resistance: 0.02 }],
      walls: { x: { periodic: "rise" }, y: "periodic" },
      outputs: { current: { flow: "xmax" }, probe: { at: [0.75, 0.4] } },
    }));
});

describe("a derivative that does not exist says so", () => {
  const plate = {
    domain: SQUARE,
    walls: { others: { value: 0 } },
    outputs: { peak: { max: "u" } },
  };
  const heater = (name, x, f) => ({ name, f, shape: `hypot(x - ${x}, y - 0.5) - 0.1` });
  const block = (name, from, to, more) => ({
    name,
    shape: { box: { min: [from, 0.25], max: [to, 0.75] } },
    ...more,
  });

  test("at a maximum that is reached at two places, unless both change alike", async () => {
    const { outputs, warnings } = await derived({
      ...plate,
      parameters: { left: 1, both: 50 },
      regions: [{ name: "plate" }, heater("a", 0.25, "left * both"), heater("b", 0.75, "both")],
    });
    expect(outputs.peak.derivatives.left.exists).toBe(false);
    expectRight(outputs.peak.derivatives.both, outputs.peak.value / 50);
    expect(warnings).toEqual([
      expect.stringMatching(/peak has no derivative by left: .* two places/),
    ]);
  });

  test("where shapes just touch, unless they move together", async () => {
    const { outputs, warnings } = await derived(
      {
        ...plate,
        parameters: { apart: 0, joint: 0.5 },
        regions: [
          { name: "plate" },
          block("a", 0.25, "joint", { f: 1, mu: 2 }),
          block("b", "joint + apart", 0.75, { mu: 3 }),
        ],
      },
      { tolerance: 1e-2 },
    );
    expect(outputs.peak.derivatives.apart.exists).toBe(false);
    expect(outputs.peak.derivatives.joint.exists).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(/by apart: shapes that just touch/)]);
  });

  test("at a kink in the data, while a limit of what is valid has a slope on one side", async () => {
    const { outputs } = await derived({
      domain: SQUARE,
      parameters: { kink: 0, R: 0 },
      regions: [{ name: "right" }, { name: "left", shape: "x - 0.4" }],
      contacts: [{ between: ["left", "right"], resistance: "R" }],
      walls: { xmin: { value: 0 }, xmax: { value: "1 + abs(kink)" }, others: "insulated" },
      outputs: { current: { flow: "xmax" } },
    });
    expect(outputs.current.derivatives.kink.exists).toBe(false);
    expect(outputs.current.derivatives.R.value).toBeCloseTo(-1, 2);
  });
});

test.each([
  [{ parameters: undefined }, {}, /needs a problem with parameters/],
  [{ outputs: undefined }, {}, /needs a problem with outputs/],
  [{}, { method: "neural" }, /cannot be combined with method neural/],
  [{}, { width: 8 }, /cannot be combined with width/],
])("derivatives that cannot be found are refused: %#", async (change, options, message) => {
  const problem = {
    domain: SQUARE,
    parameters: { s: 1 },
    regions: [{ name: "plate", f: "s" }],
    outputs: { peak: { max: "u" } },
    ...change,
  };
  await expect(solve(problem, { derivatives: true, ...options })).rejects.toThrow(message);
});
