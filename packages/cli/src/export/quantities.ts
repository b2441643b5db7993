import type { Sample, View } from "@jumpcut/nbm/internal";
import { phiAt, regionNumbers } from "./nodes.ts";

/** Something that an export holds for each node. */
export interface Quantity {
  readonly name: string;
  /** For a vector, what stands before the axis in the names of its columns. */
  readonly prefix?: string;
  readonly isWhole?: boolean;
  of(sample: Sample): Float64Array | Int32Array;
}

/** In the order of a table's columns. Those of the solution are NaN in a void. */
export function quantitiesOf(view: View): Quantity[] {
  const { voxels } = view;
  const solution: Quantity[] = [
    { name: "u", of: (sample) => sample.values() },
    { name: "grad_u", prefix: "u", of: (sample) => sample.gradients() },
  ];
  if (voxels) {
    return [
      ...solution,
      { name: "flux", prefix: "flux_", of: ({ points }) => voxels.fluxes(points) },
      { name: "label", isWhole: true, of: ({ points }) => voxels.labelsAt(points) },
    ];
  }
  return [
    { name: "phi", of: ({ points }) => phiAt(view, points) },
    ...solution,
    { name: "error", of: (sample) => sample.errors() },
    { name: "region", isWhole: true, of: (sample) => regionNumbers(view, sample) },
  ];
}
