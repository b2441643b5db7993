import { apply, type Primitive } from "../core/apply.ts";
import { tensor } from "../core/create.ts";
import { convertInto, type DType, promote } from "../core/dtype.ts";
import { broadcastShapes, mismatch } from "../core/shape.ts";
import { type Operand, Tensor } from "../core/tensor.ts";
import type { MapFunction } from "../graph/graph.ts";
import { batchAll } from "./layout.ts";

/** The cotangent of one operand, from `g`, then all the operands, then the result. */
type Rule = (g: Tensor, ...operandsThenResult: Tensor[]) => Tensor;

function elementwise(
  fn: MapFunction,
  scalar: (a: number, b: number, c: number) => number,
  ...rules: (Rule | undefined)[]
): (...operands: Operand[]) => Tensor {
  const evaluate: Primitive["evaluate"] = ([a, b = a, c = a], out) => {
    for (let i = 0; i < out.length; i++) out[i] = scalar(a[i], b[i], c[i]);
  };
  const reverse: Primitive["reverse"] = (g, inputs, output) =>
    rules.map((rule) => rule && (() => rule(g, ...inputs, output)));
  const batch: Primitive["batch"] = (inputs, batched, size) =>
    call(...batchAll(inputs, batched, size));
  const call = (...operands: Operand[]): Tensor => {
    const inputs = align(fn, operands);
    const { shape, dtype } = inputs[0];
    return apply(inputs, {
      operation: { kind: "map", fn },
      shape,
      dtype,
      evaluate,
      reverse,
      batch,
    });
  };
  return call;
}

/** Brings operands to one shape and dtype. */
function align(operation: string, operands: readonly Operand[]): Tensor[] {
  const tensors = operands.filter((operand) => typeof operand !== "number");
  if (!tensors.every((operand) => operand instanceof Tensor)) {
    throw new TypeError(
      `${operation}: operands must be tensors or numbers; wrap arrays in tensor()`,
    );
  }
  const dtype = promote(tensors.map((operand) => operand.dtype));
  const shapes = tensors.map((operand) => operand.shape);
  const shape = broadcastShapes([[], ...shapes]);
  if (!shape) throw mismatch(operation, shapes, "do not broadcast");
  return operands.map((operand) =>
    (typeof operand === "number" ? tensor(operand, { dtype }) : cast(operand, dtype)).broadcastTo(
      shape,
    ),
  );
}

export function cast(x: Tensor, dtype: DType): Tensor {
  const from = x.dtype;
  if (from === dtype) return x;
  return apply([x], {
    operation: { kind: "cast" },
    shape: x.shape,
    dtype,
    evaluate: ([values], out) => convertInto(out, values),
    reverse: (g) => (from === "int32" || dtype === "int32" ? [] : [() => cast(g, from)]),
    batch: ([batched]) => cast(batched, dtype),
  });
}

export const add = elementwise(
  "add",
  (a, b) => a + b,
  (g) => g,
  (g) => g,
);
export const sub = elementwise(
  "sub",
  (a, b) => a - b,
  (g) => g,
  (g) => g.neg(),
);
export const mul = elementwise(
  "mul",
  (a, b) => a * b,
  (g, _, b) => g.mul(b),
  (g, a) => g.mul(a),
);
export const div = elementwise(
  "div",
  (a, b) => a / b,
  (g, _, b) => g.div(b),
  // −g·y/b, where a large b divides first and a small one last, so that nothing overflows early.
  (g, _, b, y) => {
    const isSmall = b.abs().less(1);
    return g
      .div(where(isSmall, 1, b))
      .mul(y)
      .div(where(isSmall, b, 1))
      .neg();
  },
);
export const neg = elementwise(
  "neg",
  (a) => -a,
  (g) => g.neg(),
);
export const abs = elementwise("abs", Math.abs, (g, x) => g.mul(x.sign()));
export const floor = elementwise("floor", Math.floor);
export const sqrt = elementwise("sqrt", Math.sqrt, (g, _, y) => g.div(y.mul(2)));

export const exp = elementwise("exp", Math.exp, (g, _, y) => g.mul(y));
export const expm1 = elementwise("expm1", Math.expm1, (g, _, y) => g.mul(y.add(1)));
export const log = elementwise("log", Math.log, (g, x) => g.div(x));
export const log1p = elementwise("log1p", Math.log1p, (g, x) => g.div(x.add(1)));
export const sinh = elementwise("sinh", Math.sinh, (g, x) => g.mul(x.cosh()));
export const cosh = elementwise("cosh", Math.cosh, (g, x) => g.mul(x.sinh()));
export const tanh = elementwise("tanh", Math.tanh, (g, _, y) => g.mul(sub(1, y.square())));

