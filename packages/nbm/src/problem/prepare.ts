import {
  atPlace,
  type Box,
  byAxis,
  type Field,
  field,
  InputError,
  loadShape,
  longestSide,
  parseFormula,
} from "@jumpcut/geometry/internal";
import type { Equation, Jump, PreparedProblem, SideEquation } from "./equation.ts";
import { jumpOf, nonlinearOf } from "./formulas.ts";
import { guardData, guardField, guardJump, type Region } from "./guard.ts";
import { jumpsOf, sourceOf } from "./manufactured.ts";
import { rememberProblem } from "./portable.ts";
import type { FieldInput, Problem } from "./problem.ts";
import { isField, parseProblem } from "./schema.ts";
import { type BySide, bySide, piecewise, type Side } from "./sides.ts";
import { survey } from "./survey.ts";

/**
 * Checks a problem and turns it into an equation, deriving from `exact` the data that is left out.
 * Throws an `InputError` with the key, and for bad data the point.
 */
export function prepare(input: Problem): PreparedProblem {
  const problem = parseProblem(input);
  parseFormula("0", { constants: problem.constants }); // A bad constant is refused even if unused.
  // A mesh takes seconds to read, so the formulas are parsed first, on any box.
  equationOf(problem, { min: [0, 0, 0], max: [1, 1, 1] }, field(1));
  const { box, levelSet, warnings } = geometryOf(problem);
  const { equation, exact } = equationOf(problem, box, levelSet);
  rememberProblem(equation, problem);
  return {
    equation,
    exact,
    warnings: [...warnings, ...unusedSections(problem), ...survey(equation, exact)],
  };
}

/** Parses the fields, and evaluates none of them. */
function equationOf(
  problem: Problem,
  box: Box,
  levelSet: Field,
): Omit<PreparedProblem, "warnings"> {
  const reader = new Reader(problem, box, levelSet);
  const exact = reader.exact();
  const sides = bySide((side) => reader.side(side, exact?.[side]));
  const derived = exact && jumpsOf(sides, exact);
  const jump = { value: reader.jump("value", derived), flux: reader.jump("flux", derived) };
  return { equation: { box, levelSet, ...sides, jump, boundary: reader.boundary(exact) }, exact };
}

interface Geometry {
  readonly box: Box;
  readonly levelSet: Field;
  readonly warnings: readonly string[];
}

/** The box and the level set of a checked problem. */
export function geometryOf({ domain, interface: shape, constants }: Problem): Geometry {
  const box = domain && boxOf(domain);
  if (typeof shape === "object" && !isField(shape)) {
    const loaded = atPlace({ key: "interface" }, () => loadShape(shape, box));
    return { ...loaded, box: box ?? loaded.box };
  }
  if (!box) {
    const example = "domain: { min: [-1, -1, -1], max: [1, 1, 1] }";
    throw new InputError(`domain is missing; add a box such as "${example}"`, { key: "domain" });
  }
  if (shape === undefined) return { box, levelSet: field(1), warnings: [] };
  const key = "interface";
  const levelSet = atPlace({ key }, () => field(shape, { constants, scale: longestSide(box) }));
  if (levelSet.constant !== undefined && typeof shape === "string") {
    throw new InputError("interface must depend on x, y or z; leave it out if there is none", {
      key,
    });
  }
  return {
    box,
    levelSet: guardField(levelSet, { key, region: { box }, unbounded: true }),
    warnings: [],
  };
}

/** Rounding of coordinates must stay far below the size of the box. */
const SMALLEST_SHARE = 1e-8;

function boxOf({ min, max }: NonNullable<Problem["domain"]>): Box {
  [..."xyz"].forEach((name, axis) => {
    const [low, high] = [min[axis], max[axis]];
    const found = `but ${name} runs from ${low} to ${high}`;
    if (!(high > low && high - low < Infinity)) {
      throw new InputError(`domain.max must be above domain.min, ${found}`, { key: "domain.max" });
    }
    if (high - low < SMALLEST_SHARE * Math.abs(high)) {
      const cause = `the domain must be at least ${SMALLEST_SHARE} of its distance from the origin`;
      throw new InputError(`${cause}, ${found}; shift the coordinates`, { key: "domain" });
    }
  });
  return { min: byAxis((axis) => min[axis]), max: byAxis((axis) => max[axis]) };
}

function unusedSections({ interface: shape, inside, outside, jump }: Problem): string[] {
  if (shape !== undefined) return [];
  const unused = [inside && outside ? ["inside"] : [], jump ? ["jump"] : []].flat();
  return unused.map((key) => `${key} has no effect, because there is no interface`);
}

/** Where a side's data stand. Without an interface there is one material, under either name. */
export function sectionOf(problem: Problem, side: Side): Side {
  if (problem.interface !== undefined) return side;
  return problem.inside && !problem.outside ? "inside" : "outside";
}

/** Of the box. It balances the rounding in a difference of differences against its truncation. */
const DIFFERENCE_STEP = 1e-4;

/** Makes the checked fields of a problem. */
class Reader {
  constructor(
    private readonly problem: Problem,
    private readonly box: Box,
    private readonly levelSet: Field,
  ) {}

  exact(): BySide<Field> | undefined {
    const sources = bySide((side) => this.problem[sectionOf(this.problem, side)]?.exact);
    if (sources.inside === undefined && sources.outside === undefined) return undefined;
    return bySide((side) => {
      const [source, key] = [sources[side], `${sectionOf(this.problem, side)}.exact`];
      if (source !== undefined) return this.field(key, source, side);
      throw new InputError(`${key} is missing; give exact on both sides or on neither`, { key });
    });
  }

  side(side: Side, exact?: Field): SideEquation {
    const section = sectionOf(this.problem, side);
    const { mu = 1, k = 0, f, nonlinear } = this.problem[section] ?? {};
    const demand = { key: `${section}.nonlinear`, region: this.region(side) };
    const operator = {
      mu: this.field(`${section}.mu`, mu, side, true),
      k: this.field(`${section}.k`, k, side),
      nonlinear:
        nonlinear === undefined
          ? undefined
          : nonlinearOf(nonlinear, this.problem.constants, demand),
    };
    if (f !== undefined || !exact)
      return { ...operator, f: this.field(`${section}.f`, f ?? 0, side) };
    const source = sourceOf(operator, exact, DIFFERENCE_STEP * longestSide(this.box));
    const key = `${section}.exact`;
    return {
      ...operator,
      f: guardData(source, { ...demand, key, subject: `the f derived from ${key}` }),
    };
  }

  jump(name: "value" | "flux", derived?: Equation["jump"]): Jump {
    const [input, key] = [this.problem.jump?.[name], `jump.${name}`];
    if (input === undefined && derived) return derived[name];
    const jump = atPlace({ key }, () => jumpOf(input ?? 0, this.problem.constants));
    return guardJump(jump, { key, region: this.region("interface") });
  }

  boundary(exact?: BySide<Field>): Field {
    const { boundary } = this.problem;
    if (boundary === undefined && exact) return piecewise(this.levelSet, exact);
    return this.field("boundary", boundary ?? 0);
  }

  private region(name?: Side | "interface"): Region {
    return { box: this.box, part: name && { name, levelSet: this.levelSet } };
  }

  private field(key: string, source: FieldInput, side?: Side, positive = false): Field {
    const options = { constants: this.problem.constants, scale: longestSide(this.box) };
    const unchecked = atPlace({ key }, () => field(source, options));
    return guardField(unchecked, { key, region: this.region(side), positive });
  }
}
