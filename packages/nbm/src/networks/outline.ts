import { Random, type Tensor, tensor } from "@jumpcut/autodiff";
import {
  type Box,
  boxSize,
  compileBatches,
  type Field,
  longestSide,
} from "@jumpcut/geometry/internal";
import { type BySide, bySide, pick } from "../problem/sides.ts";
import { randomOnInterface } from "../training/random-points.ts";
import { type Cloud, landOnInterface, squaredDistance, thin } from "./cloud.ts";
import { haltonInBox } from "./halton.ts";

/** Sites on the interface, which crowd where it bends or where a part or a gap is thin. */
export interface Outline extends Cloud {
  /** The radius of the largest ball on each side that touches the site, at most half the box. */
  readonly radii: BySide<Float64Array>;
  /** The smaller of the two: the length on which the solution may change there. */
  readonly sizes: Float64Array;
  /** About how far each site is from the next. */
  readonly spacings: Float64Array;
}

const SEEDS = 2000;
const MOST_SITES = 2000;
/** Creases have no size at all. This much of half the box is the least that counts. */
const SMALLEST_SIZE = 2e-3;

/** The longest length on which a solution in this box changes: half of it, or less if it is thin. */
export function longestLength(box: Box): number {
  return Math.min(longestSide(box) / 2, 2 * Math.min(...boxSize(box)));
}

export function outlineOf(levelSet: Field, box: Box): Outline {
  const half = longestSide(box) / 2;
  // A mesh finds the interface whatever φ is like, and Newton's method finds parts too small for it.
  const starts =
    levelSet.constant === undefined
      ? [
          ...randomOnInterface(box, levelSet, 2 * SEEDS, new Random(0)),
          ...haltonInBox(box, 0, SEEDS),
        ]
      : [];
  const cloud = landOnInterface(levelSet, box, Float64Array.from(starts), half / 2);
  const radii = touchingRadii(cloud, half);
  const sizes = radii.inside.map((radius, i) =>
    Math.max(Math.min(radius, radii.outside[i]), SMALLEST_SIZE * half),
  );
  // A power below 1 gives a small inclusion fewer sites than a large one, but far more than its area would.
  const spacings = sizes.map((size) => 0.03 * half * (size / half) ** 0.75);
  const { kept, growth } = thin(cloud.points, spacings, [...sizes.keys()], MOST_SITES);
  return {
    points: pick(cloud.points, kept),
    normals: pick(cloud.normals, kept),
    radii: bySide((side) => pick(radii[side], kept, 1)),
    sizes: pick(sizes, kept, 1),
    spacings: pick(spacings, kept, 1).map((spacing) => growth * spacing),
  };
}

/** The ball that touches at p and passes through q has the radius |q − p|² / (2 |(q − p)·n|). */
function touchingRadii({ points, normals }: Cloud, largest: number): BySide<Float64Array> {
  const count = points.length / 3;
  const radii = bySide(() => new Float64Array(count));
  // Between points that nearly coincide, the height is mostly rounding.
  const nearest = (SMALLEST_SIZE * largest) ** 2;
  for (let i = 0; i < count; i++) {
    const [x, y, z] = points.subarray(3 * i);
    const [nx, ny, nz] = normals.subarray(3 * i);
    let [inward, outward] = [-0.5 / largest, 0.5 / largest];
    for (let j = 0; j < count; j++) {
      const height =
        (points[3 * j] - x) * nx + (points[3 * j + 1] - y) * ny + (points[3 * j + 2] - z) * nz;
      const bend = height / Math.max(squaredDistance(points, i, points, j), nearest);
      if (bend < inward) inward = bend;
      if (bend > outward) outward = bend;
    }
    radii.inside[i] = -0.5 / inward;
    radii.outside[i] = 0.5 / outward;
  }
  return radii;
}

/** The least, over the sites, of twice a site's size plus the way to it. */
export function localLengths(
  { points: sites, sizes }: Outline,
  box: Box,
  threads: number,
): (points: Float64Array) => Float64Array {
  const longest = longestLength(box);
  if (sizes.length === 0) return (points) => new Float64Array(points.length / 3).fill(longest);
  const centres = tensor(sites, { shape: [sizes.length, 3] });
  const lengths = (points: Tensor): Tensor =>
    [0, 1, 2]
      .map((axis) =>
        points
          .slice(axis, axis + 1, 1)
          .sub(centres.at(axis, 1))
          .square(),
      )
      .reduce((sum, square) => sum.add(square))
      .sqrt()
      .add(tensor(sizes).mul(2))
      .min(1)
      .minimum(longest);
  return compileBatches(lengths, 3, threads);
}
