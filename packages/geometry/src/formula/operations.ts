import { type Tensor, where } from "@jumpcut/autodiff";

/** An operator or function of formulas, written in engine operations. */
export interface Operation {
  /** As formulas spell it, but "neg" for a minus sign and "power" for a known exponent. */
  readonly name: string;
  readonly exponent?: number;
  /** How many operands it takes; "many" is two or more. */
  readonly arity: number | "many";
  readonly apply: (...operands: Tensor[]) => Tensor;
}

type Rule = Omit<Operation, "name">;

const fixed = (apply: Operation["apply"]): Rule => ({ arity: apply.length, apply });
const many = (apply: Operation["apply"]): Rule => ({ arity: "many", apply });

function named(rules: Readonly<Record<string, Rule>>): ReadonlyMap<string, Operation> {
  return new Map(Object.entries(rules).map(([name, rule]) => [name, { ...rule, name }]));
}

const METHODS = [
  ...(["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"] as const),
  ...(["exp", "expm1", "log", "log1p", "sqrt", "abs", "sign", "floor"] as const),
];

export const OPERATORS = named({
  neg: fixed((x) => x.neg()),
  "+": fixed((x, y) => x.add(y)),
  "-": fixed((x, y) => x.sub(y)),
  "*": fixed((x, y) => x.mul(y)),
  "/": fixed((x, y) => x.div(y)),
  "<": fixed((x, y) => x.less(y)),
  "<=": fixed((x, y) => x.lessEqual(y)),
  ">": fixed((x, y) => x.greater(y)),
  ">=": fixed((x, y) => x.greaterEqual(y)),
});

export const FUNCTIONS = named({
  ...Object.fromEntries(METHODS.map((name) => [name, fixed((x) => x[name]())])),
  ln: fixed((x) => x.log()),
  log10: fixed((x) => x.log().div(Math.LN10)),
  log2: fixed((x) => x.log().div(Math.LN2)),
  pow: fixed((x, y) => x.pow(y)),
  cbrt: fixed((x) => x.sign().mul(x.abs().pow(1 / 3))),
  atan2: fixed((y, x) => y.atan2(x)),
  asinh: fixed(asinh),
  acosh: fixed((x) => x.add(x.square().sub(1).sqrt()).log()),
  atanh: fixed((x) => x.log1p().sub(x.neg().log1p()).div(2)),
  ceil: fixed((x) => x.neg().floor().neg()),
  round: fixed((x) => x.add(0.5).floor()),
  mod: fixed((x, y) => x.sub(x.div(y).floor().mul(y))),
  min: many((...xs) => xs.reduce((a, b) => a.minimum(b))),
  max: many((...xs) => xs.reduce((a, b) => a.maximum(b))),
  hypot: many((...xs) => sum(xs.map((x) => x.square())).sqrt()),
  clamp: fixed((x, low, high) => x.maximum(low).minimum(high)),
  where: fixed((condition, a, b) => where(condition, a, b)),
});

function sum(terms: Tensor[]): Tensor {
  return terms.reduce((a, b) => a.add(b));
}

/** log(x + √(x² + 1)), in a form that does not cancel for small or negative x. */
function asinh(x: Tensor): Tensor {
  const sign = x.greaterEqual(0).mul(2).sub(1);
  const excess = x.square().div(x.square().add(1).sqrt().add(1));
  return x.mul(sign).add(excess).log1p().mul(sign);
}

/** x^n for a known n. Products are quicker than `pow`, and smooth at x ≤ 0. */
export function powerOf(exponent: number): Operation {
  return { ...powerRule(exponent), name: "power", exponent };
}

function powerRule(exponent: number): Rule {
  const byProducts = Number.isInteger(2 * exponent) && exponent !== 0 && Math.abs(exponent) <= 64;
  if (!byProducts) return fixed((x) => x.pow(exponent));
  const raise = (x: Tensor, n: number): Tensor => {
    if (n === 1) return x;
    return n % 2 === 0 ? raise(x.square(), n / 2) : raise(x, n - 1).mul(x);
  };
  return fixed((x) => {
    const size = Math.abs(exponent);
    const power = Number.isInteger(size) ? raise(x, size) : raise(x.sqrt(), 2 * size);
    return exponent > 0 ? power : power.pow(-1);
  });
}
