import type { Model } from "../problem/model.ts";
import { type BlendData, blendFields } from "./blend.ts";
import { type NetworkData, networkFields } from "./networks.ts";
import type { OutputData } from "./outputs.ts";
import type { Place, Range } from "./ranges.ts";
import type { Fields } from "./snapshot.ts";

export type FieldData =
  | { readonly networks: readonly NetworkData[] }
  | { readonly blend: BlendData };

/** All members of a family, as plain data. */
export interface FamilyData {
  readonly ranges: readonly Range[];
  /** The members that it was trained on. */
  readonly places: readonly Place[];
  readonly fields: FieldData;
  readonly outputs: readonly OutputData[];
}

/** The fields of any member, from its own model and its place. */
export function fieldReader({
  fields,
  places,
}: Pick<FamilyData, "fields" | "places">): (model: Model, place: Place) => Fields {
  return "blend" in fields ? blendFields(fields.blend, places) : networkFields(fields.networks);
}

/** The networks' weights, or the blended grids' terms. */
export function sizeOf(fields: FieldData): number {
  const arrays =
    "blend" in fields
      ? fields.blend.solutions.map(({ terms }) => terms)
      : fields.networks.flatMap(({ layers }) => layers.flatMap((own) => [own.weights, own.bias]));
  return arrays.reduce((sum, { length }) => sum + length, 0);
}
