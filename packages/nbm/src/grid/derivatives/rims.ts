import { pick, type Surface } from "@jumpcut/geometry/internal";
import { areaOf } from "../cutting/polygons.ts";
import { type Mesh, turnAt } from "../mesh/mesh.ts";
import { offsetsFrom } from "./leaves.ts";
import type { SurfacePoints } from "./surface-terms.ts";

/** Points on the edges of some facets' polygons. */
export interface Rims extends SurfacePoints {
  /** On the flat polygons. */
  readonly points: Float64Array;
  /** Along the true surface and out of the polygon, as long as the part of the edge that it stands for. */
  readonly outwards: Float64Array;
  readonly surfaces: readonly (Surface | undefined)[];
}

/** Gauss's two points. */
const ALONG = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];
const AREA = new Float64Array(3);

export function rimsOf(mesh: Mesh, list: Int32Array): Rims {
  const { inner, starts, corners, surfaces, points: local } = mesh.facets;
  const { tree } = mesh.cover;
  const { dimension, sizes } = tree.levels;
  const [facets, numbers, places, normals, tangents]: number[][] = [[], [], [], [], []];
  for (const facet of list) {
    const cell = mesh.cells[inner[facet]];
    const lengths = [0, 1, 2].map((axis) =>
      axis < dimension ? sizes[3 * tree.level.data[cell] + axis] : 1,
    );
    for (let polygon = starts[facet]; polygon < starts[facet + 1]; polygon++) {
      const [first, end] = [corners[polygon], corners[polygon + 1]];
      areaOf(local, first, end, AREA);
      const normal = lengths.map((length, axis) => AREA[axis] / length);
      const size = Math.hypot(...normal);
      for (let from = first; size > 0 && from < end; from += 3) {
        const to = from + 3 < end ? from + 3 : first;
        // A plane problem's edges are its corners, which run along z.
        if (dimension === 2 && local[from + 2] === local[to + 2]) continue;
        for (const share of ALONG) {
          facets.push(facet);
          numbers.push(surfaces[polygon]);
          for (let axis = 0; axis < 3; axis++) {
            const step = local[to + axis] - local[from + axis];
            places.push(tree.coordinate(cell, axis, local[from + axis] + share * step));
            normals.push(normal[axis] / size);
            tangents.push((step * lengths[axis]) / ALONG.length);
          }
        }
      }
    }
  }
  const rims = {
    facets: Int32Array.from(facets),
    points: Float64Array.from(places),
    feet: Float64Array.from(places),
    normals: Float64Array.from(normals),
  };
  land(mesh, rims, numbers);
  const outwards = rims.normals.map((_, at) => {
    const first = at - (at % 3);
    const [a, b] = [first + ((at + 1) % 3), first + ((at + 2) % 3)];
    const across = tangents[a] * rims.normals[b] - tangents[b] * rims.normals[a];
    return across * turnAt(mesh, rims.feet[first]);
  });
  return { ...rims, outwards, surfaces: numbers.map((own) => mesh.geometry.curved[own >> 1]) };
}

/** The size of each facet's cell. */
export function sizesOf({ cover: { tree }, cells, facets }: Mesh, list: Int32Array): Float64Array {
  return Float64Array.from(list, (facet) => tree.sizeOf(cells[facets.inner[facet]]));
}

/** Moves the feet of curved polygons onto their surfaces, and gives them its normals. */
function land(
  { geometry }: Mesh,
  { points, feet, normals }: Pick<Rims, "points" | "feet" | "normals">,
  numbers: readonly number[],
): void {
  for (const number of new Set(numbers)) {
    if (number < 0) continue;
    const own = Int32Array.from(numbers.keys()).filter((i) => numbers[i] === number);
    const found = offsetsFrom(geometry.curved[number >> 1], pick(points, own));
    own.forEach((i, place) => {
      for (let axis = 0; Number.isFinite(found.distances[place]) && axis < 3; axis++) {
        feet[3 * i + axis] -= found.distances[place] * found.normals[3 * place + axis];
        normals[3 * i + axis] = (number & 1 ? -1 : 1) * found.normals[3 * place + axis];
      }
    });
  }
}
