import type { Vec3 } from "@jumpcut/geometry";
import type { Side } from "../problem/sides.ts";

/** The equation Σ weight · u(point) = target. */
export interface StencilRow {
  readonly terms: readonly {
    readonly point: Vec3;
    readonly weight: number;
    /** Whose network to evaluate. Unless told, that of the side on which the point lies. */
    readonly side?: Side;
  }[];
  readonly target: number;
}

/**
 * A discretization of your own. It is asked for the row of every cell off the walls, and keeps the
 * built-in row by returning undefined. `cut` says that the interface passes through the cell.
 */
export type Stencil = (cell: {
  readonly centre: Vec3;
  readonly size: Vec3;
  readonly side: Side;
  readonly cut: boolean;
}) => StencilRow | undefined;
