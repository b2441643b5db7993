import type { Blocks } from "@jumpcut/autodiff/internal";
import { List } from "../lists.ts";
import type { Nodes } from "../mesh/nodes.ts";

/** Sets of free nodes, as they are being written. A hanging node stands for its masters. */
export class NodeSets {
  private readonly starts = new List(Int32Array);
  private readonly members = new List(Int32Array);
  private readonly marks: Int32Array;
  private mark = 1;

  constructor(private readonly nodes: Nodes) {
    this.marks = new Int32Array(nodes.free);
    this.starts.push(0);
  }

  get size(): number {
    return this.members.length - this.starts.data[this.starts.length - 1];
  }

  add(element: number): void {
    const { size, corners, independent, hanging } = this.nodes;
    for (let slot = size * element; slot < size * (element + 1); slot++) {
      const own = corners[slot] - independent;
      if (own < 0) this.addNode(corners[slot]);
      else
        for (let at = hanging.starts[own]; at < hanging.starts[own + 1]; at++)
          this.addNode(hanging.masters[at]);
    }
  }

  addNode(node: number): void {
    if (node >= this.marks.length || this.marks[node] === this.mark) return;
    this.marks[node] = this.mark;
    this.members.push(node);
  }

  close(): this {
    if (this.size > 0) this.starts.push(this.members.length);
    this.mark++;
    return this;
  }

  finish(): Blocks {
    return { starts: this.starts.view(), members: this.members.view() };
  }
}
