import type { Trainer, TrainingContext } from "./trainer.ts";

/** The trainer that the settings ask for. */
export async function createTrainer(context: TrainingContext): Promise<Trainer> {
  throw new Error(`no trainer for optimizer ${context.settings.optimizer} yet`);
}
