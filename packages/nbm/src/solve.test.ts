import { type Tensor, zeros } from "@jumpcut/autodiff";
import { describe, expect, it } from "vitest";
import {
  type Checkpoint,
  type CustomModel,
  type Problem,
  type SolveOptions,
  solve,
} from "./index.ts";
import type { SolverOptions } from "./options/schema.ts";
import { resolveSettings } from "./options/settings.ts";
import { startingModels } from "./paper/training/start.ts";
import { prepare } from "./problem/prepare.ts";
import { restoreSolution, storeSolution } from "./storage/solution.ts";
import { bulk, CUBE, sphere, star } from "./testing/paper-problems.ts";
import { sizeOf } from "./training/models/pair.ts";

const small = { resolution: 8, depth: 1, width: 6, threads: 1 };
const probes = [0.1, 0.2, -0.1, 0.9, -0.7, 0.3];

describe("the paper's configurations", () => {
  it.each<[number, Problem, SolverOptions]>([
    [491, bulk, { activation: "celu" }],
    [982, sphere, {}],
    [1002, sphere, { depth: 1, width: 100 }],
    [167, sphere, { inside: { depth: 1, width: 1 }, depth: 2 }],
    [322, sphere, { depth: 2 }],
    [41_202, sphere, { model: "resnet", inside: { width: 40 }, outside: { width: 80 } }],
  ])("have %d parameters", (count, problem, options) => {
    const settings = resolveSettings({ preset: "paper", ...options });
    expect(sizeOf(startingModels(prepare(problem).equation, settings, "float32"))).toBe(count);
  });

  it.each<[string, Problem, SolverOptions, number]>([
    ["sphere", sphere, {}, 7.1e-3],
    ["star", star, { depth: 1, width: 100, switching: "whole-fast" }, 7.98e-2],
  ])(
    "reach the published 16³ error on the %s in a tenth of the epochs",
    async (_, problem, options, rmse) => {
      const { summary } = await solve(problem, {
        preset: "paper",
        resolution: 16,
        epochs: 1000,
        threads: 1,
        ...options,
      });
      expect(summary.error?.rmse).toBeLessThan(rmse);
      expect(summary.estimatedError.rmse / (summary.error?.rmse ?? 0)).toBeCloseTo(1, 0);
    },
  );
});

describe("resuming", () => {
  it.each<SolverOptions>([
    { batchSize: 150, switching: "fast-whole-slow", optimizer: "rmsprop", decay: "polynomial" },
    { optimizer: "lbfgs", threads: 2 },
    { optimizer: "lm" },
  ])("ends exactly as the uninterrupted run: %j", async (chosen) => {
    const options = { ...small, steps: 20, ...chosen };
    const controller = new AbortController();
    let resume: Checkpoint | undefined;
    const controls: SolveOptions = {
      signal: controller.signal,
      onProgress: ({ step }) => step === 7 && controller.abort(),
      onCheckpoint: (checkpoint) => {
        resume = structuredClone(checkpoint);
      },
    };
    await expect(solve(sphere, { ...options, ...controls })).rejects.toThrow(/abort/);
    expect(resume?.history).toHaveLength(7);
    const [whole, resumed] = [
      await solve(sphere, options),
      await solve(sphere, { ...options, resume }),
    ];
    expect(resumed.history).toEqual(whole.history);
    expect(resumed.values(probes)).toEqual(whole.values(probes));
    await expect(solve(sphere, { ...options, seed: 5, resume })).rejects.toThrow(
      "seed was 0, and is now 5",
    );
  });
});

