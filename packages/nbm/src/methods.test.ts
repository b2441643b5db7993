import { describe, expect, it } from "vitest";
import { InputError, type Problem, type Refinement, type SolveOptions, solve } from "./index.ts";
import { pose } from "./problem/pose.ts";
import { restoreSolution, storeSolution } from "./storage/solution.ts";
import { sphere } from "./testing/paper-problems.ts";

/** Two layers in series, so u is linear in each, and `heat` flows through both. */
const layers: Problem = {
  domain: { min: [0, 0], max: [2, 1] },
  parameters: { heat: 3 },
  regions: [
    { name: "left", mu: 1 },
    { name: "right", mu: 4, shape: "0.7 - x" },
  ],
  walls: { xmin: { value: 0 }, xmax: { flux: "heat" }, y: "insulated" },
  outputs: { end: { at: [2, 0.5] }, loss: { flow: "xmin" } },
};

const disc: Problem = {
  domain: { min: [-1, -1], max: [1, 1] },
  regions: [
    { name: "rest", surface: { value: "sin(3 * x) * exp(y)" } },
    { name: "disc", shape: "x^2 + y^2 - 0.8", exact: "sin(3 * x) * exp(y)" },
  ],
};

describe("a problem beyond two sides", () => {
  it("goes to the grid, and its summary has the outputs, flows and grids", async () => {
    const heard: Refinement[] = [];
    const result = await solve(layers, { onRefinement: (refinement) => heard.push(refinement) });
    const end = 3 * (0.7 + 1.3 / 4);
    expect(result.summary).toMatchObject({
      ...{ method: "grid", toleranceMet: true, stop: "tolerance", refinements: heard },
      parameters: heard.at(-1)?.unknowns,
      outputs: { end: { value: expect.closeTo(end, 5) }, loss: { value: expect.closeTo(-3, 5) } },
      flows: { xmin: expect.closeTo(-3, 5), xmax: expect.closeTo(3, 5) },
    });
    expect(result.value(2, 0.1)).toBeCloseTo(end, 5);
    expect(result.gradient(1, 0.5)).toEqual([expect.closeTo(0.75, 5), expect.closeTo(0, 5)]);
  });

  it("is solved at the values that are set", async () => {
    const { summary } = await solve(layers, { set: { heat: 8 } });
    expect(summary.outputs.loss.value).toBeCloseTo(-8, 5);
    await expect(solve(layers, { set: { heet: 8 } })).rejects.toThrow(/heet.*heat/);
  });

  it.each<[SolveOptions, RegExp]>([
    [{ method: "pinn" }, /method pinn cannot take/],
    [{ bias: "fast" }, /bias .*cannot take/],
    [{ preset: "paper" }, /the paper's training cannot take regions/],
  ])("is refused with %j", async (options, message) => {
    const failure = await solve(layers, options).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toMatch(message);
  });

  it("has its true error measured in its materials alone, and survives storage", async () => {
    const result = await solve(disc, { method: "grid" });
    expect(result.summary.error?.relativeL2).toBeLessThan(1e-3);
    expect(result.summary.error?.relativeL2).toBeGreaterThan(1e-9);
    const restored = restoreSolution(pose(disc), structuredClone(storeSolution(result)));
    expect(restored.gradients([0.1, 0.2])).toEqual(result.gradients([0.1, 0.2]));
    expect(restored.summary).toEqual(result.summary);
  });

  it("rejects on a signal, though a grid was finished", async () => {
    const stop = new AbortController();
    const options = { tolerance: 1e-9, signal: stop.signal, onRefinement: () => stop.abort() };
    await expect(solve(disc, options)).rejects.toThrow(/abort/);
  });

  it("keeps its last grid at the memory limit", async () => {
    const { summary, warnings } = await solve(disc, {
      method: "grid",
      tolerance: 1e-9,
      memory: "20MB",
    });
    expect(summary).toMatchObject({ stop: "memory", toleranceMet: false });
    expect(warnings.join()).toMatch(/memory/);
  });
});

it.each<SolveOptions>([
  { method: "grid", resolution: 4 },
  { method: "grid", resolution: 4, bias: "slow" },
  { resolution: 8, steps: 2 },
])("warns of a rough answer, with no tolerance given: %j", async (options) => {
  const wavy = { ...sphere, outside: { exact: "sin(3 * x) * cos(2 * y)" } };
  const { summary, warnings } = await solve(wavy, options);
  expect(summary.estimatedError.relativeL2).toBeGreaterThan(1e-2);
  expect(summary).not.toHaveProperty("toleranceMet");
  expect(warnings).toContainEqual(expect.stringMatching(/rough: .* is [\d.]+%/));
});
