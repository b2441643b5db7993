import { pointAt, whichContains } from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";
import { regionsAt } from "../../problem/regions.ts";
import type { Medium } from "../cutting/media.ts";
import type { Atlas } from "./atlas.ts";

/** For points of a material, within the domain, the medium of the zone that each is in. */
export function mediaAt(
  media: readonly Medium[],
  region: number,
  points: Float64Array,
): Int32Array {
  const own = [...media.entries()].filter(([, each]) => each.region === region && !each.isOutside);
  const conditions = own.slice(0, -1).map(([, { zone }]) => zone?.condition ?? false);
  // What no other zone holds is in the last.
  return whichContains(conditions, points).map((index) => own.at(index)?.[0] ?? -1);
}

/** The element at a point of the domain, or −1. The atlas is left with the place in its cell. */
export function elementAt(
  atlas: Atlas,
  { model, media }: { readonly model: Model; readonly media: readonly Medium[] },
  at: ArrayLike<number>,
): number {
  const point = Float64Array.from(at);
  const [medium] = mediaAt(media, regionsAt(model, point)[0], point);
  const element = atlas.locate(...pointAt(point, 0), medium);
  return element < 0 ? atlas.locate(...pointAt(point, 0), -1) : element;
}
