import { describe, expect, test } from "vitest";
import { pose } from "../problem/pose.ts";
import { knownProblem } from "../testing/known/generator.ts";
import { PUBLISHED } from "../testing/known/published.ts";
import { solveOnGrid } from "./solve.ts";
import { CUBE, SQUARE, solved } from "./testing/solved.ts";

/** No more than three times its estimate off, but for rounding. */
function expectHonest({ value, estimatedError }, right, allowance = 0) {
  expect(Math.abs(value - right) - allowance).toBeLessThanOrEqual(
    3 * estimatedError + 1e-8 * Math.abs(right),
  );
}

function expectRight(output, right, { allowance = 0, tolerance = 1e-3 } = {}) {
  expect(Math.abs(output.value - right) - allowance).toBeLessThanOrEqual(
    tolerance * Math.abs(right),
  );
  expectHonest(output, right, allowance);
}

async function expectKnown({ problem, outputs }, tolerance = 1e-3) {
  const answer = await solved(problem, { tolerance });
  expect(answer.stop).toBe("tolerance");
  for (const [name, { value, allowance }] of Object.entries(outputs)) {
    expectRight(answer.outputs[name], value, { allowance, tolerance });
  }
}

/** In space these take seconds at 1e-3, where bench/honesty.ts runs them. */
const LARGE = /sphere|cube|10211-4/;

test.each(PUBLISHED)("$name has its published values", (known) =>
  expectKnown(known, LARGE.test(known.name) ? 2e-2 : 1e-3),
);

const FLAT = Array.from({ length: 44 }, (_, seed) => knownProblem(seed)).filter(
  ({ problem }) => problem.domain.min.length === 2,
);

test.each(FLAT.slice(0, 14))(
  "the estimates hold for generated problem $name",
  async ({ problem, outputs }) => {
    const answer = await solved(problem, { tolerance: 3e-3 });
    expect(answer.toleranceMet).toBe(true);
    for (const [name, { value }] of Object.entries(outputs))
      expectHonest(answer.outputs[name], value);
  },
);

test("a uniform grid of any count fits between the closed walls beside an open one", async () => {
  const { outputs } = await solved(
    {
      domain: SQUARE,
      regions: [{ name: "channel", k: 1 }],
      walls: { xmin: { value: 1 }, xmax: "open", y: "insulated" },
      outputs: { intake: { flow: "xmin" } },
    },
    { resolution: 12 },
  );
  expectRight(outputs.intake, 1, { tolerance: 1e-2 });
});

test("a μ that has a value only far from u = 0 is solved at any level", async () => {
  const currentAt = async (level) => {
    const { outputs } = await solved({
      domain: SQUARE,
      regions: [
        { name: "plate", mu: `1 + (u - ${level}) / 2` },
        { name: "disc", mu: 10, shape: "hypot(x - 0.6, y - 0.5) - 0.15" },
      ],
      walls: { xmin: { value: level }, xmax: { value: level + 1 }, y: "periodic" },
      outputs: { current: { flow: "xmax" } },
    });
    return outputs.current;
  };
  const { value, estimatedError } = await currentAt(0);
  for (const level of [300, 1e5])
    expectRight(await currentAt(level), value, { allowance: estimatedError });
});

