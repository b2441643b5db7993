import { levelSetOf } from "@jumpcut/geometry/internal";
import type { Model } from "../problem/model.ts";
import { regionsAt, visibleBody } from "../problem/regions.ts";
import type { MaterialView, View } from "./view.ts";

/** A model's regions, with what is known in each of its materials. */
export function modelView(
  model: Model,
  materials: readonly (MaterialView | undefined)[],
  cells?: View["cells"],
): View {
  const regions = model.regions.map(({ name }, index) => {
    const body = visibleBody(model, index);
    return { name, body, levelSet: levelSetOf(body), material: materials[index] };
  });
  const { box, dimension } = model;
  return { box, dimension, regions, cells, regionsAt: (points) => regionsAt(model, points) };
}
