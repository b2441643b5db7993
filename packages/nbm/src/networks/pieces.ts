import { type Box, type Field, spacingOf, stridesOf } from "@jumpcut/geometry/internal";
import { latticeOf, latticePoints } from "../problem/lattice.ts";
import { type BySide, bySide, pick, type Side, sidesOf } from "../problem/sides.ts";
import { areApart } from "./borders.ts";
import { squaredDistance, thin } from "./cloud.ts";
import type { Outline } from "./outline.ts";

export interface Balls {
  readonly centres: Float64Array;
  readonly radii: Float64Array;
}

/** A connected piece of one side. */
export interface Piece {
  /** The outline's sites that bound it. */
  readonly sites: readonly number[];
  /** Enough balls within it to tell it from the other pieces, the largest first. */
  readonly balls: Balls;
  readonly reachesWalls: boolean;
}

const RESOLUTION = 48;
/** Beyond this many pieces, the smallest are treated as one. */
const MOST_PIECES = 40;
const MOST_BALLS = 40;

/** Disjoint sets of numbers. */
class Unions {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).map((_, i) => i);
  }

  find(member: number): number {
    const { parents } = this;
    let at = member;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  join(a: number, b: number): void {
    this.parents[this.find(a)] = this.find(b);
  }
}

/**
 * Splits each side into pieces. Calling one piece two would let the solution tear, while calling two
 * one only slows the fit, so whatever a lattice or the touching balls connect counts as connected.
 */
export function piecesOf(levelSet: Field, box: Box, outline: Outline): BySide<Piece[]> {
  const lattice = latticeOf(box, RESOLUTION);
  const { shape } = lattice;
  const sides = sidesOf(levelSet, latticePoints(lattice));
  const strides = stridesOf(lattice);
  const spacing = spacingOf(lattice);
  const count = outline.sizes.length;

  return bySide((side, label) => {
    // The members are the sites, then the nodes.
    const unions = new Unions(count + sides.length);
    const onWalls: number[] = [];
    for (let node = 0; node < sides.length; node++) {
      if (sides[node] !== label) continue;
      for (let axis = 0; axis < 3; axis++) {
        const index = Math.floor(node / strides[axis]) % shape[axis];
        if (index === 0 || index === shape[axis] - 1) onWalls.push(count + node);
        if (index > 0 && sides[node - strides[axis]] === label)
          unions.join(count + node, count + node - strides[axis]);
      }
    }
    const balls = touchingBalls(outline, side);
    for (let i = 0; i < count; i++) {
      // A ball may reach out of the box, so the node is taken near its site.
      const depth = Math.min(1, Math.max(...spacing) / balls.radii[i]);
      const node = strides.reduce((sum, stride, axis) => {
        const x = (1 - depth) * outline.points[3 * i + axis] + depth * balls.centres[3 * i + axis];
        return (
          sum +
          stride *
            Math.min(Math.max(Math.round((x - box.min[axis]) / spacing[axis]), 0), shape[axis] - 1)
        );
      }, 0);
      if (sides[node] === label) unions.join(i, count + node);
      for (let j = 0; j < i; j++) {
        const reach =
          balls.radii[i] +
          balls.radii[j] +
          0.5 * Math.min(outline.spacings[i], outline.spacings[j]);
        if (squaredDistance(balls.centres, i, balls.centres, j) < reach * reach) unions.join(i, j);
      }
    }

    const grounded = new Set(onWalls.map((member) => unions.find(member)));
    const groups = new Map<number, number[]>();
    for (let i = 0; i < count; i++)
      groups.set(unions.find(i), groups.get(unions.find(i))?.concat(i) ?? [i]);
    const sorted = [...groups.values()].sort((a, b) => b.length - a.length);
    const merged = [
      ...sorted.slice(0, MOST_PIECES - 1),
      ...(sorted.length >= MOST_PIECES ? [sorted.slice(MOST_PIECES - 1).flat()] : []),
    ];
    const pieceOf = (sites: number[]): Piece => ({
      sites,
      balls: largestOf(balls, sites),
      reachesWalls:
        sites.length === 0
          ? grounded.size > 0
          : sites.some((site) => grounded.has(unions.find(site))),
    });
    const pieces = merged.map(pieceOf);
    const isSound =
      pieces.length === 1 || (pieces.length > 1 && areApart(pieces, levelSet, box, outline));
    return isSound ? pieces : [pieceOf(merged.flat())];
  });
}

function touchingBalls({ points, normals, radii }: Outline, side: Side): Balls {
  const direction = side === "inside" ? -1 : 1;
  return {
    centres: points.map((x, at) => x + direction * radii[side][Math.floor(at / 3)] * normals[at]),
    radii: radii[side],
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
