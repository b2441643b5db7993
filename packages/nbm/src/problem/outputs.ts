import { formatPoint, InputError, pointAt } from "@jumpcut/geometry/internal";
import { rowFunctionOf, variablesOf, WITH_U } from "./formulas.ts";
import type { Boundary, Integrand, Output } from "./model.ts";
import type { Names } from "./names.ts";
import type { IntegrandInput, OutputInput, Problem } from "./problem.ts";
import { materialNamed, nameHint, type Statement } from "./statement.ts";
import { wallsByName } from "./walls.ts";

const GRADIENT = ["ux", "uy", "uz"];
const COLUMNS = [...WITH_U, ...GRADIENT, "mu"];
const REDUCTIONS = ["mean", "integral", "max", "min"] as const;

export function outputsOf(problem: Problem, statement: Statement, names: Names): Output[] {
  const boundaries = new Map<string, Boundary>();
  for (const [name, walls] of wallsByName(problem, names.dimension)) {
    if (walls.length > 0) boundaries.set(name, { walls });
  }
  for (const [name, region] of statement.indices) {
    if (statement.regions[region].surface) boundaries.set(name, { region });
  }
  const boundaryNamed = (key: string, name: string): Boundary => {
    const boundary = boundaries.get(name);
    if (boundary) return boundary;
    const cause = statement.indices.has(name)
      ? "it must name a wall or a void, not the material"
      : "there is no wall or void";
    throw new InputError(`${key}: ${cause} "${name}"${nameHint(name, [...boundaries.keys()])}`, {
      key,
    });
  };
  const outputOf = (name: string, input: OutputInput): Output => {
    const key = `outputs.${name}`;
    if ("at" in input) return { name, key, kind: "at", at: names.point(`${key}.at`, input.at) };
    if ("flow" in input)
      return { name, key, kind: "flow", through: boundaryNamed(`${key}.flow`, input.flow) };
    if (input.in !== undefined && input.on !== undefined) {
      throw new InputError(`${key}.on cannot go with in; keep one of them`, { key: `${key}.on` });
    }
    const formulas: Partial<Record<string, IntegrandInput>> = input;
    const [kind] = REDUCTIONS.filter((reduction) => reduction in input);
    return {
      name,
      key,
      kind,
      integrand: integrandOf(`${key}.${kind}`, formulas[kind] ?? 0, names),
      ...(input.in !== undefined && { in: materialNamed(statement, `${key}.in`, input.in) }),
      ...(input.on !== undefined && { on: boundaryNamed(`${key}.on`, input.on) }),
    };
  };
  return Object.entries(problem.outputs ?? {}).map(([name, input]) => outputOf(name, input));
}

function integrandOf(key: string, input: IntegrandInput, names: Names): Integrand {
  const parsed = names.parse(key, input, COLUMNS);
  const uses = variablesOf(parsed, COLUMNS);
  const { values, partials } = rowFunctionOf(parsed, COLUMNS);
  return {
    source: parsed,
    usesGradient: GRADIENT.some((name) => uses.has(name)),
    values(rows) {
      const found = values(rows);
      const bad = found.findIndex((value) => !Number.isFinite(value));
      if (bad < 0) return found;
      const row = rows.subarray(COLUMNS.length * bad);
      const place = `${formatPoint(pointAt(row, 0))}, where u = ${Number(row[3].toPrecision(6))}`;
      throw new InputError(`${key} must be finite, but is ${found[bad]} at ${place}`, { key });
    },
    // The size of a gradient has no derivative where it is zero, and there 0 is as good as any.
    partials: (rows) => partials(rows).map((slope) => (Number.isFinite(slope) ? slope : 0)),
  };
}
