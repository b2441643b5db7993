import { Random } from "@jumpcut/autodiff";
import { expect, it } from "vitest";
import type { SolverOptions } from "../options/schema.ts";
import { resolveSettings } from "../options/settings.ts";
import { bySide } from "../problem/sides.ts";
import type { ErrorEstimate } from "../solution/norms.ts";
import type { Checkpoint } from "./checkpoint.ts";
import { type Outcome, type RunControls, train } from "./loop.ts";
import { NO_NETWORK } from "./models/network.ts";
import { createModel } from "./models/pair.ts";
import type { Trainer } from "./trainer.ts";

const frame = { centre: [0, 0, 0], scale: [1, 1, 1], offset: 0, amplitude: 1 } as const;

/** Runs a trainer whose state is its count of steps, and whose error is one over that. */
function run(
  step: Trainer["step"],
  options: SolverOptions = {},
  controls: RunControls = {},
): Promise<Outcome> {
  let done = controls.resume?.history.length ?? 0;
  const trainer: Trainer = {
    steps: 100,
    async step(index, pause) {
      const result = await step(index, pause);
      done++;
      return result;
    },
    models: () => bySide(() => createModel(NO_NETWORK, frame, new Random(0))),
    save: () => done,
  };
  return train(
    trainer,
    resolveSettings(options),
    () => ({ relativeL2: 1 / done }) as ErrorEstimate,
    controls,
  );
}

const falling: Trainer["step"] = async (index) => ({ loss: 1 / (1 + index) });

it("stops at the steps, at the tolerance, or when the trainer has converged", async () => {
  expect((await run(falling)).history).toHaveLength(100);
  expect((await run(falling, { steps: 2 })).history).toEqual(Float64Array.of(1, 0.5));
  expect((await run(falling, { tolerance: 0.04 })).history).toHaveLength(30);
  expect((await run(async (index) => ({ loss: 1, converged: index === 4 }))).history).toHaveLength(
    5,
  );
});

it("takes no further step from the last checkpoint of a converged run", async () => {
  const saved: Checkpoint[] = [];
  await run(
    async () => ({ loss: 1, converged: true }),
    {},
    { onCheckpoint: (c) => void saved.push(c) },
  );
  expect((await run(falling, {}, { resume: saved.at(-1) })).history).toHaveLength(1);
});

it.each([Number.NaN, Infinity, 1e30, 1e3])("calls a loss of %d divergence", async (loss) => {
  await expect(run(async (index) => ({ loss: index < 5 ? 1 : loss }))).rejects.toThrow(/diverged/);
});

it("reports progress within a step, and saves the last whole step when stopped there", async () => {
  const controller = new AbortController();
  const saved: Checkpoint[] = [];
  const stopped = run(
    async (_, pause) => {
      await pause(0.5);
      return { loss: 1 };
    },
    {},
    {
      signal: controller.signal,
      onProgress: ({ step }) => step === 3.5 && controller.abort(new Error("enough")),
      onCheckpoint: (checkpoint) => void saved.push(checkpoint),
    },
  );
  await expect(stopped).rejects.toThrow("enough");
  expect(saved.at(-1)).toMatchObject({ state: 3, history: { length: 3 } });
});

it("lets a timer stop a run that never waits", async () => {
  await expect(run(falling, { steps: 1e7 }, { signal: AbortSignal.timeout(1) })).rejects.toThrow(
    /timeout/,
  );
});
