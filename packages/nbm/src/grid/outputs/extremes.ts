import type { Reduction } from "../../problem/model.ts";
import { PIECE_SIZE } from "../cutting/cut-cell.ts";
import { CENTROID } from "../cutting/moments.ts";
import { List } from "../lists.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Solved } from "../solver/solved.ts";
import { type Batch, elementsIn, facetsIn } from "./domains.ts";
import type { Measurement } from "./measurement.ts";
import { addDerivative, type Sites, valuesAt } from "./sites.ts";

/** Convex sets that together make up part of a range, each given by its corners. */
class Hulls {
  readonly elements = new List(Int32Array);
  readonly local = new List(Float64Array);
  /** For each corner, the first corner of its hull. */
  readonly firsts = new List(Int32Array);
  private first = 0;

  constructor(readonly medium: number) {}

  begin(): void {
    this.first = this.elements.length;
  }

  add(element: number, points: ArrayLike<number>, start: number, end: number): void {
    for (let at = start; at < end; at++) this.local.push(points[at]);
    for (let at = start; at < end; at += 3) {
      this.elements.push(element);
      this.firsts.push(this.first);
    }
  }

  sites(): Sites {
    return { medium: this.medium, elements: this.elements.view(), local: this.local.view() };
  }
}

const CUBE = Array.from({ length: 24 }, (_, at) => (Math.floor(at / 3) >> (at % 3)) & 1);

/** A whole cell, or the cones from a piece's centroid to the patches of its surface. */
function volumeHulls(mesh: Mesh, { medium, members }: Batch): Hulls {
  const hulls = new Hulls(medium);
  for (const element of members) {
    const shape = mesh.shapeAt[element];
    const cut = shape > 0 && mesh.geometry.cuts.get(mesh.cells[element]);
    if (!cut) {
      hulls.begin();
      hulls.add(element, CUBE, 0, 24);
      continue;
    }
    const isOwn = (piece: number): boolean =>
      piece >= 0 &&
      [0, 1, 2, 3].every((i) => cut[2 + piece * PIECE_SIZE + i] === mesh.shapes[shape + i]);
    for (let at = 1 + cut[0] * PIECE_SIZE; at < cut.length; at += 3 + cut[at + 2]) {
      if (!isOwn(cut[at]) && !isOwn(cut[at + 1])) continue;
      hulls.begin();
      hulls.add(element, cut, at + 3, at + 3 + cut[at + 2]);
      hulls.add(element, mesh.shapes, shape + CENTROID, shape + CENTROID + 3);
    }
  }
  return hulls;
}

function surfaceHulls({ facets }: Mesh, { medium, members }: Batch): Hulls {
  const hulls = new Hulls(medium);
  for (const facet of members) {
    for (let polygon = facets.starts[facet]; polygon < facets.starts[facet + 1]; polygon++) {
      hulls.begin();
      hulls.add(
        facets.inner[facet],
        facets.points,
        facets.corners[polygon],
        facets.corners[polygon + 1],
      );
    }
  }
  return hulls;
}

/** A place in a hull, and the output's formula there, negated for a minimum. */
interface Peak {
  readonly medium: number;
  readonly element: number;
  readonly hull: Float64Array;
  readonly local: Float64Array;
  readonly height: number;
  /** The hull's highest corner. */
  readonly corner: number;
}

/** The hulls with the highest corners are searched within. A node has eight cells around it. */
const SEARCHED = 32;
const MOST_ALIKE = 4;
/** The extremes of a symmetric part differ by their errors, so those this near the top all count. */
const TIED = 1e-3;

