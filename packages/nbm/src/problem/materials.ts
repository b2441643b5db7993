import type { Tensor } from "@jumpcut/autodiff";
import {
  allOf,
  type Body,
  branchesOf,
  COORDINATES,
  type Field,
  InputError,
  longestSide,
  rewrite,
} from "@jumpcut/geometry/internal";
import { lawOf, variablesOf, WITH_U } from "./formulas.ts";
import { type Demand, guardData, guardField } from "./guard.ts";
import { derivedDemand, sourceOf } from "./manufactured.ts";
import type { Datum, Zone } from "./model.ts";
import { fieldOf, isTerm, type Names, type Parsed } from "./names.ts";
import { visibleBody } from "./regions.ts";
import { datumOf, type Setting } from "./setting.ts";
import { MATERIAL_KEYS, type StatedRegion } from "./statement.ts";

/** Each pair of them gets a contact. */
const MAX_WITH_EXACT = 64;

/** A material's true solution, and its μ. */
export interface Truth {
  readonly u: Field;
  readonly mu: Datum;
}

type Formulas = Readonly<Record<(typeof MATERIAL_KEYS)[number], Parsed>>;

/** A constant may be called u, and is then what μ means by it. */
export function variablesOfMu(names: Names): readonly string[] {
  return names.has("u") ? COORDINATES : WITH_U;
}

export function checkExact(regions: readonly StatedRegion[]): void {
  const materials = regions.filter(({ surface }) => !surface);
  const lacking = materials.find(({ exact }) => exact === undefined);
  if (!lacking && materials.length > MAX_WITH_EXACT) {
    const cause = `${materials.length} materials have exact, and the limit is ${MAX_WITH_EXACT}`;
    throw new InputError(`${cause}; join some with union, or leave exact out`, { key: "regions" });
  }
  if (!lacking || materials.every(({ exact }) => exact === undefined)) return;
  const key = `${lacking.key}.exact`;
  const all =
    lacking.key === lacking.name ? "on both sides or on neither" : "for every material or for none";
  throw new InputError(`${key} is missing; give exact ${all}`, { key });
}

export function materialOf(
  stated: StatedRegion,
  index: number,
  setting: Setting,
): { zones: Zone[]; truth?: Truth } {
  const { key, mu = 1, k = 0, f = 0, nonlinear = 0, exact = 0 } = stated;
  const ofMu = { key: `${key}.mu`, sign: "positive" } as const;
  const whole: Formulas = {
    mu: setting.parse(mu, variablesOfMu(setting.names), ofMu),
    k: setting.parse(k, COORDINATES, { key: `${key}.k` }),
    f: setting.parse(f, COORDINATES, { key: `${key}.f` }),
    nonlinear: setting.parse(nonlinear, WITH_U, { key: `${key}.nonlinear` }),
    exact: setting.parse(exact, COORDINATES, { key: `${key}.exact` }),
  };
  const isDerived = stated.exact !== undefined && stated.f === undefined;
  const zones = split(isDerived ? whole : { ...whole, exact: 0 }, key, setting).map(
    ({ condition, formulas }): Zone => {
      const support = setting.part("inside", () => allOf([visibleBody(setting, index), condition]));
      const datum = (
        part: keyof Formulas,
        variables: readonly string[],
        sign?: "positive",
      ): Datum => datumOf(formulas[part], variables, { key: `${key}.${part}`, support, sign });
      return {
        condition,
        mu: datum("mu", WITH_U, "positive"),
        k: datum("k", COORDINATES),
        f: isDerived
          ? derivedSource(formulas, derivedDemand(key, support), setting)
          : datum("f", COORDINATES),
        nonlinear: stated.nonlinear === undefined ? undefined : datum("nonlinear", WITH_U),
      };
    },
  );
  if (stated.exact === undefined) return { zones };
  const support = setting.part("inside", () => visibleBody(setting, index));
  const u = guardField(fieldOf(whole.exact, longestSide(setting.box)), {
    key: `${key}.exact`,
    support,
  });
  return { zones, truth: { u, mu: datumOf(whole.mu, WITH_U, { ...ofMu, support }) } };
}

function split(
  whole: Formulas,
  key: string,
  { surfaces }: Setting,
): { condition: Body; formulas: Formulas }[] {
  const terms = MATERIAL_KEYS.map((part) => (isTerm(whole[part]) ? whole[part] : 0));
  return branchesOf(terms, surfaces, key).map(({ condition, terms: branch }) => {
    const [mu, k, f, nonlinear, exact] = MATERIAL_KEYS.map((part, i) =>
      isTerm(whole[part]) ? branch[i] : whole[part],
    );
    return { condition, formulas: { mu, k, f, nonlinear, exact } };
  });
}

function derivedSource(
  { mu, k, nonlinear, exact }: Formulas,
  demand: Demand,
  { box, axisymmetric }: Setting,
): Datum {
  const size = longestSide(box);
  const u = fieldOf(exact, size);
  /** With the true solution for u. */
  const along = (parsed: Parsed): Pick<Field, "values" | "expression"> => {
    if (!variablesOf(parsed, WITH_U).has("u")) return fieldOf(parsed, size);
    if (isTerm(parsed) && isTerm(exact)) {
      return fieldOf(
        rewrite(parsed, (term) => (term === "u" ? exact : undefined)),
        size,
      );
    }
    const law = lawOf(parsed, WITH_U);
    return { values: (points) => law.values({ points, u: u.values(points) }) };
  };
  const term = along(nonlinear);
  const { expression } = term;
  const operator = {
    mu: along(mu),
    k: fieldOf(k, size),
    nonlinear: {
      values: (_: Float64Array, points: Float64Array) => term.values(points),
      expression: expression && ((_: Tensor, points: Tensor) => expression(points)),
    },
    axisymmetric,
  };
  const source = guardData(sourceOf(operator, u, size), demand);
  return { key: demand.key, values: ({ points }) => source.values(points) };
}