describe("solve", () => {
  it("holds the other network still while one side trains", async () => {
    const [one, three] = await Promise.all(
      [1, 3].map((steps) => solve(sphere, { ...small, steps, switching: "whole-fast" })),
    );
    expect(three.values(probes)[0]).not.toBe(one.values(probes)[0]);
    expect(three.values(probes)[1]).toBe(one.values(probes)[1]);
  });

  it("trains alike in any units", async () => {
    const inUnits = (length: number, shift: number, size: number, mu: number): Problem => {
      const [x, y, z] = ["x", "y", "z"].map((name) => `((${name} - ${shift}) / ${length})`);
      return {
        domain: {
          min: [-1, -1, -1].map((c) => shift + length * c),
          max: [1, 1.5, 1].map((c) => shift + length * c),
        },
        interface: `${x}^2 + ${y}^2 + ${z}^2 - 0.3`,
        inside: { mu: 5 * mu, exact: `${size} * (300 + exp(${z}))` },
        outside: { mu, exact: `${size} * (300 + cos(${x}) * ${y})` },
      };
    };
    const plain = await solve(inUnits(1, 0, 1, 1), { ...small, steps: 30 });
    const tiny = await solve(inUnits(1e-5, 3e-3, 1e-9, 1e-12), { ...small, steps: 30 });
    expect(tiny.summary.loss / plain.summary.loss).toBeCloseTo(1, 3);
    expect(plain.summary.loss).toBeLessThan(plain.history[0] / 2);
  });

  it("solves a manufactured sinh Poisson–Boltzmann problem", async () => {
    const problem = {
      ...sphere,
      outside: { nonlinear: "20 * sinh(u)", exact: "2 * cos(x) * sin(y)" },
    };
    const { summary } = await solve(problem, {
      ...small,
      resolution: 12,
      optimizer: "lbfgs",
      steps: 400,
    });
    expect(summary.error?.relativeL2).toBeLessThan(3e-3);
  });

  it("gives Levenberg–Marquardt the same rows as the other optimizers", async () => {
    const problem = { ...sphere, inside: { mu: 3, nonlinear: "u^3", exact: "exp(z)" } };
    const options = {
      ...small,
      resolution: 6,
      width: 1,
      levels: 2,
      observations: [[0, 0, 0, 1.5]],
    };
    const byLm = await solve(problem, { ...options, optimizer: "lm", steps: 1 });
    const trained = storeSolution(byLm).representation;
    if (!("models" in trained)) throw new Error("expected networks");
    // One step of Adam from those weights reports its loss there.
    let resume: Checkpoint | undefined;
    const adam = { ...options, precision: "float64", steps: 1 } as const;
    await solve(problem, {
      ...adam,
      onCheckpoint: (checkpoint) => {
        resume = checkpoint;
      },
    });
    const state = resume?.state as Float64Array;
    state.set([...trained.models.inside.weights, ...trained.models.outside.weights]);
    const { summary } = await solve(problem, { ...adam, steps: 2, resume });
    // Its mean is over the cells, and the other's over the observation too.
    expect((summary.loss * 432) / (byLm.summary.loss * 433)).toBeCloseTo(1, 9);
  });

  it("finds the level of a well-conducting inclusion far sooner with multigrid", async () => {
    const problem = {
      domain: CUBE,
      interface: "x^2 + y^2 + z^2 - 0.25",
      inside: { mu: 1000, exact: "2 + (0.25 - x^2 - y^2 - z^2) / 250" },
      outside: { exact: "1 / sqrt(x^2 + y^2 + z^2)" },
    };
    const options = { ...small, resolution: 10, depth: 2, width: 10, steps: 400 };
    const plain = await solve(problem, options);
    const cycled = await solve(problem, { ...options, preconditioner: "multigrid" });
    expect(cycled.summary.error?.rmse).toBeLessThan((plain.summary.error?.rmse ?? 0) / 2);
  });

  it("fits a model of the user's own, and weighs observations against the equation", async () => {
    const level: CustomModel<{ height: Tensor }> = {
      init: (_, dtype) => ({ height: zeros([], { dtype }) }),
      apply: ({ height }, points) => height.broadcastTo([points.shape[0]]),
    };
    // One wall point says 0 with weight 1, and one observation says 10 with weight 2.
    const options = { points: [[1, 0, 0]], observations: [[0, 0, 0, 10]], observationWeight: 2 };
    const result = await solve({ domain: CUBE }, { ...options, model: level, optimizer: "lbfgs" });
    expect(result.value(0.5, 0, 0)).toBeCloseTo(8, 6);
    expect(result.summary.parameters).toBe(1);
  });

  it.each<[SolverOptions, RegExp]>([
    [{ precision: "float32", resolution: 1024, levels: 4 }, /1\/8184 of the box.*rounding/],
    [{ optimizer: "lm", resolution: 256 }, /at most 1048576 cells/],
    [{ model: "resnet", depth: 3, resolution: 8 }, /depth cannot be 3/],
    [{ observations: [[0, 0, 5, 1]], resolution: 8 }, /entry 1.*outside the domain/],
  ])("refuses %j before training", async (options, message) => {
    await expect(solve(sphere, options)).rejects.toThrow(message);
  });

  it("says when a run diverges", async () => {
    await expect(solve(sphere, { ...small, steps: 20, learningRate: 1e6 })).rejects.toThrow(
      /diverged.*Lower learningRate/,
    );
  });

  it.each<SolverOptions>([
    { ...small, steps: 3 },
    { method: "grid", bias: "slow", resolution: 8 },
  ])("says when it misses the tolerance, and survives storage: %j", async (solver) => {
    const result = await solve({ ...sphere, solver }, { tolerance: 1e-8 });
    expect(result.summary.toleranceMet).toBe(false);
    expect(result.warnings.at(-1)).toMatch(/tolerance 1e-8 was not met.*Raise/);
    const restored = restoreSolution(prepare(sphere), structuredClone(storeSolution(result)));
    expect(restored.gradients(probes)).toEqual(result.gradients(probes));
    expect(restored.summary).toEqual(result.summary);
  });
});
