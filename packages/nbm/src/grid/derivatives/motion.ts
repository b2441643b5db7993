import { type Faceted, isSameTerm, pick, type Surface } from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";
import { dotAt } from "../../problem/projection.ts";
import { addScaled, append } from "../lists.ts";
import { leavesAt, leavesOf, offsetsFrom, type Passing } from "./leaves.ts";

/** How the shapes of a model move in its variants. */
export class Motion {
  readonly leaves: readonly Surface[];
  /** By variant: each leaf's image, if it has moved. A variant whose shapes are built otherwise has none. */
  readonly images: readonly ((Surface | undefined)[] | undefined)[];

  constructor(
    readonly model: Model,
    variants: readonly Model[],
  ) {
    const leaves = leavesOf(model);
    this.leaves = leaves;
    this.images = variants.map(leavesOf).map((others) => {
      const isAlike =
        others.length === leaves.length &&
        others.every((own, i) => (own.kind === "faceted") === (leaves[i].kind === "faceted"));
      return isAlike
        ? others.map((own, i) => (isUnmoved(leaves[i], own) ? undefined : own))
        : undefined;
    });
  }

  moves(variant: number): boolean {
    return this.images[variant]?.some(Boolean) ?? false;
  }

  get isStill(): boolean {
    return this.images.every((_, variant) => !this.moves(variant));
  }
}

function isUnmoved(one: Surface, other: Surface): boolean {
  if (one.kind === "plane" || other.kind === "plane") {
    if (one.kind !== "plane" || other.kind !== "plane") return false;
    return one.offset === other.offset && one.normal.every((n, axis) => n === other.normal[axis]);
  }
  if (one.frame) return one.frame.every((x, i) => x === other.frame?.[i]);
  return "term" in one && "term" in other && isSameTerm(one.term ?? 0, other.term ?? 1);
}

/** Surfaces whose normals leave less than this sine between them are parallel. */
const PARALLEL = 0.05;
/** Surfaces that coincide have parted if their moves differ by this share. */
const PARTED = 1e-3;

/** One leaf's part in some points: their numbers, and its own normal and distance at each. */
interface Share {
  readonly indices: Int32Array;
  readonly points: Float64Array;
  readonly normals: Float64Array;
  readonly distances: Float64Array;
}

/** How some points on the surfaces move. */
export interface Moves {
  /** Such that each stays on every surface through it. */
  readonly shifts: Float64Array;
  /** The change in the normal of each one's nearest surface, whichever way that faces. */
  readonly turnOf: (i: number, normal: ArrayLike<number>, axis: number) => number;
  /** Whether surfaces that coincide at one of them move apart. */
  readonly hasParted: boolean;
}

/** Points on the surfaces, with the leaves that pass through each. */
export class MovingPoints {
  private readonly passing: Passing[][];
  private readonly shares = new Map<number, Share>();
  /** For each point, its place in the share of each leaf that passes. */
  private readonly places: number[][];

  /** `own` has the surface that each point belongs to, where that is known and may not be the nearest. */
  constructor(
    private readonly motion: Motion,
    private readonly points: Float64Array,
    sizes: Float64Array,
    own?: (i: number) => Surface | undefined,
  ) {
    const { leaves, model } = motion;
    const members = new Map<number, number[]>();
    this.passing = leavesAt(model, points, sizes).map((all, i) => {
      const isOwn = ({ leaf }: Passing): number => Number(leaves[leaf] === own?.(i));
      return all
        .sort((a, b) => isOwn(b) - isOwn(a))
        .filter(
          ({ leaf, isExact }, rank) => rank === 0 || isExact || leaves[leaf].kind === "curved",
        );
    });
    this.places = this.passing.map((all, i) =>
      all.map(({ leaf }) => {
        const place = members.get(leaf)?.length ?? 0;
        append(members, leaf, i);
        return place;
      }),
    );
    for (const [leaf, list] of members) {
      const indices = Int32Array.from(list);
      const places = pick(points, indices);
      this.shares.set(leaf, { indices, points: places, ...this.offsetsOf(leaf, indices, places) });
    }
  }

  /** Whether a point may move along its own surface, as it must at an edge. */
  slides(i: number): boolean {
    const all = this.passing[i];
    return all.length > 1 || this.motion.leaves[all[0]?.leaf]?.kind === "faceted";
  }

  /** It is undefined if none of them moves. */
  movesIn(variant: number): Moves | undefined {
    const images = this.motion.images[variant] ?? [];
    const own = new Map<number, LeafMoves>();
    for (const [leaf, share] of this.shares) {
      const image = images[leaf];
      if (image) own.set(leaf, movesOf(this.motion.leaves[leaf], image, share));
    }
    if (own.size === 0) return undefined;
    const shifts = new Float64Array(this.points.length);
    let hasParted = false;
    for (let i = 0; i < this.passing.length; i++) {
      if (this.passing[i].some(({ leaf }) => own.has(leaf)))
        hasParted = this.shift(i, own, shifts.subarray(3 * i, 3 * i + 3)) || hasParted;
    }
    const turnOf: Moves["turnOf"] = (i, normal, axis) =>
      own.get(this.passing[i][0]?.leaf)?.turnOf(this.places[i][0], normal, axis) ?? 0;
    return { shifts, turnOf, hasParted };
  }

