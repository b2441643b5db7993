import { type Family, familyOf } from "./member.ts";
import type { FamilyPlan } from "./plan.ts";
import { type FamilyControls, FamilyRun } from "./train.ts";
import { recordOf } from "./verdict.ts";

/** Trains and checks a family. It answers a signal with the best round that was finished, if any. */
export async function solveFamily(plan: FamilyPlan, controls: FamilyControls): Promise<Family> {
  const started = performance.now();
  const training = await new FamilyRun(plan, controls).train();
  const record = recordOf(plan, training, (performance.now() - started) / 1000);
  return familyOf(plan.problem, training.data, record);
}
