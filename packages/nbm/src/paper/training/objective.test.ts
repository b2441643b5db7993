import { type Group, tensor, toVector } from "@jumpcut/autodiff";
import { describe, expect, it } from "vitest";
import type { SolverOptions } from "../../options/schema.ts";
import { resolveSettings } from "../../options/settings.ts";
import { prepare } from "../../problem/prepare.ts";
import { bySide } from "../../problem/sides.ts";
import { sphere } from "../../testing/paper-problems.ts";
import { createPointSet } from "../points/point-set.ts";
import { TrainingSet } from "../streaming/training-set.ts";
import { parametersOf } from "./flat.ts";
import { multigridObjective } from "./multigrid.ts";
import { createObjective, penaltyOf } from "./objective.ts";
import { startingModels } from "./start.ts";
import { switchingSchedule } from "./switching.ts";

const { equation } = prepare(sphere);
const usual = { resolution: 10, depth: 1, width: 3, observations: [[0.1, 0.2, 0, 1]] };
const start = startingModels(equation, resolveSettings(usual), "float64");
const weights = toVector(parametersOf(start));

/** From weights to the gradient, and last the loss. */
function objectiveOf(
  options: SolverOptions,
  group?: Group,
): (at: Float64Array) => Promise<number[]> {
  const settings = resolveSettings({ ...usual, ...options });
  const points = createPointSet(equation, settings);
  const frames = bySide((side) => start[side].frame);
  const scheme = {
    equation,
    settings,
    frames,
    unit: 1,
    cell: points.cell,
    dtype: "float64",
  } as const;
  const set = new TrainingSet(scheme, points, settings.threads ?? 1, group);
  const objective =
    options.preconditioner === "multigrid" && points.lattice
      ? multigridObjective(set, start, points.lattice)
      : createObjective(set, start);
  return async (at) => [
    ...(await (await objective)(tensor(at), { batch: 0 }, async () => {})).data(),
  ];
}

function expectClose(actual: readonly number[], expected: readonly number[]): void {
  expect(actual).toEqual(expected.map((value) => expect.closeTo(value, 9)));
}

describe("the objective", () => {
  it.each<SolverOptions>([
    { loss: "huber", lossScale: 0.3 },
    { extrapolation: "neural", loss: "log-cosh" },
    { method: "pinn" },
    { preconditioner: "multigrid", threads: 2 },
    { levels: 2, memory: 0 },
  ])("has the gradient that differences give: %j", async (options) => {
    const objective = objectiveOf(options);
    const direction = weights.map((_, i) => Math.sin(7 * i + 1));
    const lossAt = async (step: number): Promise<number> =>
      (await objective(weights.map((weight, i) => weight + step * direction[i])))[weights.length];
    const gradient = await objective(weights);
    const slope = direction.reduce((sum, component, i) => sum + component * gradient[i], 0);
    expect(((await lossAt(1e-6)) - (await lossAt(-1e-6))) / 2e-6 / slope).toBeCloseTo(1, 6);
  });

  it("is the same on any number of threads, and summed over any number of ranks", async () => {
    const whole = await objectiveOf({})(weights);
    expectClose(await objectiveOf({ threads: 2 })(weights), whole);
    // More ranks than parts: some have nothing, and must still take part in the sum.
    const total = new Float64Array(whole.length);
    let calls = 0;
    const sum = (values: Float64Array): void => {
      total.set(total.map((before, i) => before + values[i]));
      calls++;
    };
    for (let rank = 0; rank < 5; rank++) await objectiveOf({}, { rank, size: 5, sum })(weights);
    expect(calls).toBe(5);
    expectClose([...total], whole);
  });
});

it("has robust losses that are r² for small r, and linear for large", () => {
  const penalty = (loss: SolverOptions["loss"], r: number): number =>
    penaltyOf(resolveSettings({ loss, lossScale: 2 }), tensor([r])).item();
  expect(penalty("huber", 0.5)).toBeCloseTo(0.25, 12);
  expect(penalty("huber", -10)).toBeCloseTo(36, 12);
  expect(penalty("log-cosh", 3)).toBeCloseTo(8 * Math.log(Math.cosh(1.5)), 12);
});

it("switches domains as in the paper's Algorithm 2", () => {
  const regions = (
    switching: "whole-fast" | "fast-whole-slow",
    switchInterval: number,
  ): unknown[] =>
    [0, 1, 2, 3, 4, 5]
      .map(switchingSchedule(equation, { switching, switchInterval }))
      .map((side) => side ?? "both");
  expect(regions("whole-fast", 3)).toEqual([
    "both",
    "inside",
    "inside",
    "both",
    "inside",
    "inside",
  ]);
  expect(regions("fast-whole-slow", 5)).toEqual([
    "inside",
    "inside",
    "both",
    "outside",
    "outside",
    "inside",
  ]);
});
