import type { Workspace } from "@jumpcut/autodiff/internal";

/**
 * For each label, the indices that hold it, as a rising chain that ends in −1. It lies in the
 * engine's heap, whose pages the solver then uses again: fresh ones cost more than filling them.
 */
export class Chains {
  firsts: Int32Array = new Int32Array(0);
  nexts: Int32Array = new Int32Array(0);
  private readonly address: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly labels: Int32Array,
    private readonly count: number,
  ) {
    this.address = workspace.take(4 * (count + labels.length));
    this.renew();
    const { firsts, nexts } = this;
    firsts.fill(-1);
    for (let i = labels.length - 1; i >= 0; i--) {
      nexts[i] = firsts[labels[i]];
      firsts[labels[i]] = i;
    }
  }

  /** In a browser, the heap empties its views when it grows. */
  renew(): void {
    if (this.firsts.length > 0) return;
    const { buffer } = this.workspace.words;
    this.firsts = new Int32Array(buffer, this.address, this.count);
    this.nexts = new Int32Array(buffer, this.address + 4 * this.count, this.labels.length);
  }
}
