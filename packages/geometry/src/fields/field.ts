import { grad, type Tensor, tensor } from "@jumpcut/autodiff";
import { type Constants, type Formula, parseFormula } from "../formula/formula.ts";
import { compileBatches, rowCount } from "./batches.ts";

/** A function of space in engine operations: `[N, 3]` points to `[N]` values. */
export type Expression = (points: Tensor) => Tensor;

/** A scalar function of space, evaluated on batches of points given as xyzxyz…. */
export interface Field {
  values(points: Float64Array): Float64Array;
  /** Three numbers for each point. */
  gradients(points: Float64Array): Float64Array;
  /** Its value, if it is known to be the same everywhere. */
  readonly constant?: number;
  /** The same function in engine operations, if it has that form. It composes with `grad`. */
  readonly expression?: Expression;
  /** @internal Whether it changes no faster than a distance, so that one value says much. */
  readonly isDistance?: boolean;
}

export type PointFunction = (x: number, y: number, z: number) => number;

/** A number, a formula in x, y and z, a plain function, or a field. */
export type FieldSource = number | string | PointFunction | Field;

export interface FieldOptions {
  readonly constants?: Constants;
  /** The size of the region of interest, which sets the step of differences. Default: 1. */
  readonly scale?: number;
}

/** Makes a field. A formula is compiled and differentiated exactly; a function, by differences. */
export function field(source: FieldSource, options: FieldOptions = {}): Field {
  if (typeof source === "object") return source;
  if (typeof source === "number") return constantField(source);
  if (typeof source === "function") return functionField(source, options.scale ?? 1);
  return formulaField(parseFormula(source, { constants: options.constants }));
}

/** The field of a formula in x, y and z. */
export function formulaField(formula: Formula): Field {
  if (formula.constant !== undefined) return constantField(formula.constant);
  return expressionField(onColumns(formula, ["x", "y", "z"]));
}

/** A formula as a function of one `[N, names.length]` tensor, whose columns are its variables. */
export function onColumns(formula: Formula, names: readonly string[]): (rows: Tensor) => Tensor {
  return (rows) => formula(Object.fromEntries(names.map((name, at) => [name, rows.at(at, 1)])));
}

/** The field of an expression, compiled on first use. */
export function expressionField(expression: Expression, threads = 1): Field {
  return {
    values: compileBatches(expression, 3, threads),
    gradients: compileBatches(gradientOf(expression), 3, threads),
    expression,
  };
}

/** `[N, 3]` points to `[N, 3]` gradients. Each value depends on its own point only. */
export function gradientOf(expression: Expression): (points: Tensor) => Tensor {
  return grad((points: Tensor) => expression(points).sum());
}

function constantField(constant: number): Field {
  return {
    values: (points) => new Float64Array(rowCount(points)).fill(constant),
    gradients: (points) => new Float64Array(points.length),
    constant,
    expression: ({ dtype, shape }) => tensor(constant, { dtype }).broadcastTo([shape[0]]),
  };
}

function functionField(at: PointFunction, scale: number): Field {
  // The cube root of the rounding error balances it against the error of a central difference.
  const step = scale * Math.cbrt(Number.EPSILON);
  return {
    values(points) {
      const values = new Float64Array(rowCount(points));
      for (let i = 0; i < values.length; i++) {
        values[i] = at(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
      }
      return values;
    },
    gradients(points) {
      const gradients = new Float64Array(3 * rowCount(points));
      for (let i = 0; i < gradients.length; i += 3) {
        const x = points[i];
        const y = points[i + 1];
        const z = points[i + 2];
        gradients[i] = (at(x + step, y, z) - at(x - step, y, z)) / (x + step - (x - step));
        gradients[i + 1] = (at(x, y + step, z) - at(x, y - step, z)) / (y + step - (y - step));
        gradients[i + 2] = (at(x, y, z + step) - at(x, y, z - step)) / (z + step - (z - step));
      }
      return gradients;
    },
  };
}
