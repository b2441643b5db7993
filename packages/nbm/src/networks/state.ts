import { pick } from "@jumpcut/geometry/internal";
import type { Side } from "../problem/sides.ts";
import type { StoredFit } from "../training/levenberg.ts";
import type { StoredModel } from "../training/models/pair.ts";
import type { Stored } from "../training/trainer.ts";
import type { Sizes } from "./growth.ts";
import type { Size } from "./models.ts";
import { type Parts, sideOf } from "./parts.ts";
import { byMaterial } from "./places.ts";
import type { PointSets } from "./sampler.ts";

/** What a checkpoint keeps of the networks. */
export type NetworkState = {
  readonly fit: StoredFit;
  readonly sizes: Sizes;
  readonly points: PointSets;
  /** The loss after the first step of this round, and after the last step. */
  readonly opening: number;
  readonly latest: number;
  /** The relative error over the root of the loss, once that has been measured. */
  readonly ratio?: number;
};

/** The first release had a network for each side. */
type TwoSidedState = Pick<NetworkState, "opening" | "latest"> & {
  readonly fit: StoredFit<Readonly<Record<Side, StoredModel>>>;
  readonly sizes: Readonly<Record<Side, Omit<Size, "degree">>>;
  readonly points: Readonly<Record<Side | "walls" | "interface", Float64Array>>;
};

export function isTwoSided(state: Stored): boolean {
  return "outside" in Object(Object(state).points);
}

/** The settings were checked against the checkpoint's, so it is these networks' own. */
export function stateOf(parts: Parts, state: Stored): NetworkState | undefined {
  if (!isTwoSided(state)) return state as NetworkState | undefined;
  const { fit, sizes, points, ...rest } = state as TwoSidedState;
  const sides = parts.regions.map((_, part) => sideOf(parts, part));
  const bulk = sides.map((side, part) =>
    pick(points[side], new Map(byMaterial(parts, points[side])).get(part) ?? []),
  );
  return {
    ...rest,
    fit: { ...fit, models: sides.map((side) => fit.models[side]) },
    sizes: sides.map((side) => ({ ...sizes[side], degree: 0 })),
    points: { bulk, walls: points.walls, interface: points.interface },
  };
}