  /** The normal of a mesh is dear, and is needed only where it meets another surface. */
  private offsetsOf(
    leaf: number,
    indices: Int32Array,
    points: Float64Array,
  ): Omit<Share, "indices" | "points"> {
    const surface = this.motion.leaves[leaf];
    if (surface.kind !== "faceted") return offsetsFrom(surface, points);
    const shared = indices
      .map((_, place) => place)
      .filter((place) => this.passing[indices[place]].length > 1);
    const [normals, found] = [
      new Float64Array(points.length),
      surface.levelSet.gradients(pick(points, shared)),
    ];
    for (const [i, place] of shared.entries())
      normals.set(found.subarray(3 * i, 3 * i + 3), 3 * place);
    return { normals, distances: new Float64Array(indices.length) };
  }

  /** Starts with a mesh's move, and adds the least that keeps the point on each surface in turn. */
  private shift(i: number, own: ReadonlyMap<number, LeafMoves>, shift: Float64Array): boolean {
    const all = this.passing[i].map(({ leaf, isExact }, rank) => {
      const at = 3 * this.places[i][rank];
      return {
        isExact,
        isMesh: this.motion.leaves[leaf].kind === "faceted",
        normal: (this.shares.get(leaf) as Share).normals.subarray(at, at + 3),
        move: own.get(leaf)?.shifts.subarray(at, at + 3) ?? STILL,
      };
    });
    shift.set((all.find(({ isMesh }) => isMesh) ?? all[0]).move);
    if (all.length === 1) return false;
    const fixed: Float64Array[] = [];
    let hasParted = false;
    for (const { normal, move, isExact } of all) {
      const miss = dotAt(normal, move, 0) - dotAt(normal, shift, 0);
      const free = normal.slice();
      for (const done of fixed) addScaled(free, -dotAt(done, free, 0), done);
      const length = Math.hypot(...free);
      if (length > PARALLEL) {
        addScaled(shift, miss / length ** 2, free);
        fixed.push(free.map((part) => part / length));
      } else if (isExact && fixed.length === 1) {
        hasParted ||= Math.abs(miss) > PARTED * Math.max(Math.hypot(...move), Math.hypot(...shift));
      }
    }
    return hasParted;
  }
}

const STILL = new Float64Array(3);

type LeafMoves = Omit<Moves, "hasParted">;

function movesOf(leaf: Surface, image: Surface, share: Share): LeafMoves {
  if (leaf.kind === "faceted") return carried(leaf, image as Faceted, share.points);
  const { points, normals, distances } = share;
  const after = offsetsFrom(image, points);
  const shifts = points.map((_, at) => {
    const i = Math.floor(at / 3);
    return distances[i] * normals[at] - after.distances[i] * after.normals[at] || 0;
  });
  // Only the part across the surface counts, and a point that is a little off it has another.
  for (let i = 0; i < distances.length; i++) {
    const across = dotAt(shifts, normals, i);
    for (let at = 3 * i; at < 3 * i + 3; at++) shifts[at] = across * normals[at] || 0;
  }
  const turned = offsetsFrom(
    image,
    points.map((x, at) => x + shifts[at]),
  ).normals;
  const turnOf: Moves["turnOf"] = (i, normal, axis) => {
    const facing = (all: Float64Array): number =>
      Math.sign(normal[0] * all[3 * i] + normal[1] * all[3 * i + 1] + normal[2] * all[3 * i + 2]);
    return facing(turned) * turned[3 * i + axis] - facing(normals) * normals[3 * i + axis] || 0;
  };
  return { shifts, turnOf };
}

/** A placed mesh moves as its frame does, whose axes are at right angles and of one length. */
function carried(
  { frame = STILL }: Faceted,
  { frame: moved = STILL }: Faceted,
  points: Float64Array,
): LeafMoves {
  const [axes, images] = [frame, moved].map((own) =>
    own.subarray(3).map((x, at) => x - own[at % 3]),
  );
  const [size, newSize] = [axes, images].map((own) => Math.sqrt(dotAt(own, own, 0)));
  const image = (x: number, y: number, z: number, axis: number): number => {
    let sum = 0;
    for (let at = 0; at < 9; at += 3)
      sum += images[at + axis] * (x * axes[at] + y * axes[at + 1] + z * axes[at + 2]);
    return sum / size ** 2;
  };
  const shifts = points.map((x, at) => {
    const first = at - (at % 3);
    const own = image(
      points[first] - frame[0],
      points[first + 1] - frame[1],
      points[first + 2] - frame[2],
      at % 3,
    );
    return moved[at % 3] + own - x;
  });
  return {
    shifts,
    turnOf: (_, normal, axis) =>
      (size / newSize) * image(normal[0], normal[1], normal[2], axis) - normal[axis],
  };
}
