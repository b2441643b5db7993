import {
  allOf,
  anyOf,
  type Body,
  byAxis,
  type Surface,
  substitute,
  surfacesOf,
} from "@jumpcut/geometry/internal";
import { isMaterial, type Model, type Zone } from "../../problem/model.ts";

/** What the solver tells apart: a void, or a zone of a material, within the domain or past it. */
export interface Medium {
  readonly region: number;
  /** A void has none. */
  readonly zone?: Zone;
  /** Whether it lies past an open wall. */
  readonly isOutside: boolean;
}

/** Which medium is where: the first whose body holds a point. The last body is `true`. */
export type Layout = readonly { readonly medium: number; readonly body: Body }[];

export function mediaOf(model: Model): { media: Medium[]; layout: Layout } {
  const outside = anyOf(model.walls.map((_, wall) => pastOpenWall(model, wall)));
  const media: Medium[] = [];
  const layout: Layout[number][] = [];
  const add = (medium: Medium, body: Body): void => {
    if (body !== false) layout.push({ medium: media.push(medium) - 1, body });
  };
  for (const [index, region] of [...model.regions.entries()].reverse()) {
    const zones = isMaterial(region) ? region.zones : [];
    if (zones.length === 0) add({ region: index, isOutside: false }, region.body);
    for (const zone of zones) {
      // The zones before it have taken the rest.
      const body = zone === zones.at(-1) ? region.body : allOf([region.body, zone.condition]);
      add({ region: index, zone, isOutside: true }, allOf([outside, body]));
      add({ region: index, zone, isOutside: false }, body);
    }
  }
  return { media, layout: restrict(layout, (surface) => surface) };
}

function pastOpenWall({ walls, box }: Model, wall: number): Body {
  if (walls[wall]?.kind !== "open") return false;
  const [axis, sign] = [wall >> 1, wall & 1 ? -1 : 1];
  const offset = sign * (wall & 1 ? box.max : box.min)[axis];
  return { kind: "plane", normal: byAxis((each) => (each === axis ? sign : 0)), offset };
}

/** The layout where the sides of some surfaces are known. With one layer left, it is decided. */
export function restrict(layout: Layout, sideOf: (surface: Surface) => Body): Layout {
  const layers: Layout[number][] = [];
  for (const layer of layout) {
    const body = substitute(layer.body, sideOf);
    if (body !== false) layers.push(body === layer.body ? layer : { medium: layer.medium, body });
    if (body === true) break;
  }
  return layers;
}

export function surfacesIn(layout: Layout): Set<Surface> {
  const found = new Set<Surface>();
  for (const { body } of layout) surfacesOf(body, found);
  return found;
}

/** Some surface of a layout that is not decided. */
export function firstSurface(layout: Layout): Surface {
  let body = layout[0].body as Exclude<Body, boolean>;
  while ("body" in body || "bodies" in body) {
    body = ("body" in body ? body.body : body.bodies[0]) as Exclude<Body, boolean>;
  }
  return body;
}
