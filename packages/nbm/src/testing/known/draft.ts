import type { Box, Vec3 } from "@jumpcut/geometry/internal";
import type { Draw } from "./draw.ts";
import type { Frame } from "./frame.ts";
import type { Contact, Region, Source, Walls } from "./statement.ts";

/** What an output may be taken of. "energy" is μ|∇u|². */
export type Quantity = "u" | "ux" | "uy" | "uz" | "mu * ux" | "energy";

/** An output that a problem could ask for, with its value. */
export type Measure = { readonly value: number } & (
  | { readonly kind: "at"; readonly at: Vec3 }
  | { readonly kind: "flow"; readonly through: string }
  | {
      readonly kind: "mean" | "integral" | "max";
      readonly of: Quantity;
      readonly place?: { readonly in: string } | { readonly on: string };
    }
);

/** A problem and its answer in its frame's own lengths, before it is given units. */
export interface Draft {
  /** A few words on what it is. */
  readonly title: string;
  readonly frame: Frame;
  readonly regions: readonly Region[];
  readonly contacts?: readonly Contact[];
  readonly sources?: readonly Source[];
  readonly walls: Walls;
  /** NaN in a void. */
  readonly truth: (point: Vec3) => number;
  /** Points at which u is worth asking for. Those outside the materials are dropped. */
  readonly probes: readonly Vec3[];
  readonly measures: readonly Measure[];
  /** A box round its small parts. */
  readonly detail: Box;
  /** A box round the materials, if they leave most of the frame empty. */
  readonly extent?: Box;
  /** Whether u = 0 has a meaning, so that no constant may be added to u. */
  readonly isAbsolute?: boolean;
}

export type Family = (draw: Draw) => Draft;