describe("what samples would miss", () => {
  test("a narrow source", async () => {
    const { outputs } = await solved({
      domain: SQUARE,
      regions: [
        { name: "plate", f: "exp(-((x - 0.3123)^2 + (y - 0.6789)^2) / 2e-8) / (2e-8 * pi)" },
      ],
      walls: { xmin: { value: 0 }, others: "insulated" },
      outputs: { loss: { flow: "xmin" } },
    });
    expectRight(outputs.loss, -1);
  });

  test("a narrow patch of flux on a wall", async () => {
    const { outputs } = await solved({
      domain: SQUARE,
      regions: [{ name: "plate" }],
      walls: {
        xmin: { value: 0 },
        xmax: { flux: "exp(-(y - 0.3123)^2 / 1e-7) / sqrt(1e-7 * pi)" },
        others: "insulated",
      },
      outputs: { loss: { flow: "xmin" } },
    });
    expectRight(outputs.loss, -1);
  });

  test.each([
    ["a distance", "hypot(x - 0.3123, y - 0.6789) - 1e-4"],
    [
      "a level set that is flat all round it",
      "exp(-1) - exp(-((x - 0.3123)^2 + (y - 0.6789)^2) / 1e-8)",
    ],
  ])("a tiny heater, given by %s", async (_, shape) => {
    const { outputs } = await solved({
      domain: SQUARE,
      regions: [{ name: "plate" }, { name: "heater", shape, f: "1 / (1e-8 * pi)" }],
      walls: { xmin: { value: 0 }, others: "insulated" },
      outputs: { loss: { flow: "xmin" } },
    });
    expectRight(outputs.loss, -1);
  });

  test("a step in a flux, or in an output's formula", async () => {
    const { outputs } = await solved({
      domain: SQUARE,
      regions: [{ name: "plate" }],
      walls: {
        xmin: { value: 0 },
        xmax: { flux: "where(abs(y - 0.4123) < 0.0317, 1, 0)" },
        others: "insulated",
      },
      outputs: { loss: { flow: "xmin" }, part: { integral: "x > 0.3123" } },
    });
    expectRight(outputs.loss, -0.0634);
    expectRight(outputs.part, 1 - 0.3123);
  });

  test("a thin curved coating that conducts poorly", async () => {
    const { outputs } = await solved({
      domain: { min: [-1, -1], max: [1, 1] },
      regions: [
        { name: "far", surface: { value: 0 } },
        { name: "bath", shape: "hypot(x, y) - 0.9" },
        { name: "coat", shape: "hypot(x, y) - 0.502", mu: 0.002 },
        { name: "core", shape: "hypot(x, y) - 0.5", f: 8 },
      ],
      outputs: { centre: { at: [0, 0] } },
    });
    expectRight(outputs.centre, 0.5 + Math.log(0.502 / 0.5) / 0.002 + Math.log(0.9 / 0.502));
  });

  test("the parabola across a thin heated layer", async () => {
    const { outputs } = await solved({
      domain: SQUARE,
      regions: [
        { name: "cold", surface: { value: 0 } },
        { name: "film", shape: "abs(y - 0.4321) - 5e-4", f: 8e6 },
      ],
      walls: { others: "insulated" },
      outputs: { peak: { max: "u" } },
    });
    expectRight(outputs.peak, 1);
  });

  test("a gap far narrower than a cell keeps two conductors apart", async () => {
    const { outputs } = await solved({
      domain: CUBE,
      regions: [{ name: "gap" }, { name: "metal", mu: 1e9, shape: "5e-6 - abs(x - 0.4321)" }],
      walls: { xmin: { value: 0 }, xmax: { value: 1 }, others: "insulated" },
      outputs: { current: { flow: "xmax" } },
    });
    expectRight(outputs.current, 1 / (1e-5 + (1 - 1e-5) / 1e9), { tolerance: 1e-6 });
  });
});

