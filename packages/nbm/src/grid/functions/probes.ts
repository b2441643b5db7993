import { type Vec3, whichContains } from "@jumpcut/geometry/internal";
import { regionsAt } from "../../problem/regions.ts";
import type { Geometry } from "../cutting/geometry.ts";
import type { Medium } from "../cutting/media.ts";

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

/** The medium at a point of the domain. */
export function mediumAt({ model, media }: Geometry, at: Vec3): number {
  const point = Float64Array.from(at);
  return mediaAt(media, regionsAt(model, point)[0], point)[0];
}
