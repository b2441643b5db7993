/** The problem in words, for the top of a report. */

import type { Box } from "@jumpcut/geometry";
import type { Problem } from "@jumpcut/nbm";
import type { SideInput } from "@jumpcut/nbm/internal";
import { SIDES, sectionOf } from "@jumpcut/nbm/internal";
import { isRecord } from "../input/yaml.ts";
import { rounded } from "../output.ts";
import type { Fact, FactGroup } from "./data.ts";
import type { FitData } from "./fit-data.ts";
import { describe, describeCondition, describeShape, short } from "./wording.ts";

const DERIVED = "from exact";

type Entry = readonly [label: string, value: unknown];

/** A table of the entries that have a value. */
function group(title: string, entries: readonly Entry[]): FactGroup {
  const facts = entries.flatMap(([label, value]): Fact[] =>
    value === undefined ? [] : [{ label, text: describe(value) }],
  );
  return { title, facts };
}

function coefficients({ mu = 1, k, f, nonlinear, exact }: SideInput): Entry[] {
  const source = f ?? (exact === undefined ? 0 : DERIVED);
  return [
    ["μ", mu],
    ["k", k],
    ["N(u)", nonlinear],
    ["f", source],
    ["exact", exact],
  ];
}

function materialsOf(problem: Problem): readonly SideInput[] {
  if (problem.regions) return problem.regions.filter((region) => region.surface === undefined);
  return SIDES.map((side) => problem[sectionOf(problem, side)] ?? {});
}

function domainGroup(problem: Problem, box: Box, fitted?: FitData["values"]): FactGroup {
  const { constants, parameters, regions, interface: shape } = problem;
  const ranges = box.min
    .map((low, axis) => [low, box.max[axis]])
    .filter(([low, high]) => high > low)
    .map((ends) => `[${ends.map((end) => short(rounded(end, 9))).join(", ")}]`);
  const named = (values: object = {}): string | undefined =>
    Object.entries(values)
      .map(([name, value]) => `${name} = ${describe(value)}`)
      .join(", ") || undefined;
  return group("domain", [
    ["box", ranges.join(" × ")],
    ["interface", regions ? undefined : shape === undefined ? "none" : describeShape(shape)],
    ["parameters", named({ ...parameters, ...fitted })],
    ["with", named(constants)],
  ]);
}

function regionGroups(problem: Problem): FactGroup[] {
  const { regions, interface: shape } = problem;
  if (!regions) {
    const sides = shape === undefined ? (["outside"] as const) : SIDES;
    return sides.map((side) =>
      group(
        shape === undefined ? "coefficients" : side,
        coefficients(problem[sectionOf(problem, side)] ?? {}),
      ),
    );
  }
  return regions.map((region) => {
    const where: Entry = [
      "shape",
      region.shape === undefined ? "the whole box" : describeShape(region.shape),
    ];
    return region.surface
      ? group(`${region.name} (void)`, [where, ["surface", describeCondition(region.surface)]])
      : group(region.name, [where, ...coefficients(region)]);
  });
}

function conditionGroups(problem: Problem): FactGroup[] {
  const { interface: shape, jump, boundary, walls, contacts = [], sources = [] } = problem;
  const omitted = materialsOf(problem).some(({ exact }) => exact !== undefined) ? DERIVED : 0;
  const jumps: Entry[] = [
    ["[u]", jump?.value ?? omitted],
    ["[μ ∂ₙu]", jump?.flux ?? omitted],
  ];
  return [
    group("conditions", [
      ...(shape === undefined ? [] : jumps),
      ["u on walls", walls ? boundary : (boundary ?? omitted)],
    ]),
    group(
      "contacts",
      contacts.map(({ between, ...terms }) => [
        between.join(" | "),
        Object.keys(terms).length > 0 ? terms : "perfect",
      ]),
    ),
    group(
      "walls",
      Object.entries(walls ?? {}).map(([wall, condition]) => [wall, describeCondition(condition)]),
    ),
    group(
      "sources",
      sources.map(({ at, strength }) => [describe(at), strength]),
    ),
  ];
}

/** The problem as tables. Parameters that were fitted show with their errors. */
export function problemGroups(problem: Problem, box: Box, fitted?: FitData["values"]): FactGroup[] {
  const groups = [
    domainGroup(problem, box, fitted),
    ...regionGroups(problem),
    ...conditionGroups(problem),
  ];
  return groups.filter(({ facts }) => facts.length > 0);
}

export function equationText(problem: Problem, dimension: 2 | 3): string {
  const materials = materialsOf(problem);
  const has = (term: "k" | "nonlinear"): boolean => materials.some((material) => material[term]);
  const terms = ["−∇·(μ∇u)", has("k") && "k u", has("nonlinear") && "N(u)"].filter(Boolean);
  const sides = problem.interface === undefined ? "in a box" : "on each side of an interface";
  const count = materials.length === 1 ? "one material" : `${materials.length} materials`;
  const plane = problem.domain?.axisymmetric ? ", about the axis x = 0" : ", in a plane";
  return `${terms.join(" + ")} = f ${problem.regions ? `in ${count}` : sides}${dimension === 2 ? plane : ""}`;
}

/** What an output asks for, such as "max of u in chip". */
export function outputText(problem: Problem, name: string): string {
  const output: unknown = problem.outputs?.[name];
  if (!isRecord(output)) return "";
  const { in: material, on, ...what } = output;
  const [[kind, subject]] = Object.entries(what);
  const lead = { at: "u at", flow: "flow in through" }[kind] ?? `${kind} of`;
  return [lead, describe(subject), material && `in ${material}`, on && `on ${on}`]
    .filter(Boolean)
    .join(" ");
}
