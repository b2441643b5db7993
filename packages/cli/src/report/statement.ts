/** The words at the top of a report: what was asked, and how well it was answered. */
import type { Box } from "@jumpcut/geometry";
import type { Problem, Summary } from "@jumpcut/nbm";
import { type ErrorNorms, SIDES, type Side, sectionOf } from "@jumpcut/nbm/internal";
import type { Fact, FactGroup, Headline } from "./data.ts";
import { typeset } from "./numbers.ts";

const DERIVED = "from exact";

/** 5e-6 rather than 0.000005. */
function short(value: number): string {
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5);
  return plain ? String(value) : value.toExponential().replace("e+", "e");
}

/** A value of the problem as its file has it. */
function describe(input: unknown): string {
  if (typeof input === "string") return input;
  if (typeof input === "number") return short(input);
  if (typeof input === "function") return "a function";
  const { mesh, sdf, grid } = input as {
    mesh?: unknown;
    sdf?: unknown;
    grid?: { shape: number[] };
  };
  const file = mesh ?? sdf;
  if (typeof file === "string") return file;
  return grid ? `values on a ${grid.shape.join(" × ")} grid` : "computed";
}

/** The entries that have a value. */
function facts(entries: [label: string, value: unknown][]): Fact[] {
  return entries.flatMap(([label, value]) =>
    value === undefined ? [] : [{ label, text: describe(value) }],
  );
}

function sideGroup(problem: Problem, side: Side): FactGroup {
  const { mu = 1, k, f, nonlinear, exact } = problem[sectionOf(problem, side)] ?? {};
  return {
    title: problem.interface === undefined ? "coefficients" : side,
    facts: facts([
      ["μ", mu],
      ["k", k],
      ["N(u)", nonlinear],
      ["f", f ?? (exact === undefined ? 0 : DERIVED)],
      ["exact", exact],
    ]),
  };
}

/** The problem as tables. */
export function problemGroups(problem: Problem, box: Box): FactGroup[] {
  const { interface: shape, jump, boundary, constants = {} } = problem;
  const omitted = problem[sectionOf(problem, "outside")]?.exact === undefined ? 0 : DERIVED;
  const ranges = box.min.map((low, axis) =>
    [low, box.max[axis]].map((end) => short(Number(end.toPrecision(9)))).join(", "),
  );
  const named = Object.entries(constants).map(([name, value]) => `${name} = ${value}`);
  const jumps: [string, unknown][] = [
    ["[u]", jump?.value ?? omitted],
    ["[μ ∂ₙu]", jump?.flux ?? omitted],
  ];
  return [
    {
      title: "domain",
      facts: facts([
        ["box", ranges.map((range) => `[${range}]`).join(" × ")],
        ["interface", shape ?? "none"],
        ["with", named.join(", ") || undefined],
      ]),
    },
    ...SIDES.filter((side) => side === "outside" || shape !== undefined).map((side) =>
      sideGroup(problem, side),
    ),
    {
      title: "conditions",
      facts: facts([...(shape === undefined ? [] : jumps), ["u on walls", boundary ?? omitted]]),
    },
  ];
}

export function equationText(problem: Problem): string {
  const has = (term: "k" | "nonlinear"): boolean =>
    SIDES.some((side) => problem[sectionOf(problem, side)]?.[term]);
  const terms = ["−∇·(μ∇u)", has("k") && "k u", has("nonlinear") && "N(u)"].filter(Boolean);
  const where = problem.interface === undefined ? "in a box" : "on each side of an interface";
  return `${terms.join(" + ")} = f ${where}`;
}

function errorHeadline(label: string, { rmse, max, relativeL2 }: ErrorNorms): Headline {
  return {
    label,
    text: typeset(rmse),
    note: `max ${typeset(max)} · relative ${typeset(relativeL2)}`,
  };
}

export function runHeadlines(summary: Summary): Headline[] {
  const { method, steps, seconds, parameters, estimatedError, error, adapter } = summary;
  const count = (number: number, noun: string): string =>
    `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
  const [step, parameter] = method === "grid" ? ["iteration", "node"] : ["step", "weight"];
  const notes = [count(steps, step), count(parameters, parameter), adapter];
  return [
    errorHeadline("estimated RMSE", estimatedError),
    ...(error ? [errorHeadline("true RMSE", error)] : []),
    {
      label: `${method} method`,
      text: `${seconds < 100 ? typeset(seconds) : Math.round(seconds).toLocaleString("en")} s`,
      note: notes.filter(Boolean).join(" · "),
    },
  ];
}
