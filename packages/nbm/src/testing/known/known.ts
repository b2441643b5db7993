import type { Box } from "@jumpcut/geometry/internal";
import type { Problem } from "../../problem/problem.ts";

/** The true u. It is NaN in a void, and a plane or axisymmetric problem ignores z. */
export type Truth = (x: number, y: number, z: number) => number;

export interface RightValue {
  readonly value: number;
  /** Absolute: how well the value itself is known, or what its standard allows. */
  readonly allowance?: number;
}

/** A problem beside its answers, none of which the problem itself gives away. */
export interface KnownProblem {
  readonly name: string;
  readonly problem: Problem;
  /** One for each of the problem's outputs. */
  readonly outputs: Readonly<Record<string, RightValue>>;
  /** Where the values come from. */
  readonly credit: string;
  readonly truth?: Truth;
  /** A box round the materials, in which to sample `truth`. A flat one has z = 0. */
  readonly extent?: Box;
  /** A box round its small parts, which even sampling would miss. */
  readonly detail?: Box;
}