export const sin = elementwise("sin", Math.sin, (g, x) => g.mul(x.cos()));
export const cos = elementwise("cos", Math.cos, (g, x) => g.mul(x.sin()).neg());
export const tan = elementwise("tan", Math.tan, (g, _, y) => g.mul(y.square().add(1)));
export const asin = elementwise("asin", Math.asin, (g, x) => g.div(otherLeg(x)));
export const acos = elementwise("acos", Math.acos, (g, x) => g.div(otherLeg(x)).neg());
export const atan = elementwise("atan", Math.atan, (g, x) => overSquares(g, 1, x));
export const atan2 = elementwise(
  "atan2",
  (y, x) => Math.atan2(y, x),
  (g, y, x) => overSquares(g, x, y),
  (g, y, x) => overSquares(g, y, x).neg(),
);

/** √(1 − x²), without cancellation. */
function otherLeg(x: Tensor): Tensor {
  return sub(1, x).mul(x.add(1)).sqrt();
}

/** g·a/(a² + b²). The squares would overflow or vanish long before that, so both are scaled. */
function overSquares(g: Tensor, a: Operand, b: Tensor): Tensor {
  const largest = b.dtype === "float32" ? 2 ** 127 : 2 ** 1023;
  const scale = hold(
    b
      .abs()
      .maximum(typeof a === "number" ? a : a.abs())
      .minimum(largest),
  );
  const [p, q] = [div(a, scale), b.div(scale)];
  return g.mul(p.div(p.square().add(q.square()))).div(scale);
}

export const less = elementwise("less", (a, b) => Number(a < b));
export const lessEqual = elementwise("lessEqual", (a, b) => Number(a <= b));
export const equal = elementwise("equal", (a, b) => Number(a === b));

/** Takes `a` where `condition` is not 0, and `b` elsewhere. */
export const where: (condition: Tensor, a: Operand, b: Operand) => Tensor = elementwise(
  "where",
  (condition, a, b) => (condition !== 0 ? a : b),
  undefined,
  (g, condition) => where(condition, g, 0),
  (g, condition) => where(condition, 0, g),
);

// A tie goes to opposite operands in the two, so max(x, 0) + min(x, 0) has slope 1 at 0 as well.
export const maximum = elementwise(
  "max",
  (a, b) => Math.max(a, b),
  (g, a, b) => where(a.less(b), 0, g),
  (g, a, b) => where(a.less(b), g, 0),
);
export const minimum = elementwise(
  "min",
  (a, b) => Math.min(a, b),
  (g, a, b) => where(a.less(b), g, 0),
  (g, a, b) => where(a.less(b), 0, g),
);

const pow = elementwise(
  "pow",
  (a, b) => a ** b,
  // A negative power of a small base is huge, so there the last division waits for g.
  (g, a, b) => {
    const waits = b.less(0);
    const power = a.pow(where(waits, b, where(b, b.sub(1), 1)));
    return g
      .mul(power)
      .mul(b)
      .div(where(waits, a, 1));
  },
  (g, a, _, y) => g.mul(y).mul(where(a, a, 1).log()),
);

/** Small whole exponents become products, which vectorize. */
export function power(base: Tensor, exponent: Operand): Tensor {
  if (typeof exponent !== "number" || !Number.isInteger(exponent)) return pow(base, exponent);
  if (exponent === 0 || Math.abs(exponent) > 16) return pow(base, exponent);
  if (exponent < 0) {
    // The chain rule would pass through 1/x²ⁿ.
    const value = div(1, power(base, -exponent));
    return withSlope(value, base, (g, x, y) => g.mul(y).div(x).mul(exponent));
  }
  if (exponent === 1) return base;
  const even = power(base, exponent >> 1).square();
  return exponent % 2 === 0 ? even : even.mul(base);
}

/** `value`, as an elementwise function of x with a reverse rule of its own. */
export function withSlope(value: Tensor, x: Tensor, rule: Rule): Tensor {
  return elementwise(
    "copy",
    (a) => a,
    undefined,
    (g, _, at, y) => rule(g, at, y),
  )(value, x);
}

const hold = elementwise("copy", (a) => a);

/** The same values, through which no gradient flows. */
export function stopGradient(x: Tensor): Tensor {
  return x.dtype === "int32" ? x : hold(x);
}

export function sign(x: Tensor): Tensor {
  return where(x.greater(0), 1, where(x.less(0), -1, hold(x)));
}
