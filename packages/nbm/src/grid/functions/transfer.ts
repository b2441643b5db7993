import { CENTROID, VOLUME } from "../cutting/moments.ts";
import { type Mesh, WRAPS } from "../mesh/mesh.ts";
import type { Atlas } from "./atlas.ts";
import { Polynomials } from "./polynomials.ts";
import { type NodalFunction, rampAt, type Space, scalesOf } from "./space.ts";

/** Another mesh's polynomials, and the way to read them on this one. */
export interface Transferred {
  readonly transfer: Transfer;
  readonly polynomials: Polynomials;
}

/** Another grid's u, and its values at this one's dofs. */
export interface Guess extends Transferred {
  readonly values: Float64Array;
}

/** Reads the polynomials of another mesh on the elements of this one. */
export class Transfer {
  /** For each element, the other mesh's element at its centroid, or −1. */
  readonly sources: Int32Array;
  /** For each source, its cell's level, and its place among the cells of that level. */
  private readonly levels: Uint8Array;
  private readonly places: Int32Array;

  constructor(
    private readonly other: Atlas,
    private readonly mesh: Mesh,
  ) {
    const { cells, count, shapes, shapeAt, media } = mesh;
    const { tree } = mesh.cover;
    this.sources = new Int32Array(count);
    this.levels = new Uint8Array(other.data.media.length);
    this.places = new Int32Array(3 * this.levels.length);
    for (let element = 0; element < count; element++) {
      const centroid = shapeAt[element] + CENTROID;
      const x = tree.coordinate(cells[element], 0, shapes[centroid]);
      const y = tree.coordinate(cells[element], 1, shapes[centroid + 1]);
      const z = tree.coordinate(cells[element], 2, shapes[centroid + 2]);
      // A part that the other mesh has missed is compared with whatever it has there.
      const found = other.locate(x, y, z, media[element]);
      this.sources[element] = found;
      if (found < 0) continue;
      this.levels[found] = other.level;
      const { origin, inverses } = other.levels;
      for (let axis = 0; axis < 3; axis++) {
        const place =
          ((axis === 0 ? x : axis === 1 ? y : z) - origin[axis]) * inverses[3 * other.level + axis];
        this.places[3 * found + axis] = Math.round(place - other.local[axis]);
      }
    }
    // A small piece where the other mesh has a void takes its neighbour's.
    const { links, axes } = mesh;
    for (let round = 0; round < 2 && this.sources.includes(-1); round++) {
      for (let at = 0; at < links.length; at++) {
        if (this.sources[links[at]] < 0 && !(axes[at >> 1] & WRAPS))
          this.sources[links[at]] = this.sources[links[at ^ 1]];
      }
    }
  }

  /** Writes the source's polynomial, in the coordinates of the element's own cell. */
  read(polynomials: Polynomials, element: number, out: Polynomials): void {
    if (this.sources[element] < 0) {
      out.terms.fill(0);
      return;
    }
    out.copy(0, polynomials, this.sources[element]);
    for (let axis = 0; axis < this.other.levels.dimension; axis++)
      out.move(0, axis, this.placeOf(element, axis, 0), this.ratio(element, axis));
  }

  /** Sets the free dofs of a function from the other mesh's polynomials. */
  fill(polynomials: Polynomials, space: Space, { values, rises }: NodalFunction): void {
    const { mesh } = this;
    const { size, corners, free } = space.dofs;
    const own = new Polynomials(polynomials.width);
    // Each takes its value from the largest piece around it.
    const shares = new Float32Array(free);
    for (let element = 0; element < mesh.count; element++) {
      const share = Math.fround(mesh.shapes[mesh.shapeAt[element] + VOLUME]);
      const scales = scalesOf(space, element);
      this.read(polynomials, element, own);
      for (let i = 0; i < size; i++) {
        const dof = corners[size * element + i];
        if (dof >= free || shares[dof] >= share) continue;
        shares[dof] = share;
        if (i >= 8) {
          values[dof] = own.bendAt(0, (i >> 3) - 1, i & 7) / scales[i];
          continue;
        }
        values[dof] = own.valueAt(0, i & 1, (i >> 1) & 1, i >> 2);
        for (let axis = 0; axis < rises.length; axis++)
          values[dof] -= rises[axis] * rampAt(mesh, element, i, axis);
      }
    }
  }

  /** A coordinate of an element's cell, as one of its source's cell. */
  placeOf(element: number, axis: number, local: number): number {
    const { origin, inverses } = this.other.levels;
    const source = this.sources[element];
    const x = this.mesh.cover.tree.coordinate(this.mesh.cells[element], axis, local);
    return (
      (x - origin[axis]) * inverses[3 * this.levels[source] + axis] - this.places[3 * source + axis]
    );
  }

  private ratio(element: number, axis: number): number {
    const { level, levels } = this.mesh.cover.tree;
    const size = levels.sizes[3 * level.data[this.mesh.cells[element]] + axis];
    return size * this.other.levels.inverses[3 * this.levels[this.sources[element]] + axis];
  }
}