/** A maximum or a minimum, unless there is nothing to take it over. */
export function extremeOf(solved: Solved, output: Reduction): Measurement | undefined {
  const { mesh } = solved.grid;
  const sign = output.kind === "max" ? 1 : -1;
  const heightsAt = (sites: Sites): Float64Array => {
    const values = valuesAt(solved, output.integrand, sites);
    return sign > 0 ? values : values.map((value) => -value);
  };
  const [batches, hullsOf] = output.on
    ? [facetsIn(mesh, output), surfaceHulls]
    : [elementsIn(mesh, output), volumeHulls];
  const peaks: Peak[] = [];
  let lowest = Infinity;
  for (const batch of batches) {
    const hulls = hullsOf(mesh, batch);
    lowest = Math.min(lowest, keepHighest(peaks, hulls, heightsAt(hulls.sites())));
  }
  if (peaks.length === 0) return undefined;
  const media = [...new Set(peaks.map(({ medium }) => medium))];
  const climbAll = (from: readonly Peak[]): Peak[] =>
    media.flatMap((own) =>
      climb(
        from.filter(({ medium }) => medium === own),
        heightsAt,
      ),
    );
  const climbed = climbAll(peaks);
  const height = Math.max(...climbed.map((peak) => peak.height));
  const tied = climbed.filter((peak) => peak.height >= height - TIED * (height - lowest));
  return {
    value: sign * height,
    atPoint: () => sign * Math.max(...climbAll(climbed).map((peak) => peak.height)),
    typical: Math.max(Math.abs(height), Math.abs(lowest)),
    addTo(adjoint) {
      for (const { medium, element, local } of tied) {
        const sites = { medium, elements: [element], local };
        addDerivative(solved, output.integrand, sites, [1], 1 / tied.length, adjoint);
      }
    },
  };
}

/** Adds the hulls whose best corner is among the highest so far. Returns the lowest height. */
function keepHighest(peaks: Peak[], hulls: Hulls, heights: Float64Array): number {
  const [firsts, local] = [hulls.firsts.data, hulls.local.data];
  let lowest = Infinity;
  for (let first = 0, end = 0; first < heights.length; first = end) {
    let best = first;
    for (; end < heights.length && firsts[end] === first; end++) {
      if (heights[end] > heights[best]) best = end;
      lowest = Math.min(lowest, heights[end]);
    }
    if (peaks.length === SEARCHED && heights[best] <= peaks[SEARCHED - 1].height) continue;
    // Along a level ridge many hulls are alike, and must not crowd out those across it.
    const range = heights[best] - Math.min(...heights.subarray(first, end));
    const isLike = ({ corner, height }: Peak): boolean =>
      corner === best - first && Math.abs(height - heights[best]) <= 1e-4 * range;
    if (peaks.filter(isLike).length >= MOST_ALIKE) continue;
    const place = peaks.findIndex(({ height }) => height < heights[best]);
    peaks.splice(place < 0 ? peaks.length : place, 0, {
      medium: hulls.medium,
      element: hulls.elements.data[first],
      hull: local.slice(3 * first, 3 * end),
      local: local.slice(3 * best, 3 * best + 3),
      height: heights[best],
      corner: best - first,
    });
    peaks.length = Math.min(peaks.length, SEARCHED);
  }
  return lowest;
}

const STEPS = [1 / 2, 1 / 4, 1 / 8, 1 / 32];

/** Moves each peak of one medium towards whichever corner of its hull gains most, until none does. */
function climb(starts: readonly Peak[], heightsAt: (sites: Sites) => Float64Array): Peak[] {
  const peaks = starts.map((peak) => ({ ...peak, height: -Infinity }));
  let moving = peaks;
  for (let round = 0; round < 8 && moving.length > 0; round++) {
    const trials = new Hulls(moving[0].medium);
    for (const { element, hull, local } of moving) {
      trials.add(element, local, 0, 3);
      for (const step of STEPS) {
        trials.add(
          element,
          hull.map((corner, at) => local[at % 3] + step * (corner - local[at % 3])),
          0,
          hull.length,
        );
      }
    }
    const heights = heightsAt(trials.sites());
    let end = 0;
    moving = moving.filter((peak) => {
      const first = end;
      let best = first;
      for (; end < first + 1 + (STEPS.length * peak.hull.length) / 3; end++) {
        if (heights[end] > heights[best]) best = end;
      }
      peak.height = heights[best];
      peak.local = trials.local.data.slice(3 * best, 3 * best + 3);
      return best > first;
    });
  }
  return peaks;
}
