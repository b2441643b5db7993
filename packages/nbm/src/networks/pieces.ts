import { boxSize, longestSide, pick } from "@jumpcut/geometry/internal";
import { DisjointSets, groupsOf, squaredDistance } from "../grid/lists.ts";
import { regionsAt } from "../problem/regions.ts";
import { areApart } from "./borders.ts";
import { thin } from "./cloud.ts";
import type { Outline } from "./outline.ts";
import type { Parts } from "./parts.ts";

export interface Balls {
  readonly centres: Float64Array;
  readonly radii: Float64Array;
}

/** A connected piece of one part. */
export interface Piece {
  /** The sites of the part's border that bound it. */
  readonly sites: readonly number[];
  /** Enough balls within it to tell it from the other pieces, the largest first. */
  readonly balls: Balls;
  /** The walls that it touches. */
  readonly walls: readonly number[];
}

/** Nodes along the longest side, by the dimension. */
const RESOLUTION = { 2: 256, 3: 48 };
/** Beyond this many pieces, the smallest are treated as one. */
const MOST_PIECES = 40;
const MOST_BALLS = 40;

/** The part at each node of a lattice. */
export interface Labels {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly spacing: readonly number[];
  readonly labels: Int32Array;
}

export function labelsOf(parts: Parts): Labels {
  const { box, dimension } = parts;
  const cells = boxSize(box).map((side) =>
    Math.ceil(((RESOLUTION[dimension] - 1) * side) / longestSide(box)),
  );
  const spacing = boxSize(box).map((side, axis) => side / cells[axis] || 0);
  const shape = cells.map((count) => count + 1);
  const strides = [1, shape[0], shape[0] * shape[1]];
  const points = new Float64Array(3 * strides[2] * shape[2]);
  for (let at = 0; at < points.length; at++) {
    const axis = at % 3;
    points[at] = box.min[axis] + spacing[axis] * (Math.floor(at / 3 / strides[axis]) % shape[axis]);
  }
  return { shape, strides, spacing, labels: regionsAt(parts, points) };
}

/**
 * Splits a part into pieces. Calling one piece two would let the solution tear, while calling two
 * one only slows the fit, so whatever the lattice or the touching balls connect counts as connected.
 * A part that was found nowhere has none.
 */
export function piecesOf(parts: Parts, part: number, border: Outline, lattice: Labels): Piece[] {
  const { shape, strides, labels } = lattice;
  const count = border.sizes.length;
  if (count === 0 && !labels.includes(part)) return [];
  // The members are the sites, then the nodes.
  const unions = new DisjointSets(count + labels.length);
  const onWalls = parts.walls.map((): number[] => []);
  for (let node = 0; node < labels.length; node++) {
    if (labels[node] !== part) continue;
    for (let axis = 0; axis < parts.dimension; axis++) {
      const index = Math.floor(node / strides[axis]) % shape[axis];
      if (index === 0 || index === shape[axis] - 1)
        onWalls[2 * axis + Math.sign(index)].push(count + node);
      if (index > 0 && labels[node - strides[axis]] === part)
        unions.join(count + node, count + node - strides[axis]);
    }
  }
  const balls = touchingBalls(border);
  for (let i = 0; i < count; i++) {
    const node = nodeBehind(parts, lattice, border, i);
    if (labels[node] === part) unions.join(i, count + node);
    for (let j = 0; j < i; j++) {
      const reach =
        balls.radii[i] + balls.radii[j] + 0.5 * Math.min(border.spacings[i], border.spacings[j]);
      if (squaredDistance(balls.centres, i, balls.centres, j) < reach * reach) unions.join(i, j);
    }
  }

  const touching = onWalls.map((members) => new Set(members.map((each) => unions.find(each))));
  const sorted = [...groupsOf(count, (site) => unions.find(site)).values()].sort(
    (a, b) => b.length - a.length,
  );
  const merged = [
    ...sorted.slice(0, MOST_PIECES - 1),
    ...(sorted.length >= MOST_PIECES ? [sorted.slice(MOST_PIECES - 1).flat()] : []),
  ];
  const pieceOf = (sites: number[]): Piece => ({
    sites,
    balls: largestOf(balls, sites),
    walls: [...touching.keys()].filter((wall) =>
      sites.length === 0
        ? touching[wall].size > 0
        : sites.some((site) => touching[wall].has(unions.find(site))),
    ),
  });
  const pieces = merged.map(pieceOf);
  const isSound = pieces.length === 1 || (pieces.length > 1 && areApart(pieces, parts, border));
  return isSound ? pieces : [pieceOf(merged.flat())];
}

/** A ball may reach out of the box, so the node is taken near its site. */
function nodeBehind(
  { box, dimension }: Parts,
  { shape, strides, spacing }: Labels,
  { points, normals, radii }: Outline,
  site: number,
): number {
  const depth = Math.min(radii.behind[site], Math.max(...spacing));
  return strides.slice(0, dimension).reduce((node, stride, axis) => {
    const x = points[3 * site + axis] - depth * normals[3 * site + axis];
    const index = Math.round((x - box.min[axis]) / spacing[axis]);
    return node + stride * Math.min(Math.max(index, 0), shape[axis] - 1);
  }, 0);
}

function touchingBalls({ points, normals, radii }: Outline): Balls {
  return {
    centres: points.map((x, at) => x - radii.behind[Math.floor(at / 3)] * normals[at]),
    radii: radii.behind,
  };
}

function largestOf({ centres, radii }: Balls, sites: readonly number[]): Balls {
  const order = sites.toSorted((a, b) => radii[b] - radii[a]);
  const { kept } = thin(
    centres,
    radii.map((radius) => radius / 2),
    order,
    MOST_BALLS,
  );
  return { centres: pick(centres, kept), radii: pick(radii, kept, 1) };
}
