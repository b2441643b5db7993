import { Random, type Tensor, tensor } from "@jumpcut/autodiff";
import {
  type Box,
  boxSize,
  compileBatches,
  longestSide,
  pick,
  type Surface,
} from "@jumpcut/geometry/internal";
import { squaredDistance } from "../grid/lists.ts";
import { randomOnInterface } from "../training/random-points.ts";
import { indicesWhere, thin } from "./cloud.ts";
import { haltonInBox } from "./halton.ts";
import { allSurfaces, type Cloud, land, pickCloud } from "./landing.ts";
import type { Parts } from "./parts.ts";

/** Sites where parts meet, which crowd where the surface bends or where a part or a gap is thin. */
export interface Outline extends Cloud {
  /** The radius of the largest ball on each side that touches the site, at most half the box. */
  readonly radii: { readonly behind: Float64Array; readonly ahead: Float64Array };
  /** The smaller of the two: the length on which the solution may change there. */
  readonly sizes: Float64Array;
  /** About how far each site is from the next. */
  readonly spacings: Float64Array;
}

const SEEDS = 2000;
const MOST_SITES = 2000;
/** Each is compared with all the others. */
const MOST_SEEDS = 8000;
/** Creases have no size at all. This much of half the box is the least that counts. */
const SMALLEST_SIZE = 2e-3;
/** Local lengths only weigh rows, so they may be too long by this factor. */
const LENGTH_SLACK = 1.15;

/** The longest length on which a solution in this box changes: half of it, or less if it is thin. */
export function longestLength(box: Box): number {
  return Math.min(longestSide(box) / 2, 2 * Math.min(...boxSize(box).filter((side) => side > 0)));
}

export function outlineOf(parts: Parts): Outline {
  const half = longestSide(parts.box) / 2;
  const clouds = allSurfaces(parts).map((surface) => {
    const seeds = seedsOf(parts, surface);
    return land(parts, seeds, { reach: half / 2, surfaces: [surface] });
  });
  const most = MOST_SEEDS / clouds.length;
  const shares = clouds.map((own) =>
    pickCloud(
      own,
      indicesWhere(own.behind.length, (i) => i % Math.ceil(own.behind.length / most) === 0),
    ),
  );
  const cloud = {
    points: Float64Array.from(shares.flatMap(({ points }) => [...points])),
    normals: Float64Array.from(shares.flatMap(({ normals }) => [...normals])),
    behind: shares.flatMap(({ behind }) => behind),
    ahead: shares.flatMap(({ ahead }) => ahead),
  };
  const radii = touchingRadii(cloud, half);
  const sizes = radii.behind.map((radius, i) =>
    Math.max(Math.min(radius, radii.ahead[i]), SMALLEST_SIZE * half),
  );
  // A power below 1 gives a small inclusion fewer sites than a large one, but far more than its area would.
  const spacings = sizes.map((size) => 0.03 * half * (size / half) ** 0.75);
  const { kept, growth } = thin(cloud.points, spacings, [...sizes.keys()], MOST_SITES);
  return {
    ...pickCloud(cloud, kept),
    radii: { behind: pick(radii.behind, kept, 1), ahead: pick(radii.ahead, kept, 1) },
    sizes: pick(sizes, kept, 1),
    spacings: pick(spacings, kept, 1).map((spacing) => growth * spacing),
  };
}

/** A mesh finds a surface whatever φ is like, and Newton's method finds parts too small for that. */
function seedsOf({ box, dimension }: Parts, surface: Surface): Float64Array {
  if (surface.kind === "faceted") return haltonInBox(surface.solid.bounds, 0, 3 * SEEDS);
  const meshed =
    surface.kind === "curved" && dimension === 3
      ? randomOnInterface(box, surface.levelSet, 2 * SEEDS, new Random(0))
      : [];
  return Float64Array.from([...meshed, ...haltonInBox(box, 0, SEEDS)]);
}

/** The sites of one part, turned so that it lies behind them. */
export function borderOf(outline: Outline, part: number): Outline {
  const { behind, ahead, radii } = outline;
  const sites = indicesWhere(behind.length, (i) => behind[i] === part || ahead[i] === part);
  const near = (own: ArrayLike<number>, other: ArrayLike<number>): number[] =>
    sites.map((site) => (behind[site] === part ? own : other)[site]);
  return {
    points: pick(outline.points, sites),
    normals: pick(outline.normals, sites).map((x, at) =>
      behind[sites[Math.floor(at / 3)]] === part ? x : -x,
    ),
    behind: near(behind, ahead),
    ahead: near(ahead, behind),
    radii: {
      behind: Float64Array.from(near(radii.behind, radii.ahead)),
      ahead: Float64Array.from(near(radii.ahead, radii.behind)),
    },
    sizes: pick(outline.sizes, sites, 1),
    spacings: pick(outline.spacings, sites, 1),
  };
}

/** The ball that touches at p and passes through q has the radius |q − p|² / (2 |(q − p)·n|). */
function touchingRadii({ points, normals }: Cloud, largest: number): Outline["radii"] {
  const count = points.length / 3;
  const radii = { behind: new Float64Array(count), ahead: new Float64Array(count) };
  // Between points that nearly coincide, the height is mostly rounding.
  const nearest = (SMALLEST_SIZE * largest) ** 2;
  for (let i = 0; i < count; i++) {
    const x = points[3 * i];
    const y = points[3 * i + 1];
    const z = points[3 * i + 2];
    const nx = normals[3 * i];
    const ny = normals[3 * i + 1];
    const nz = normals[3 * i + 2];
    let inward = -0.5 / largest;
    let outward = 0.5 / largest;
    for (let at = 0; at < points.length; at += 3) {
      const dx = points[at] - x;
      const dy = points[at + 1] - y;
      const dz = points[at + 2] - z;
      const height = dx * nx + dy * ny + dz * nz;
      const squared = dx * dx + dy * dy + dz * dz;
      const chord = Math.max(squared, nearest);
      if (height < inward * chord) inward = height / chord;
      if (height > outward * chord) outward = height / chord;
    }
    radii.behind[i] = -0.5 / inward;
    radii.ahead[i] = 0.5 / outward;
  }
  return radii;
}

/** The sites without which some local length would be too long by more than `LENGTH_SLACK`. */
function tellingSites({ points, sizes }: Outline, longest: number): number[] {
  const kept: number[] = [];
  for (const site of [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b])) {
    const allowed = 2 * sizes[site] * LENGTH_SLACK;
    const covers = (other: number): boolean =>
      squaredDistance(points, site, points, other) <= (allowed - 2 * sizes[other]) ** 2;
    if (allowed < longest && !kept.some(covers)) kept.push(site);
  }
  return kept;
}

/** The least, over the sites, of twice a site's size plus the way to it. */
export function localLengths(
  outline: Outline,
  box: Box,
  threads: number,
): (points: Float64Array) => Float64Array {
  const longest = longestLength(box);
  const telling = tellingSites(outline, longest);
  const [sites, sizes] = [pick(outline.points, telling), pick(outline.sizes, telling, 1)];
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
