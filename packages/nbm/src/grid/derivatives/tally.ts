import { InputError } from "@jumpcut/geometry";
import type { Model, Zone } from "../../problem/model.ts";
import type { Reading } from "../adapt/stage.ts";
import { type Medium, mediaOf } from "../cutting/media.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { polynomialsOf } from "../functions/space.ts";
import type { Dual } from "./duals.ts";

/** The problem, or the problem with one parameter changed a little. */
export interface Variant {
  readonly model: Model;
  readonly media: readonly Medium[];
}

export function variantOf(model: Model): Variant {
  return { model, media: mediaOf(model).media };
}

export function zoneOf({ media }: Variant, medium: number): Zone {
  return media[medium].zone as Zone;
}

/**
 * How each output changes from the problem to each variant, on one grid. That is the change of the
 * Lagrangian, output + weak form(u, z), while u and z stay as they are.
 */
export class Tally {
  /** By variant and dual. It is NaN where there is no derivative. */
  readonly changes: Float64Array[];
  /** The same sums, without their terms' signs. */
  readonly gross: Float64Array[];
  /** Those of the elements themselves, which are what the weak form balances. */
  readonly u: Polynomials;
  readonly base: Variant;

  constructor(
    readonly on: Reading,
    readonly duals: readonly Dual[],
    readonly variants: readonly Variant[],
  ) {
    this.changes = variants.map(() => new Float64Array(duals.length));
    this.gross = variants.map(() => new Float64Array(duals.length));
    this.u = polynomialsOf(on.grid, on.u);
    this.base = on.grid.mesh.geometry;
  }

  add(variant: number, dual: number, term: number): void {
    this.changes[variant][dual] += term;
    this.gross[variant][dual] += Math.abs(term);
  }

  giveUp(variant: number): void {
    this.changes[variant].fill(Number.NaN);
  }

  /** Visits the variants. One whose data turn out to be invalid is given up. */
  forEachVariant(visit: (variant: Variant, index: number) => void): void {
    this.variants.forEach((variant, index) => {
      if (this.changes[index].every(Number.isNaN)) return;
      try {
        visit(variant, index);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.giveUp(index);
      }
    });
  }
}
