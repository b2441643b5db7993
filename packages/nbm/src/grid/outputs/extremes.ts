import { byAxis } from "@jumpcut/geometry/internal";
import type { Reduction } from "../../problem/model.ts";
import type { Solved } from "../solver/solved.ts";
import { Hulls, hullsOf, onTrueShape } from "./hulls.ts";
import type { Measurement } from "./measurement.ts";
import { addDerivativeAt, valueAt, valuesAt } from "./sites.ts";

/** A place in a hull, and the output's formula there, negated for a minimum. */
interface Peak {
  readonly medium: number;
  readonly surface: number;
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

/** Corners that differ by less than this share are level, so that rounding does not choose among them. */
const LEVEL = 1e-9;

const isAbove = (height: number, other: number): boolean =>
  height - other > LEVEL * Math.abs(height);

/** A maximum or a minimum, unless there is nothing to take it over. */
export function extremeOf(solved: Solved, output: Reduction): Measurement | undefined {
  const { mesh } = solved.grid;
  const sign = output.kind === "max" ? 1 : -1;
  const heightsAt = (hulls: Hulls): Float64Array => {
    const { sites, isOutside } = onTrueShape(mesh, hulls.sites(), hulls.surface);
    const values = valuesAt(solved, output.integrand, sites);
    for (let i = 0; i < values.length; i++) values[i] = isOutside[i] ? -Infinity : sign * values[i];
    return values;
  };
  const peaks: Peak[] = [];
  let lowest = Infinity;
  for (const hulls of hullsOf(mesh, output))
    lowest = Math.min(lowest, keepHighest(peaks, hulls, heightsAt(hulls)));
  if (peaks.length === 0) return undefined;
  const kindOf = ({ medium, surface }: Peak): string => `${medium} ${surface}`;
  const climbAll = (from: readonly Peak[]): Peak[] =>
    [...new Set(from.map(kindOf))].flatMap((kind) =>
      climb(
        from.filter((peak) => kindOf(peak) === kind),
        heightsAt,
      ),
    );
  const climbed = climbAll(peaks);
  const height = Math.max(...climbed.map((peak) => peak.height));
  const places = climbed
    .filter((peak) => peak.height >= height - TIED * (height - lowest))
    .sort((a, b) => b.height - a.height)
    .map(({ medium, element, local }) => ({
      medium,
      at: byAxis((axis) => mesh.cover.tree.coordinate(mesh.cells[element], axis, local[axis])),
    }));
  return {
    value: sign * height,
    places,
    readOn: (other) => valueAt(other, output.integrand, places[0]),
    atPoint: () => sign * Math.max(...climbAll(climbed).map((peak) => peak.height)),
    typical: Math.max(Math.abs(height), Math.abs(lowest)),
    addTo: (adjoint, on = solved) => addDerivativeAt(on, output.integrand, places, adjoint),
  };
}

/** Adds the hulls whose best corner is among the highest so far. Returns the lowest height. */
function keepHighest(peaks: Peak[], hulls: Hulls, heights: Float64Array): number {
  const [firsts, local] = [hulls.firsts.data, hulls.local.data];
  let lowest = Infinity;
  for (let first = 0, end = 0; first < heights.length; first = end) {
    let best = first;
    for (; end < heights.length && firsts[end] === first; end++) {
      if (isAbove(heights[end], heights[best])) best = end;
      if (heights[end] > -Infinity) lowest = Math.min(lowest, heights[end]);
    }
    if (heights[best] === -Infinity) continue;
    if (peaks.length === SEARCHED && !isAbove(heights[best], peaks[SEARCHED - 1].height)) continue;
    // Along a level ridge many hulls are alike, and must not crowd out those across it.
    const range = heights[best] - Math.min(...heights.subarray(first, end).filter(Number.isFinite));
    const isLike = ({ corner, height }: Peak): boolean =>
      corner === best - first && Math.abs(height - heights[best]) <= 1e-4 * range;
    if (peaks.filter(isLike).length >= MOST_ALIKE) continue;
    const place = peaks.findIndex(({ height }) => isAbove(heights[best], height));
    peaks.splice(place < 0 ? peaks.length : place, 0, {
      medium: hulls.medium,
      surface: hulls.surface,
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

const STEPS = [1 / 2, 1 / 4, 1 / 12, 1 / 48];

/** Moves each peak of one medium towards whichever corner of its hull gains most, until none does. */
function climb(starts: readonly Peak[], heightsAt: (hulls: Hulls) => Float64Array): Peak[] {
  const peaks = starts.map((peak) => ({ ...peak, height: -Infinity }));
  let moving = peaks;
  for (let round = 0; round < 8 && moving.length > 0; round++) {
    const trials = new Hulls(moving[0].medium, moving[0].surface);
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
    const heights = heightsAt(trials);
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
