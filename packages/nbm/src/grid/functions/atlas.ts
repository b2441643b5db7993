import { CENTROID } from "../cutting/moments.ts";
import { type Frame, Levels } from "../mesh/frame.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** Where a mesh's elements are, as plain data. */
export interface AtlasData {
  readonly frame: Frame;
  /** For a cell that is split, its first child. For a leaf, −1 − its first element. */
  readonly cells: Int32Array;
  /** How many elements each cell has. */
  readonly sizes: Uint8Array;
  readonly media: Int32Array;
  /** Three numbers for each element, from its cell's centre. Memory that stays zero costs nothing. */
  readonly centroids: Float32Array;
}

export function atlasOf({ cover, count, cells, media, shapes, shapeAt, firsts }: Mesh): AtlasData {
  const { tree } = cover;
  const entries = new Int32Array(firsts.length);
  for (let cell = 0; cell < entries.length; cell++) {
    entries[cell] = cover.isSplit(cell) ? tree.child.data[cell] : -1 - Math.max(firsts[cell], 0);
  }
  const sizes = new Uint8Array(entries.length);
  const centroids = new Float32Array(3 * count);
  for (let element = 0; element < count; element++) {
    sizes[cells[element]] = Math.min(sizes[cells[element]] + 1, 255);
    for (let axis = 0; shapeAt[element] > 0 && axis < 3; axis++) {
      centroids[3 * element + axis] = shapes[shapeAt[element] + CENTROID + axis] - 0.5;
    }
  }
  return { frame: tree.levels.frame, cells: entries, sizes, media, centroids };
}

/** A mesh's surface misses the true one by a little, so a point is looked for this many cells away. */
const REACHES = [0.5, 1, 2, 4];

const ANY = -1;

/** Finds the element at a point. */
export class Atlas {
  readonly levels: Levels;
  /** Of the cell of the element that was last found: its level, and the point in its coordinates. */
  level = 0;
  readonly local = new Float64Array(3);
  private readonly point = new Float64Array(3);
  private readonly probe = new Float64Array(3);
  private probeLevel = 0;
  private nearest = -1;
  private distance = 0;

  constructor(readonly data: AtlasData) {
    this.levels = new Levels(data.frame);
  }

  /** The element of a medium at or near a point; failing that, of any other; or −1. */
  locate(x: number, y: number, z: number, medium: number): number {
    const own = this.locateIn(x, y, z, medium);
    return own < 0 ? this.locateIn(x, y, z, ANY) : own;
  }

  private locateIn(x: number, y: number, z: number, medium: number): number {
    const { point, levels } = this;
    point[0] = x;
    point[1] = y;
    point[2] = z;
    this.nearest = -1;
    this.distance = Infinity;
    this.search(0, 0, 0, medium);
    const at = 3 * this.probeLevel;
    for (let i = 0; this.nearest < 0 && i < REACHES.length; i++) {
      const [dx, dy, dz] = [0, 1, 2].map((axis) => REACHES[i] * levels.sizes[at + axis]);
      for (let way = 0; way < 27; way++) {
        const a = way % 3;
        const b = Math.floor(way / 3) % 3;
        const c = Math.floor(way / 9);
        this.search((a - 1) * dx, (b - 1) * dy, (c - 1) * dz, medium);
      }
    }
    return this.nearest;
  }

  /** Six numbers for each cell that has elements: its lower corner and its upper one. */
  boxes(): Float64Array {
    const { sizes, strides, children, origin } = this.levels;
    const boxes: number[] = [];
    const visit = (cell: number, level: number, min: readonly number[]): void => {
      const first = this.data.cells[cell];
      if (first < 0 && this.data.sizes[cell] > 0) {
        boxes.push(...min, ...min.map((low, axis) => low + sizes[3 * level + axis]));
      }
      for (let offset = 0; first > 0 && offset < children[level]; offset++) {
        const step = (axis: number): number =>
          offset & strides[3 * level + axis] ? sizes[3 * level + 3 + axis] : 0;
        visit(first + offset, level + 1, [min[0] + step(0), min[1] + step(1), min[2] + step(2)]);
      }
    };
    visit(0, 0, [...origin]);
    return Float64Array.from(boxes);
  }

  /** Takes the elements of the cell at an offset from the point, if their centroids are nearer. */
  private search(dx: number, dy: number, dz: number, medium: number): void {
    const { data, probe, local } = this;
    const cell = this.descend(dx, dy, dz);
    const { sizes, inverses } = this.levels;
    const at = 3 * this.probeLevel;
    const first = -1 - data.cells[cell];
    for (let element = first; element < first + data.sizes[cell]; element++) {
      if (medium !== ANY && data.media[element] !== medium) continue;
      let distance = 0;
      for (let axis = 0; axis < 3; axis++) {
        distance +=
          (probe[axis] - (0.5 + data.centroids[3 * element + axis]) * sizes[at + axis]) ** 2;
      }
      if (distance >= this.distance) continue;
      this.nearest = element;
      this.distance = distance;
      this.level = this.probeLevel;
      for (let axis = 0; axis < 3; axis++) {
        local[axis] = inverses[at + axis] ? probe[axis] * inverses[at + axis] : 0.5;
      }
    }
  }

  /** The leaf at an offset from the point. `probe` becomes the point, from that leaf's lower corner. */
  private descend(dx: number, dy: number, dz: number): number {
    const { cells, frame } = this.data;
    const { sizes, strides, origin } = this.levels;
    const { point, probe } = this;
    // An upper wall belongs to the cell below it.
    const { max } = frame.box;
    const x = Math.min(point[0] + dx - origin[0], (max[0] - origin[0]) * (1 - 1e-12));
    const y = Math.min(point[1] + dy - origin[1], (max[1] - origin[1]) * (1 - 1e-12));
    const z = Math.min(point[2] + dz - origin[2], (max[2] - origin[2]) * (1 - 1e-12));
    let cell = 0;
    let at = 0;
    let lowX = 0;
    let lowY = 0;
    let lowZ = 0;
    for (; cells[cell] > 0; at += 3) {
      cell = cells[cell];
      if (strides[at] && x >= lowX + sizes[at + 3]) {
        lowX += sizes[at + 3];
        cell += strides[at];
      }
      if (strides[at + 1] && y >= lowY + sizes[at + 4]) {
        lowY += sizes[at + 4];
        cell += strides[at + 1];
      }
      if (strides[at + 2] && z >= lowZ + sizes[at + 5]) {
        lowZ += sizes[at + 5];
        cell += strides[at + 2];
      }
    }
    probe[0] = point[0] - origin[0] - lowX;
    probe[1] = point[1] - origin[1] - lowY;
    probe[2] = point[2] - origin[2] - lowZ;
    this.probeLevel = at / 3;
    return cell;
  }
}