describe("edges", () => {
  const corners = Array.from({ length: 8 }, (_, i) => [i & 1, (i >> 1) & 1, i >> 2]);
  const quads = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
  ];
  const mesh = {
    vertices: Float64Array.from(corners.flat()),
    triangles: Uint32Array.from(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
  };
  const placement = {
    scale: 0.37,
    rotate: { axis: [1, 2, 3], degrees: 40 },
    translate: [0.3, 0.25, 0.35],
  };

  test.each([
    ["a box", { box: CUBE, ...placement }],
    ["a mesh", { mesh, ...placement }],
  ])("of %s stay sharp on the coarsest grid", async (_, shape) => {
    const { outputs } = await solved(
      {
        domain: CUBE,
        regions: [
          { name: "air", surface: { transfer: 1, ambient: 1 } },
          { name: "part", shape },
        ],
        outputs: { volume: { integral: 1 }, area: { integral: 1, on: "air" } },
      },
      { resolution: 6 },
    );
    expect(outputs.volume.value).toBeCloseTo(0.37 ** 3, 9);
    expect(outputs.area.value).toBeCloseTo(6 * 0.37 ** 2, 9);
  });

  test("faces that coincide to a mesh file's digits leave no gap", async () => {
    const single = {
      ...mesh,
      vertices: Float64Array.from(mesh.vertices, (x, i) => (i % 3 ? x : Math.fround(0.3 * x))),
    };
    const { outputs } = await solved(
      {
        domain: CUBE,
        regions: [
          { name: "right", mu: 2, shape: { box: { min: [0.3000001, 0, 0], max: [1, 1, 1] } } },
          { name: "left", shape: { mesh: single } },
        ],
        walls: { xmin: { value: 0 }, xmax: { value: 1 }, others: "insulated" },
        outputs: { current: { flow: "xmax" } },
      },
      { resolution: 8 },
    );
    expect(outputs.current.value).toBeCloseTo(1 / 0.65, 5);
  });

  test("the slow convergence at a checkerboard's corner is in its estimate", async () => {
    const squares = [
      { box: { min: [0, 0], max: [0.5, 0.5] } },
      { box: { min: [0.5, 0.5], max: [1, 1] } },
    ];
    const { outputs } = await solved(
      {
        domain: SQUARE,
        regions: [{ name: "white" }, { name: "black", mu: 100, shape: { union: squares } }],
        walls: { xmin: { value: 0 }, xmax: { value: 1 }, others: "insulated" },
        outputs: { current: { flow: "xmax" } },
      },
      { tolerance: 5e-2 },
    );
    // Keller and Dykhne's geometric mean.
    expectHonest(outputs.current, 10);
  });

  test("the largest slope at a re-entrant one is said not to converge, and the rest still does", async () => {
    const { outputs, warnings, toleranceMet } = await solved(
      {
        domain: SQUARE,
        regions: [
          { name: "air" },
          {
            name: "tip",
            shape: { box: { min: [0, 0], max: [0.43, 0.37] } },
            surface: { value: 1 },
          },
        ],
        walls: { xmax: { value: 0 }, ymax: { value: 0 }, others: "insulated" },
        outputs: { field: { max: "hypot(ux, uy)" }, charge: { flow: "tip" } },
      },
      { tolerance: 1e-2 },
    );
    expect(outputs.field.converges).toBe(false);
    expect(warnings.join()).toMatch(
      /the output field does not converge.*near \(0\.4[23]\d*, 0\.3[67]/,
    );
    expect(toleranceMet).toBe(false);
    expect(outputs.charge.converges).toBeUndefined();
    expect(outputs.charge.estimatedError).toBeLessThan(1e-2 * outputs.charge.value);
  });
});

describe("what only a mesh can tell", () => {
  const plate = { domain: SQUARE, regions: [{ name: "plate" }], walls: { others: { value: 1 } } };
  const disc = (name, x) => ({ name, shape: `hypot(x - ${x}, y - 0.5) - 0.1` });

  test.each([
    [{ walls: { xmin: { value: 0 } } }, "walls", /no condition for (xmax|ymin|ymax)/],
    [
      {
        regions: [{ name: "plate" }, disc("a", 0.3), disc("b", 0.7)],
        contacts: [{ between: ["a", "b"], resistance: 1 }],
      },
      "contacts.0",
      /between a and b, which never meet/,
    ],
    [
      { regions: [{ name: "plate", f: 2 }], walls: { xmin: { flux: -1.5 }, others: "insulated" } },
      "regions.0",
      /must sum to 0, but the sum is 0.5/,
    ],
    [
      {
        regions: [{ name: "plate" }, { ...disc("lost", 3), surface: "insulated" }],
        outputs: { loss: { flow: "lost" } },
      },
      "outputs.loss",
      /no material was found there/,
    ],
  ])("is refused with its key: %#", async (change, key, message) => {
    const error = await solved({ ...plate, ...change }).catch((thrown) => thrown);
    expect(error).toMatchObject({
      name: "InputError",
      key,
      message: expect.stringMatching(message),
    });
  });

  test.each([
    ["covered", [disc("small", 0.5), { name: "large", shape: "hypot(x - 0.5, y - 0.5) - 0.3" }]],
    ["outside the box", [disc("small", 3)]],
  ])("a region that is %s gets a warning", async (_, more) => {
    const { warnings } = await solved({ ...plate, regions: [{ name: "plate" }, ...more] });
    expect(warnings).toEqual([expect.stringMatching(/no part of small was found/)]);
  });

  test("a level that nothing fixes has the mean 0, and the run says so", async () => {
    const { u, warnings } = await solved({
      ...plate,
      walls: { xmin: { flux: -1 }, xmax: { flux: 1 }, others: "insulated" },
    });
    expect(u(0.9, 0.3)).toBeCloseTo(0.4, 9);
    expect(warnings).toEqual([
      expect.stringMatching(/nothing fixes the level of u .* its mean is 0/),
    ]);
  });

  test("u that cannot decay in a plane gets a warning", async () => {
    const { warnings } = await solved({
      ...plate,
      regions: [{ name: "plate" }, { ...disc("wire", 0.5), surface: { value: 1 } }],
      walls: { others: "open" },
    });
    expect(warnings).toEqual([expect.stringMatching(/does not decay/)]);
  });
});

describe("a run that is cut short keeps its last refinement", () => {
  const problem = {
    domain: SQUARE,
    regions: [{ name: "plate", f: 1 }],
    outputs: { peak: { max: "u" } },
  };
  /** Of the series for a square's torsion. */
  const PEAK = 0.07367135;

  test("at the memory limit", async () => {
    const { stop, warnings, outputs } = await solved(problem, {
      tolerance: 1e-9,
      memoryBytes: 4e6,
    });
    expect(stop).toBe("memory");
    expect(warnings.join()).toMatch(/1e-9 was not met.*memory/);
    expectRight(outputs.peak, PEAK);
  });

  test("on a signal", async () => {
    const controller = new AbortController();
    const onRefinement = (_, index) => index === 1 && controller.abort();
    const { stop, refinements, outputs } = await solved(problem, {
      tolerance: 1e-9,
      signal: controller.signal,
      onRefinement,
    });
    expect([stop, refinements.length]).toEqual(["signal", 2]);
    expectRight(outputs.peak, PEAK);
  });
});

test("a first grid that needs more memory than was given is refused", async () => {
  // Cells start small round each source.
  const sources = Array.from({ length: 27 }, (_, i) => ({
    at: [1, 3, 9].map((stride) => 0.21 + 0.3 * (Math.floor(i / stride) % 3)),
    strength: 1,
  }));
  const problem = { domain: CUBE, regions: [{ name: "medium" }], sources };
  const error = await solved(problem, { memoryBytes: 1e8 }).catch((thrown) => thrown);
  expect(error).toMatchObject({
    name: "InputError",
    key: "solver.memory",
    message: expect.stringMatching(/first grid .* needs about [\d.]+ GB/),
  });
});

test("a signal stops a run while its mesh is built", async () => {
  const controller = new AbortController();
  let samples = 0;
  const shape = (x, y) => {
    controller.abort(new Error("stopped"));
    return Math.hypot(x - 0.5, y - 0.5) - 0.3;
  };
  const f = () => ++samples;
  const problem = {
    domain: SQUARE,
    regions: [
      { name: "plate", f },
      { name: "disc", shape },
    ],
  };
  const { model } = pose(problem);
  samples = 0;
  await expect(solveOnGrid(model, { signal: controller.signal })).rejects.toThrow("stopped");
  expect(samples).toBe(0);
});

test("a boundary layer on a wall is followed by flat cells", async () => {
  const { outputs, refinements, toleranceMet } = await solved(
    {
      domain: { min: [0, 0, 0], max: [1, 1, 1] },
      regions: [{ name: "medium", k: 150 ** 2 }],
      walls: { ymax: { value: 1 }, others: "insulated" },
      outputs: { uptake: { flow: "ymax" } },
    },
    { tolerance: 1e-2 },
  );
  expect([toleranceMet, outputs.uptake.value / 150]).toEqual([true, expect.closeTo(1, 2)]);
  expect(refinements.at(-1).unknowns).toBeLessThan(100_000);
});

test("a uniform grid that is coarse for a wavy interface keeps its accuracy", async () => {
  const { u } = await solved(
    {
      domain: CUBE,
      interface: "hypot(x - 0.5, y - 0.5, z - 0.5) - 0.3 - 0.05 * sin(20 * x) * sin(20 * y)",
      inside: { mu: 10, exact: "x + 2 * y - z" },
      outside: { exact: "1 - x" },
    },
    { resolution: 9 },
  );
  expect(u(0.5, 0.5, 0.5)).toBeCloseTo(1, 4);
});
