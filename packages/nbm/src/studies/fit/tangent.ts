import { dot } from "../../grid/lists.ts";
import type { Slope } from "./slopes.ts";
import { combine, decompose, norm, type Singular } from "./vectors.ts";

/** With columns of length 1, a singular value below this is within the error of the differences. */
const FLAT = 5e-4;
/** A slope is not believed if the coarser grid's differs by more than this share of it. */
const MOST_DOUBT = 0.5;
/** An unknown with a smaller share in a flat direction takes no part in it. */
const LEAST_SHARE = 0.03;
/** No step multiplies an unknown by more. */
const MOST_FACTOR = 10;

/** The residuals as a linear function of a move, and which unknowns that function tells apart. */
export class Tangent {
  /** Those on which nothing measured depends. */
  readonly idle: number[] = [];
  /** Sets of unknowns that can change together with no effect. */
  groups: number[][] = [];
  /** Those that are moved: all but the idle ones, and one for each flat direction. */
  readonly free: number[] = [];
  /** The largest relative doubt of any slope that is not plainly flat. Finer cells would lower it. */
  doubt = 0;

  constructor(readonly slopes: readonly Slope[]) {
    for (const [k, { column, doubt }] of slopes.entries()) {
      const isClear = norm(column) > 0 && this.believes(norm(column), doubt);
      (isClear ? this.free : this.idle).push(k);
    }
    while (this.holdOne());
  }

  /** Whether an unknown is held only because its slope is not believed. */
  get hasDoubts(): boolean {
    return this.doubt > MOST_DOUBT;
  }

  isDetermined(k: number): boolean {
    return !this.idle.includes(k) && !this.groups.some((group) => group.includes(k));
  }

  /** For each unknown, how far its best value moves with each weighted datum: the pseudo-inverse. */
  gains(): Float64Array[] {
    const parts = this.partsOf(this.free);
    return this.slopes.map(({ column }, k) => {
      const place = this.free.indexOf(k);
      if (place < 0) return new Float64Array(column.length);
      return combine(
        parts.map(({ direction, size }) => direction[place] / size ** 2),
        parts.map(({ image }) => image),
      );
    });
  }

  /** Gauss and Newton's move, less any unknown that it would push past the end of its range. */
  fullMove(residuals: Float64Array): Float64Array {
    return this.within(residuals, () => true);
  }

  /** Levenberg and Marquardt's: the best move that is no longer than `radius`. */
  move(residuals: Float64Array, radius: number): Float64Array {
    const isModest = ({ scale }: Slope, by: number): boolean =>
      !scale.isLogarithmic || 1 + Math.abs(scale.unit * by) <= MOST_FACTOR;
    return this.within(
      residuals,
      (move) => norm(move) <= radius && this.slopes.every((slope, k) => isModest(slope, move[k])),
    );
  }

  /** The residuals that a move should leave. */
  after(residuals: Float64Array, move: Float64Array): Float64Array {
    return combine([1, ...move], [residuals, ...this.slopes.map(({ column }) => column)]);
  }

  private within(
    residuals: Float64Array,
    allows: (move: Float64Array) => boolean,
    free = this.free,
  ): Float64Array {
    const move = new Float64Array(this.slopes.length);
    if (free.length === 0) return move;
    const parts = this.partsOf(free);
    const loads = parts.map(({ image }) => -dot(image, residuals));
    const directions = parts.map(({ direction }) => direction);
    const least = parts[parts.length - 1].size ** 2 / 20;
    for (let damping = 0; damping < Infinity; damping = Math.max(1.2 * damping, least, 1e-300)) {
      const shares = parts.map(({ size }, j) => loads[j] / (size ** 2 + damping));
      for (const [place, by] of combine(shares, directions).entries()) move[free[place]] = by;
      if (allows(move)) break;
    }
    const open = free.filter((k) => !(this.slopes[k].limit * move[k] > 0));
    return open.length < free.length ? this.within(residuals, allows, open) : move;
  }

  private partsOf(unknowns: readonly number[]): Singular[] {
    return decompose(unknowns.map((k) => this.slopes[k].column));
  }

  private believes(size: number, doubt: Float64Array): boolean {
    const share = norm(doubt) / size;
    this.doubt = Math.max(this.doubt, share);
    return share <= MOST_DOUBT;
  }

  /** Finds a flat direction, if one is left, and holds one of its unknowns still. */
  private holdOne(): boolean {
    const own = this.free.map((k) => this.slopes[k]);
    const scaled = (part: "column" | "doubt"): Float64Array[] =>
      own.map((slope) => combine([1 / norm(slope.column)], [slope[part]]));
    const doubts = scaled("doubt");
    const flat = decompose(scaled("column")).findLast(
      ({ size, direction }) => size < FLAT || !this.believes(size, combine(direction, doubts)),
    );
    if (!flat) return false;
    const shares = flat.direction.map(Math.abs);
    const members = this.free.filter((_, place) => shares[place] > LEAST_SHARE);
    const meets = (group: number[]): boolean => group.some((k) => members.includes(k));
    const joined = new Set([...members, ...this.groups.filter(meets).flat()]);
    this.groups = [...this.groups.filter((group) => !meets(group)), [...joined]];
    const held = shares.findLastIndex((share) => share > Math.max(...shares) / 2);
    this.free.splice(held, 1);
    return true;
  }
}
