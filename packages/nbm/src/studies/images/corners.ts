import type { Vec3 } from "@jumpcut/geometry";
import { gather, type NodalFunction, type Space } from "../../grid/functions/space.ts";
import type { CornerValues } from "../../solution/voxel-data.ts";
import type { Reader, Voxels } from "./voxels.ts";

const cornerCount = (shape: Vec3): number => (shape[2] > 1 ? 8 : 4);

function nodeAt(shape: Vec3, voxel: number, corner: number): number {
  const row = Math.floor(voxel / shape[0]);
  const page = Math.floor(row / shape[1]) + (corner >> 2);
  const y = (row % shape[1]) + ((corner >> 1) & 1);
  return (voxel % shape[0]) + (corner & 1) + (shape[0] + 1) * (y + (shape[1] + 1) * page);
}

/** A function of a space that has an element on each voxel that conducts. */
export function cornerValuesOf({ shape }: Voxels, space: Space, u: NodalFunction): CornerValues {
  const { count, cells, cover } = space.mesh;
  const index = cover.tree.index.data;
  const layers = shape[2] > 1 ? shape[2] + 1 : 1;
  const nodes = new Float64Array((shape[0] + 1) * (shape[1] + 1) * layers).fill(Number.NaN);
  const splits: [corner: number, value: number][] = [];
  const own = new Float64Array(8);
  for (let element = 0; element < count; element++) {
    const at = 3 * cells[element];
    const voxel = index[at] + shape[0] * (index[at + 1] + shape[1] * index[at + 2]);
    gather(space, u, element, own);
    for (let corner = 0; corner < cornerCount(shape); corner++) {
      const node = nodeAt(shape, voxel, corner);
      if (Number.isNaN(nodes[node])) nodes[node] = own[corner];
      else if (nodes[node] !== own[corner]) splits.push([8 * voxel + corner, own[corner]]);
    }
  }
  splits.sort(([one], [other]) => one - other);
  return {
    nodes,
    splitCorners: Int32Array.from(splits, ([corner]) => corner),
    splitValues: Float64Array.from(splits, ([, value]) => value),
  };
}

/** The trilinear function on each voxel. */
export function cornerReader({ shape, spacing }: Voxels, values: CornerValues): Reader {
  const { nodes, splitCorners, splitValues } = values;
  const splits = new Map(Array.from(splitCorners, (corner, i) => [corner, splitValues[i]]));
  const isSolid = shape[2] > 1;
  return (voxel, local, jet) => {
    jet.fill(0);
    for (let corner = 0; corner < cornerCount(shape); corner++) {
      const value = splits.get(8 * voxel + corner) ?? nodes[nodeAt(shape, voxel, corner)];
      const x = corner & 1 ? local[0] : 1 - local[0];
      const y = corner & 2 ? local[1] : 1 - local[1];
      const z = !isSolid ? 1 : corner & 4 ? local[2] : 1 - local[2];
      jet[0] += ((corner & 1 ? value : -value) * y * z) / spacing[0];
      jet[1] += ((corner & 2 ? value : -value) * x * z) / spacing[1];
      if (isSolid) jet[2] += ((corner & 4 ? value : -value) * x * y) / spacing[2];
      jet[3] += value * x * y * z;
    }
  };
}
