import type { Tensor } from "../core/tensor.ts";
import type { Graph } from "../graph/graph.ts";

/** Somewhere other than the CPU that can run a graph. */
export interface Device {
  readonly name: string;
  /** @internal Its results stay on it, where only it can read them. */
  readonly keepsResults?: boolean;
  /** @internal The inputs are all the traced function's tensors, in order, used or not. */
  compile(graph: Graph): (inputs: readonly Tensor[]) => Promise<Tensor[]>;
}

/** Processes that each hold a part of the data, such as the ranks of an MPI job. */
export interface Group {
  readonly rank: number;
  readonly size: number;
  /** Replaces `values` by their sum over all the processes, each of which must call it. */
  sum(values: Float64Array): void;
}
