import { type LbfgsState, lbfgsStart, lbfgsStep, tensor, toVector } from "@jumpcut/autodiff";
import type { Pause, Trainer } from "../../training/trainer.ts";
import type { Task } from "./descent.ts";
import { parametersOf, withWeights } from "./flat.ts";

/** The optimizer's state, once it has taken a step. */
export type QuasiNewtonState =
  | { readonly [Key in keyof LbfgsState]: Plain<LbfgsState[Key]> }
  | null;
type Plain<T> = T extends readonly (infer Entry)[]
  ? readonly { [Key in keyof Entry]: Entry[Key] }[]
  : T;

/** L-BFGS on the whole training set. A step is one line search. */
export function quasiNewtonTrainer(
  { set, start, objective, epochs, gpu }: Task,
  saved: QuasiNewtonState = null,
): Trainer<QuasiNewtonState> {
  const { dtype } = set.scheme;
  const first = toVector(parametersOf(start));
  let state = saved;

  const meanLoss = (pause: Pause) => async (point: Float64Array) => {
    const sums = await objective(tensor(point, { dtype }), { batch: 0 }, pause);
    await gpu?.read(sums);
    const means = Float64Array.from(sums.data(), (sum) => sum / set.rowsIn(0));
    return { value: means[point.length], gradient: means.subarray(0, point.length) };
  };

  return {
    steps: epochs,
    adapter: gpu?.name,
    async step(_, pause) {
      const loss = meanLoss(pause);
      state = await lbfgsStep(loss, state ?? (await lbfgsStart(loss, first)));
      return { loss: state.value, converged: state.stalled };
    },
    models: () => withWeights(start, tensor(state?.point ?? first, { dtype })),
    save: () => state,
  };
}
