import type { Data, Equation, Jump, PreparedProblem } from "./equation.ts";
import {
  type Condition,
  constantDatum,
  type Datum,
  type Material,
  type Model,
  type PosedProblem,
} from "./model.ts";
import type { Side } from "./sides.ts";

/** Two sides as two materials, for an equation that no problem states, such as a molecule's. */
export function asPosed({ equation, exact, warnings }: PreparedProblem): PosedProblem {
  return { model: modelOf(equation), exact: exact && [exact.outside, exact.inside], warnings };
}

function modelOf(equation: Equation): Model {
  const { box, levelSet, jump, boundary } = equation;
  const datum = (key: string, { values, constant }: Data): Datum => ({
    key,
    constant,
    values: ({ points }) => values(points),
  });
  const onInterface = (key: string, { values }: Jump): Datum => ({
    key,
    values: ({ points, normals = new Float64Array(points.length) }) => values(points, normals),
  });
  const material = (name: Side, body: Material["body"]): Material => {
    if (equation[name].nonlinear) throw new TypeError("a nonlinear equation must be posed");
    const [mu, k, f] = (["mu", "k", "f"] as const).map((part) =>
      datum(`${name}.${part}`, equation[name][part]),
    );
    return { name, key: name, body, zones: [{ condition: true, mu, k, f }] };
  };
  const contact = {
    key: "jump",
    between: [1, 0] as const,
    value: onInterface("jump.value", jump.value),
    flux: onInterface("jump.flux", jump.flux),
    resistance: constantDatum("jump", 0),
    isImplied: true,
  };
  return {
    box,
    dimension: 3,
    axisymmetric: false,
    regions: [material("outside", true), material("inside", { kind: "curved", levelSet })],
    contacts: [contact],
    walls: Array<Condition>(6).fill({ kind: "value", value: datum("boundary", boundary) }),
    sources: [],
    outputs: [],
  };
}
