import {
  atPlace,
  type Box,
  type Field,
  field,
  formulaOf,
  InputError,
  loadShape,
  longestSide,
} from "@jumpcut/geometry/internal";
import { boxOf, missingDomain } from "./box.ts";
import type { Equation, Jump, Nonlinear, PreparedProblem, SideEquation } from "./equation.ts";
import { guardLaw, lawOf, WITH_NORMAL, WITH_U } from "./formulas.ts";
import { type Demand, guardData, guardField, type Support } from "./guard.ts";
import { derivedDemand, jumpsOf, sourceOf } from "./manufactured.ts";
import { checkExact } from "./materials.ts";
import { fieldOf, isTerm, Names } from "./names.ts";
import { rememberProblem } from "./portable.ts";
import { isPlaced, type Problem, type StateInput } from "./problem.ts";
import { parseLevelSet, placementOf } from "./shapes.ts";
import { type BySide, bySide, piecewise, type Side } from "./sides.ts";
import { sectionOf, statementOf, unusedSections } from "./statement.ts";
import { survey } from "./survey.ts";
import { beyondTwoSides } from "./two-sided.ts";

/**
 * Checks a problem and turns it into an equation, deriving from `exact` the data that is left out.
 * Throws an `InputError` with the key, and for bad data the point.
 */
export function prepare(problem: Problem): PreparedProblem {
  const beyond = beyondTwoSides(problem);
  if (beyond) {
    const { key, what } = beyond;
    const remedy = "use the grid method, without bias";
    throw new InputError(`${key}: this method cannot take ${what}; ${remedy}`, { key });
  }
  checkExact(statementOf(problem).regions);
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
export function geometryOf(problem: Problem): Geometry {
  const [{ domain, interface: shape }, key, names] = [problem, "interface", new Names(problem)];
  const box = domain && boxOf(domain);
  if (isPlaced(shape)) {
    if (!("mesh" in shape || "sdf" in shape)) {
      throw new InputError("interface must be a formula, a mesh or an sdf file here", { key });
    }
    const { scale, rotate, translate } = placementOf(shape, key, names);
    const source = { ...shape, scale, rotate, translate };
    const loaded = atPlace({ key }, () => loadShape(source, box));
    return { ...loaded, box: box ?? loaded.box };
  }
  if (!box) throw missingDomain();
  if (shape === undefined) return { box, levelSet: field(1), warnings: [] };
  const levelSet = fieldOf(parseLevelSet(shape, key, names), longestSide(box));
  return {
    box,
    levelSet: guardField(levelSet, { key, support: { box }, unbounded: true }),
    warnings: [],
  };
}

/** Makes the checked fields of a problem. */
class Reader {
  private readonly names: Names;

  constructor(
    private readonly problem: Problem,
    private readonly box: Box,
    private readonly levelSet: Field,
  ) {
    this.names = new Names(problem);
  }

  exact(): BySide<Field> | undefined {
    const { inside, outside } = bySide((side) => {
      const section = sectionOf(this.problem, side);
      const source = this.problem[section]?.exact;
      return source === undefined ? undefined : this.field(`${section}.exact`, source, side);
    });
    return inside && outside && { inside, outside };
  }

  side(side: Side, exact?: Field): SideEquation {
    const section = sectionOf(this.problem, side);
    const { mu = 1, k = 0, f, nonlinear } = this.problem[section] ?? {};
    const operator = {
      mu: this.field(`${section}.mu`, mu, side, "positive"),
      k: this.field(`${section}.k`, k, side),
      nonlinear:
        nonlinear === undefined
          ? undefined
          : this.nonlinear(`${section}.nonlinear`, nonlinear, side),
    };
    if (f !== undefined || !exact)
      return { ...operator, f: this.field(`${section}.f`, f ?? 0, side) };
    const source = sourceOf(operator, exact, longestSide(this.box));
    return { ...operator, f: guardData(source, derivedDemand(section, this.support(side))) };
  }

  jump(name: "value" | "flux", derived?: Equation["jump"]): Jump {
    const [input, key] = [this.problem.jump?.[name], `jump.${name}`];
    if (input === undefined && derived) return derived[name];
    const law = lawOf(this.names.parse(key, input ?? 0, WITH_NORMAL), WITH_NORMAL);
    const { values } = guardLaw(law, { key, support: this.support("interface") });
    return { values: (points, normals) => values({ points, normals }) };
  }

  boundary(exact?: BySide<Field>): Field {
    const { boundary } = this.problem;
    if (boundary === undefined && exact) return piecewise(this.levelSet, exact);
    return this.field("boundary", boundary ?? 0);
  }

  private support(name?: Side | "interface"): Support {
    return { box: this.box, part: name && { name, levelSet: this.levelSet } };
  }

  private field(key: string, source: StateInput, side?: Side, sign?: Demand["sign"]): Field {
    const unchecked = fieldOf(this.names.parse(key, source), longestSide(this.box));
    return guardField(unchecked, { key, support: this.support(side), sign });
  }

  private nonlinear(key: string, source: StateInput, side: Side): Nonlinear {
    const term = this.names.parse(key, source, WITH_U);
    if (!isTerm(term)) throw new InputError(`${key} must be a formula`, { key });
    const { values, slopes } = guardLaw(lawOf(term, WITH_U), { key, support: this.support(side) });
    const formula = formulaOf(term);
    return {
      values: (u, points) => values({ points, u }),
      derivatives: (u, points) => slopes?.({ points, u }) ?? new Float64Array(u.length),
      expression: (u, at) => formula({ u, x: at.at(0, 1), y: at.at(1, 1), z: at.at(2, 1) }),
    };
  }
}
