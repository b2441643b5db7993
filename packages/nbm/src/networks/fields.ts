import { contains, type Field, field, pick } from "@jumpcut/geometry/internal";
import type { GridSolution } from "../grid/answer.ts";
import { gridFields } from "../grid/fields.ts";
import { groupsOf } from "../grid/lists.ts";
import { isMaterial, type Model } from "../problem/model.ts";
import type { MaterialView } from "../solution/view.ts";
import { modelField, type SideModel } from "../training/models/pair.ts";
import { type Parts, partsOf, zoneOf } from "./parts.ts";
import type { Fields, Networks } from "./rows.ts";
import { sourceField } from "./sources.ts";

/** A network for each part, and what the grid found that they lack. */
export interface NetworkSolution<Network = SideModel> {
  readonly networks: readonly Network[];
  readonly correction: GridSolution;
}

/** The networks alone, and with the fields of the point sources. */
export function fieldsOf(
  parts: Parts,
  models: readonly SideModel[],
  threads: number,
): { networks: Networks; fields: Fields } {
  const networks = models.map((model, part) => {
    const centred = { ...model, frame: { ...model.frame, offset: 0 } };
    return (
      zoneOf(parts, part) && { offset: model.frame.offset, rest: modelField(centred, threads) }
    );
  });
  const fields = networks.map(
    (own, part) =>
      own && sumOfFields(sumOfFields(own.rest, field(own.offset)), sourceField(parts, part)),
  );
  return { networks, fields };
}

export function sumOfFields(first: Field, second: Field | undefined): Field {
  if (!second) return first;
  const both = (name: "values" | "gradients") => (points: Float64Array) => {
    const others = second[name](points);
    return first[name](points).map((value, at) => value + others[at]);
  };
  return { values: both("values"), gradients: both("gradients") };
}

/** The corrected networks and their error, for each of the model's own materials. */
export function networkMaterials(
  model: Model,
  solution: NetworkSolution,
  threads: number,
): (MaterialView | undefined)[] {
  const parts = partsOf(model);
  const { fields } = fieldsOf(parts, solution.networks, threads);
  const { regions, errors } = gridFields(parts, solution.correction);
  const corrected = fields.map((own, part) => own && sumOfFields(own, regions[part]));
  return model.regions.map((region, index) => {
    if (!isMaterial(region)) return undefined;
    const first = parts.origins.indexOf(index);
    const zones = region.zones.toReversed();
    const joined =
      (width: number, read: (part: number, points: Float64Array) => Float64Array | undefined) =>
      (points: Float64Array): Float64Array => {
        const inside = zones.map(({ condition }, i) => contains(i === 0 || condition, points));
        const all = new Float64Array((width * points.length) / 3);
        const groups = groupsOf(points.length / 3, (i) => inside.findLastIndex((is) => is[i]));
        for (const [zone, own] of groups) {
          read(first + zone, pick(points, own))?.forEach((value, at) => {
            all[width * own[Math.floor(at / width)] + (at % width)] = value;
          });
        }
        return all;
      };
    return {
      u: {
        values: joined(1, (part, points) => corrected[part]?.values(points)),
        gradients: joined(3, (part, points) => corrected[part]?.gradients(points)),
      },
      error: joined(1, (part, points) => errors[part]?.(points)),
    };
  });
}
