import { InputError } from "@jumpcut/geometry";
import { describe, expect, it } from "vitest";
import { parseOptions } from "./parse.ts";
import { optionsSchema, type SolverOptions } from "./schema.ts";
import { resolveSettings, type Settings, unusedSettings } from "./settings.ts";

const settingsOf = (...layers: unknown[]): Settings => resolveSettings(parseOptions(...layers));

const OWN = { init: () => [], apply: (_, points) => points.sum(1) };

describe("companions", () => {
  it.each<[SolverOptions, Partial<Settings>]>([
    [{}, { method: "neural", points: "scattered", optimizer: "lm" }],
    [
      { width: 20, tolerance: 1e-4, insidePoints: 50 },
      { points: "scattered", optimizer: "lm" },
    ],
    [{ preset: "paper" }, { points: "lattice", optimizer: "adam" }],
    [{ resolution: 16 }, { points: "lattice", optimizer: "adam" }],
    [{ resolution: 16, optimizer: "lm" }, { points: "lattice" }],
    [{ method: "pinn" }, { points: "lattice", optimizer: "adam" }],
    [{ device: "gpu" }, { points: "lattice", optimizer: "adam" }],
    [{ loss: "huber" }, { points: "lattice", optimizer: "adam" }],
    [{ optimizer: "lbfgs", cellSize: 0.01 }, { points: "random" }],
    [{ points: [[0, 0, 0]] }, { optimizer: "adam" }],
    [{ memory: "500MB" }, { cacheBytes: 500 * 2 ** 20 }],
    [{ inside: { model: OWN }, width: 4 }, { points: "scattered" }],
    [{ memory: 0.5 }, { cacheBytes: 2 ** 29 }],
  ])("%j", (options, expected) => {
    expect(settingsOf(options)).toMatchObject(expected);
  });

  it("uses a file's paper networks under the preset only, and lets the user override them", () => {
    const file = { paper: { depth: 1, inside: { width: 7, activation: "tanh" } } };
    expect(settingsOf(file).networks).toEqual({ inside: {}, outside: {} });
    expect(settingsOf(file, { preset: "paper", width: 9, outside: { depth: 2 } }).networks).toEqual(
      {
        inside: { depth: 1, width: 9, activation: "tanh" },
        outside: { depth: 2, width: 9 },
      },
    );
  });

  it("merges layers, where undefined overrides nothing and steps replace epochs", () => {
    const file = { seed: 3, epochs: 5, inside: { depth: 2 } };
    const flags = { seed: undefined, steps: 7, inside: { width: 4, depth: undefined } };
    expect(parseOptions(file, flags)).toEqual({
      seed: 3,
      steps: 7,
      inside: { depth: 2, width: 4 },
    });
  });
});

describe("refusals", () => {
  it.each<[object, string, RegExp]>([
    [{ stepz: 1 }, "stepz", /not an option; did you mean "steps"/],
    [{ inside: { widht: 1 } }, "inside.widht", /did you mean "width"/],
    [{ steps: "many" }, "steps", /whole number from 1 to 10000000, but is "many"/],
    [{ inside: { depth: 1.5 } }, "inside.depth", /whole number/],
    [{ tolerance: 2 }, "tolerance", /between 0 and 1, but is 2/],
    [{ learningRate: Number.NaN }, "learningRate", /positive number, but is NaN/],
    [{ optimizer: "adan" }, "optimizer", /one of lm, adam.*did you mean "adam"/],
    [{ points: "latice" }, "points", /did you mean "lattice"/],
    [{ memory: "lots" }, "memory", /500MB/],
    [
      {
        observations: [
          [0, 0, 0, 1],
          [0, 0, 0],
        ],
      },
      "observations",
      /entry 2 must be/,
    ],
    [{ steps: 1, epochs: 1 }, "epochs", /both set the length/],
    [{ method: "grid", optimizer: "adam" }, "optimizer", /trains no network/],
    [{ method: "pinn", levels: 2 }, "levels", /no cells/],
    [{ points: "scattered", optimizer: "adam" }, "optimizer", /need Levenberg/],
    [{ points: "lattice", cellSize: 0.1 }, "cellSize", /resolution sets/],
    [{ optimizer: "lm", device: "gpu" }, "device", /float64/],
    [{ optimizer: "lm", extrapolation: "neural" }, "optimizer", /derivatives/],
    [{ optimizer: "lbfgs", batchSize: 64 }, "batchSize", /same loss at every step/],
    [{ optimizer: "lbfgs", learningRate: 0.1 }, "learningRate", /finds the length/],
    [{ preconditioner: "multigrid", points: "random" }, "points", /one whole lattice/],
    [{ switchInterval: 4 }, "switchInterval", /needs a switching schedule/],
    [{ observationWeight: 2 }, "observationWeight", /needs observations/],
    [{ model: OWN, depth: 0 }, "depth", /model of your own/],
    [{ inside: { model: OWN, width: 4 } }, "inside.width", /model of your own/],
  ])("%j", (options, key, message) => {
    const resolve = (): Settings => settingsOf(options);
    expect(resolve).toThrow(InputError);
    expect(resolve).toThrow(message);
    expect(resolve).toThrow(expect.objectContaining({ key: `solver.${key}` }));
  });
});

it("describes every option", () => {
  for (const option of Object.values(optionsSchema.shape)) {
    expect(option.unwrap().description).toMatch(/^[A-Z]/);
  }
});

it("refuses a network that Levenberg–Marquardt cannot fit before making it", () => {
  const huge = { depth: 64, width: 1024 };
  expect(() => settingsOf(huge)).toThrow(/at most 8000 parameters, but the models have over/);
  expect(settingsOf(huge, { optimizer: "adam" }).networks.inside).toEqual(huge);
});

it("says when memory limits nothing", () => {
  const warnings = (options) => unusedSettings(settingsOf({ memory: 0.5, ...options }));
  expect([{ method: "neural" }, { method: "grid", bias: "slow" }].flatMap(warnings)).toEqual(
    Array(2).fill(expect.stringMatching(/^memory has no effect/)),
  );
  expect([{ preset: "paper" }, { memory: 1 }].flatMap(warnings)).toEqual([]);
});

it("gives the grid a memory limit only when one is asked for", () => {
  expect(settingsOf({ method: "grid" }).elements).toEqual({ memoryBytes: undefined });
  const limited = settingsOf({ method: "grid", memory: "500MB" });
  expect([limited.elements, unusedSettings(limited)]).toEqual([{ memoryBytes: 500 * 2 ** 20 }, []]);
});
