import {
  type CellPart,
  cornerOffsets,
  cutCell,
  emptyCutCell,
  type Field,
  pick,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { List } from "../../grid/lists.ts";
import { type BySide, bySide, INSIDE, OUTSIDE, SIDES } from "../../problem/sides.ts";
import { Numbering } from "./lists.ts";
import { faceSteps, type Nodes, positionsOf } from "./nodes.ts";
import { emptyPatches, findPatches } from "./patches.ts";
import { CUT, UNCUT, WALL } from "./rows.ts";

/** Volumes or areas, each with its centroid and the place that it belongs to. */
export interface Pieces {
  readonly owners: Int32Array;
  readonly centroids: Float64Array;
  readonly measures: Float64Array;
}

/** How the interface cuts some cells. */
export interface CellGeometry {
  readonly kinds: Uint8Array;
  /** The side of each centre. */
  readonly sides: Uint8Array;
  /** For each cell, bit f is set if the neighbour across face f is on the other side. */
  readonly crossings: Uint8Array;
  /** Volumes, owned by cells. */
  readonly parts: BySide<Pieces>;
  /** Areas over the distance to the neighbour, owned by 6 · cell + face. */
  readonly faces: BySide<Pieces>;
  /** Areas of the interface, a few to a cell. */
  readonly patches: Pieces & { readonly normals: Float64Array };
}

class PieceList {
  private readonly owners: List<Int32Array>;
  private readonly centroids: List<Float64Array>;
  private readonly measures: List<Float64Array>;

  constructor(expectedCount: number) {
    this.owners = new List(Int32Array, expectedCount);
    this.centroids = new List(Float64Array, 3 * expectedCount);
    this.measures = new List(Float64Array, expectedCount);
  }

  /** The centroid is `centre` plus the three `offsets` from `at`. Empty pieces are left out. */
  push(owner: number, measure: number, centre: Float64Array, offsets: Float64Array, at = 0): void {
    if (!(measure > 0)) return;
    this.owners.push(owner);
    this.measures.push(measure);
    for (let axis = 0; axis < 3; axis++) this.centroids.push(centre[axis] + offsets[at + axis]);
  }

  toPieces(): Pieces {
    const { owners, centroids, measures } = this;
    return {
      owners: owners.view().slice(),
      centroids: centroids.view().slice(),
      measures: measures.view().slice(),
    };
  }
}

/** One side's volumes and faces. */
class PartList {
  readonly volumes: PieceList;
  readonly faces: PieceList;

  constructor(cells: number) {
    this.volumes = new PieceList(cells);
    this.faces = new PieceList(6 * cells);
  }

  push(cell: number, part: CellPart, centre: Float64Array, size: Vec3): void {
    this.volumes.push(cell, part.volume, centre, part.centroid);
    for (let face = 0; face < 6; face++) {
      const weight = part.faceAreas[face] / size[face >> 1];
      this.faces.push(6 * cell + face, weight, centre, part.faceCentroids, 3 * face);
    }
  }
}

/** Cuts the cell round each centre, from φ at its corners. */
export function measureCells(levelSet: Field, nodes: Nodes): CellGeometry {
  const { centres } = nodes;
  const kinds = new Uint8Array(centres.length);
  const atNodes = sample(levelSet, nodes, Int32Array.of(...faceSteps(nodes.strides), 0), false);
  const atCorners = sample(levelSet, nodes, cornerOffsets(nodes.strides), true);
  const [sides, crossings] = [new Uint8Array(kinds.length), new Uint8Array(kinds.length)];
  const lists = SIDES.map(() => new PartList(kinds.length));
  const [patches, normals] = [new PieceList(kinds.length), new List(Float64Array)];
  const [cut, phi, centre] = [emptyCutCell(), new Float64Array(8), new Float64Array(3)];
  const found = emptyPatches();

  for (let cell = 0; cell < centres.length; cell++) {
    const isInside = atNodes[7 * cell + 6] < 0;
    sides[cell] = isInside ? INSIDE : OUTSIDE;
    kinds[cell] = nodes.onWall(centres[cell]) ? WALL : UNCUT;
    if (kinds[cell] === WALL) continue;
    for (let face = 0; face < 6; face++) {
      if (atNodes[7 * cell + face] < 0 !== isInside) crossings[cell] |= 1 << face;
    }
    let isWhole = true;
    for (let corner = 0; corner < 8; corner++) {
      phi[corner] = atCorners[8 * cell + corner];
      if (phi[corner] < 0 !== isInside) isWhole = false;
    }
    if (!isWhole || crossings[cell] !== 0) kinds[cell] = CUT;
    const size = nodes.spacing(centres[cell]);
    nodes.locate(centres[cell], false, centre, 0);
    if (isWhole) {
      lists[sides[cell]].push(cell, wholeCell(size, cut.inside), centre, size);
      continue;
    }
    const mirrored = nodes.isMirrored(centres[cell]);
    cutCell(phi, size, cut, mirrored);
    lists[INSIDE].push(cell, cut.inside, centre, size);
    lists[OUTSIDE].push(cell, cut.outside, centre, size);
    const count = findPatches(phi, size, mirrored, found);
    for (let patch = 0; patch < count; patch++)
      patches.push(cell, found.areas[patch], centre, found.centroids, 3 * patch);
    for (let at = 0; at < 3 * count; at++) normals.push(found.normals[at]);
  }
  return {
    kinds,
    sides,
    crossings,
    parts: bySide((_, side) => lists[side].volumes.toPieces()),
    faces: bySide((_, side) => lists[side].faces.toPieces()),
    patches: { ...patches.toPieces(), normals: normals.view().slice() },
  };
}

/** φ at each of the `steps` from each centre, evaluated once for a point that cells share. */
function sample(
  levelSet: Field,
  nodes: Nodes,
  steps: Int32Array,
  ofCorners: boolean,
): Float64Array {
  if (levelSet.constant !== undefined)
    return new Float64Array(nodes.centres.length * steps.length).fill(levelSet.constant);
  const distinct = new Numbering(2 * nodes.centres.length);
  const numbers = distinct.numbersAround(nodes.centres, steps);
  return pick(levelSet.values(positionsOf(nodes, distinct.toArray(), ofCorners)), numbers, 1);
}

function wholeCell(size: Vec3, part: CellPart): CellPart {
  part.volume = size[0] * size[1] * size[2];
  for (let face = 0; face < 6; face++) {
    const normal = face >> 1;
    part.faceAreas[face] = part.volume / size[normal];
    for (let axis = 0; axis < 3; axis++) {
      part.centroid[axis] = 0;
      part.faceCentroids[3 * face + axis] = axis === normal ? ((face & 1) - 0.5) * size[axis] : 0;
    }
  }
  return part;
}
