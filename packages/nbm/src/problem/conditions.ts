import { COORDINATES, InputError, indicesWith, levelSetOf, pick } from "@jumpcut/geometry/internal";
import { WITH_NORMAL } from "./formulas.ts";
import type { Demand, Support } from "./guard.ts";
import type { Truth } from "./materials.ts";
import type { Condition, Datum } from "./model.ts";
import type { FluxInput, Problem, SurfaceCondition, WallCondition } from "./problem.ts";
import { visibleBody } from "./regions.ts";
import type { Setting } from "./setting.ts";

export function conditionOf(
  input: SurfaceCondition | WallCondition,
  key: string,
  support: Support,
  setting: Setting,
): Condition {
  if (input === "insulated") return { kind: input };
  if (input === "periodic") return { kind: input, offset: 0 };
  if (input === "open")
    return { kind: input, value: setting.read(0, COORDINATES, { key, support }) };
  const { names } = setting;
  const read = (
    name: string,
    value: FluxInput = 0,
    variables = WITH_NORMAL,
    sign?: Demand["sign"],
  ): Datum => setting.read(value, variables, { key: `${key}.${name}`, support, sign });
  if ("value" in input) return { kind: "value", value: read("value", input.value) };
  if ("open" in input) return { kind: "open", value: read("open", input.open, COORDINATES) };
  if ("total" in input) return { kind: "total", total: names.number(`${key}.total`, input.total) };
  if ("periodic" in input)
    return { kind: "periodic", offset: names.number(`${key}.periodic`, input.periodic) };
  const { flux, transfer, ambient } = input;
  if (transfer === undefined && ambient !== undefined) {
    const remedy = "add transfer, or hold u there with value";
    throw new InputError(`${key}.ambient has no effect alone; ${remedy}`, {
      key: `${key}.ambient`,
    });
  }
  if (transfer === undefined && flux === undefined) {
    throw new InputError(
      `${key} is empty; give it a value, a flux or a transfer, or write insulated`,
      { key },
    );
  }
  return {
    kind: "flux",
    flux: read("flux", flux, [...WITH_NORMAL, "u"]),
    transfer: read("transfer", transfer, WITH_NORMAL, "zero or more"),
    ambient: read("ambient", ambient),
  };
}

/** What holds on all walls of a problem without `walls`. */
export function boundaryOf(
  { boundary }: Problem,
  truths: readonly (Truth | undefined)[],
  setting: Setting,
): Condition {
  const key = "boundary";
  if (boundary !== undefined || !truths.some(Boolean)) {
    return {
      kind: "value",
      value: setting.read(boundary ?? 0, COORDINATES, { key, support: setting.everywhere }),
    };
  }
  const values: Datum["values"] = ({ points, material }) => {
    const merged = new Float64Array(points.length / 3);
    const owners =
      material === undefined
        ? nearestMaterials(points, truths, setting)
        : new Int32Array(merged.length).fill(material);
    for (const owner of new Set(owners)) {
      const indices = indicesWith(owners, owner);
      truths[owner]?.u.values(pick(points, indices)).forEach((value, i) => {
        merged[indices[i]] = value;
      });
    }
    return merged;
  };
  return { kind: "value", value: { key, values } };
}

/** The material that each point is in, or else the one whose level set is least. */
function nearestMaterials(
  points: Float64Array,
  truths: readonly (Truth | undefined)[],
  setting: Setting,
): Int32Array {
  const least = new Float64Array(points.length / 3).fill(Infinity);
  const owners = new Int32Array(least.length);
  truths.forEach((truth, index) => {
    if (!truth) return;
    levelSetOf(visibleBody(setting, index))
      .values(points)
      .forEach((level, i) => {
        if (level < least[i]) [least[i], owners[i]] = [level, index];
      });
  });
  return owners;
}
