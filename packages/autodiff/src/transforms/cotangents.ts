import type { Contribution } from "../core/apply.ts";
import type { Shape } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { scatterAdd } from "../primitives/indexing.ts";
import { concat } from "../primitives/layout.ts";
import { overlay, type Part } from "../primitives/windows.ts";

/**
 * The cotangent of one tensor, as it gathers. What touches only some of it is kept apart and placed
 * once, or a loop over its n rows would add up n tensors of its whole size.
 */
export class CotangentSum {
  /** For an operation with several results, the cotangent of each that has one. */
  readonly ofResults: (Tensor | undefined)[] = [];
  private whole?: Tensor;
  private readonly parts: Part[] = [];
  private readonly scattered: { values: Tensor; rows: Tensor }[] = [];

  constructor(private readonly shape: Shape) {}

  add(term: Contribution): void {
    if (term instanceof Tensor) this.whole = this.whole?.add(term) ?? term;
    else if ("window" in term) this.parts.push(term);
    else if ("rows" in term) this.scattered.push(term);
    else this.ofResults[term.result] = this.ofResults[term.result]?.add(term.values) ?? term.values;
  }

  total(): Tensor {
    const { whole, parts, scattered, shape } = this;
    const terms = whole ? [whole] : [];
    if (parts.length > 0) terms.push(overlay(parts, shape));
    if (scattered.length > 0) {
      const [length, ...rest] = shape;
      const updates = scattered.map(({ values, rows }) => values.reshape([rows.size, ...rest]));
      const indices = scattered.map(({ rows }) => rows.reshape([rows.size]));
      terms.push(scatterAdd(concat(updates), concat(indices), length));
    }
    return terms.reduce((sum, term) => sum.add(term));
  }
}
