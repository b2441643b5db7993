import { addScaled, dot } from "../lists.ts";

const DEPTH = 5;

/**
 * Anderson's acceleration of a fixed-point iteration. Freezing μ(u) leaves a term out of the
 * Jacobian, which keeps it symmetric; this learns that term from the last few steps.
 */
export class Anderson {
  /** Changes in the step, made orthonormal, each with the change in u + step that went with it. */
  private pairs: { step: Float64Array; target: Float64Array }[] = [];
  private last?: { step: Float64Array; target: Float64Array };

  /** A better step from u than the iteration's own. */
  improve(u: Float64Array, step: Float64Array): Float64Array {
    const target = step.map((change, i) => u[i] + change);
    if (this.last) this.learn(step, target, this.last);
    this.last = { step, target };
    const better = step.slice();
    for (const pair of this.pairs) addScaled(better, -dot(pair.step, step), pair.target);
    return better;
  }

  forget(): void {
    this.pairs = [];
    this.last = undefined;
  }

  private learn(
    newStep: Float64Array,
    newTarget: Float64Array,
    last: Anderson["pairs"][number],
  ): void {
    if (this.pairs.length === DEPTH) this.pairs = [];
    const step = newStep.map((value, i) => value - last.step[i]);
    const target = newTarget.map((value, i) => value - last.target[i]);
    for (const pair of this.pairs) {
      const along = dot(pair.step, step);
      addScaled(step, -along, pair.step);
      addScaled(target, -along, pair.target);
    }
    const length = Math.sqrt(dot(step, step));
    if (!(length > 0)) return;
    this.pairs.push({ step: step.map((x) => x / length), target: target.map((x) => x / length) });
  }
}
