import type { Vec3 } from "@jumpcut/geometry";
import type { Loads } from "../functions/space.ts";
import type { Solved } from "../solver/solved.ts";

/** The problem whose solution says how much an error at each place matters to an output. */
export interface Adjoint extends Loads {
  /** Its values at the held nodes, and the rises of its ramps. */
  readonly values: Float64Array;
  readonly rises: number[];
}

export interface Place {
  readonly medium: number;
  readonly at: Vec3;
}

/** A number that is read off a solution on one grid. */
export interface Measurement {
  readonly value: number;
  /** The size of such a number where nothing cancels, for judging one that is about zero. */
  readonly typical: number;
  /** Each element's share of it, if it is a sum over them. */
  readonly shares?: Float64Array;
  /** For an integral or a mean, the size of what it is taken over. */
  readonly measure?: number;
  /** For the value at a point, that point; for an extreme, all that tie for it, the best first. */
  readonly places?: readonly Place[];
  /** How wrong each share may be, because the formula has a step. */
  readonly steps?: () => Float64Array;
  /** Reads it again from the polynomials as they now are, if it is the value at some point. */
  readonly atPoint?: () => number;
  /** Reads the same point of another grid. */
  readonly readOn?: (other: Solved) => number;
  /** Adds its derivative by u. The value at a point can do so for the same point of another grid. */
  readonly addTo: (adjoint: Adjoint, on?: Solved) => void;
}
