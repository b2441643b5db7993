import { type Tensor, tensor } from "@jumpcut/autodiff";
import {
  byAxis,
  indicesWith,
  type Lattice,
  pick,
  stridesOf,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { latticePoints } from "../../problem/lattice.ts";
import { faceSteps } from "../rows/nodes.ts";

/** What all bricks of one shape have in common. Positions count cells from the first node. */
export interface Template {
  /** `[N, 3]`: the brick's nodes. */
  readonly centres: Tensor;
  /** `[M, 3]`: those and their neighbours, each once. */
  readonly nodes: Tensor;
  /** For the centres, and then for each face's neighbours, `[N]` places among `nodes`. */
  readonly places: readonly Tensor[];
}

export function templateOf(shape: Vec3): Template {
  const around: Lattice = {
    box: { min: [-1, -1, -1], max: shape },
    shape: byAxis((axis) => shape[axis] + 2),
  };
  const strides = stridesOf(around);
  const positions = latticePoints(around).map(Math.round);
  const isOwn = new Uint8Array(positions.length / 3).map((_, node) =>
    Number(
      shape.every(
        (length, axis) => positions[3 * node + axis] >= 0 && positions[3 * node + axis] < length,
      ),
    ),
  );
  const own = indicesWith(isOwn, 1);
  const stencil = [0, ...faceSteps(strides)].map((step) => own.map((node) => node + step));

  const isUsed = new Uint8Array(isOwn.length);
  for (const nodes of stencil) for (const node of nodes) isUsed[node] = 1;
  const used = indicesWith(isUsed, 1);
  const places = new Int32Array(isUsed.length);
  for (const [place, node] of used.entries()) places[node] = place;
  const positionsOf = (nodes: Int32Array): Tensor =>
    tensor(pick(positions, nodes), { shape: [nodes.length, 3] });
  return {
    centres: positionsOf(own),
    nodes: positionsOf(used),
    places: stencil.map((nodes) => tensor(nodes.map((node) => places[node]))),
  };
}
