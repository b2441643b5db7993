import type { Grid } from "@jumpcut/geometry/internal";

/** A solution on a lattice, as plain data. Each node holds the value of its own side. */
export interface GridData extends Grid {
  /** `INSIDE` or `OUTSIDE`, for each node. */
  readonly sides: Uint8Array;
  /** Nodes near the interface that also have a value of the other side. */
  readonly ghostNodes: Int32Array;
  readonly ghostValues: Float64Array;
}
