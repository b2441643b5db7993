import { grad, type Tensor } from "@jumpcut/autodiff";
import {
  COORDINATES,
  compileBatches,
  formulaOf,
  onColumns,
  pick,
  variablesIn,
} from "@jumpcut/geometry/internal";
import { type Demand, guarded } from "./guard.ts";
import type { Datum, Samples } from "./model.ts";
import { type Code, isTerm, type Parsed } from "./names.ts";
import { isField } from "./problem.ts";

export const NORMAL: readonly string[] = ["nx", "ny", "nz"];
export const WITH_U: readonly string[] = [...COORDINATES, "u"];
export const WITH_NORMAL: readonly string[] = [...COORDINATES, ...NORMAL];

/** Which of `variables` a value may depend on. A function takes u only if it names it. */
export function variablesOf(parsed: Parsed, variables: readonly string[]): ReadonlySet<string> {
  if (isTerm(parsed)) return variablesIn(parsed);
  if (isField(parsed)) return new Set(COORDINATES);
  return new Set(variables.filter((name, at) => name !== "u" || at < parsed.length));
}

/** A function of each row of a table, whose first columns are x, y and z. */
export interface RowFunction {
  values(rows: Float64Array): Float64Array;
  /** The derivatives by all columns, for each row. */
  partials(rows: Float64Array): Float64Array;
}

/** A formula is compiled on first use. */
export function rowFunctionOf(parsed: Parsed, columns: readonly string[]): RowFunction {
  const width = columns.length;
  if (isTerm(parsed)) {
    const perRow = onColumns(formulaOf(parsed), columns);
    const partials = compileBatches(
      grad((rows: Tensor) => perRow(rows).sum()),
      width,
    );
    return { values: compileBatches(perRow, width), partials };
  }
  const values = (rows: Float64Array): Float64Array =>
    isField(parsed) ? parsed.values(columnsOf(rows, width, 0, 3)) : callOnRows(parsed, rows, width);
  return { values, partials: (rows) => differences(values, rows, width) };
}

function callOnRows(code: Code, rows: Float64Array, width: number): Float64Array {
  const values = new Float64Array(rows.length / width);
  const row = Array<number>(width);
  for (let i = 0; i < values.length; i++) {
    for (let c = 0; c < width; c++) row[c] = rows[width * i + c];
    values[i] = code(...row);
  }
  return values;
}

/** Central differences, with a step to suit the largest entry of each column. */
function differences(
  values: RowFunction["values"],
  rows: Float64Array,
  width: number,
): Float64Array {
  const partials = new Float64Array(rows.length);
  for (let column = 0; column < width; column++) {
    const size = columnsOf(rows, width, column, 1).reduce(
      (most, x) => Math.max(most, Math.abs(x)),
      0,
    );
    const step = (size || 1) * Math.cbrt(Number.EPSILON);
    const [ahead, behind] = [step, -step].map((shift) =>
      values(rows.map((x, at) => (at % width === column ? x + shift : x))),
    );
    for (let i = 0; i < ahead.length; i++)
      partials[width * i + column] = (ahead[i] - behind[i]) / (2 * step);
  }
  return partials;
}

function columnsOf(rows: Float64Array, width: number, first: number, count: number): Float64Array {
  const part = new Float64Array((rows.length / width) * count);
  for (let at = first, next = 0; at < rows.length; at += width) {
    for (let c = 0; c < count; c++) part[next++] = rows[at + c];
  }
  return part;
}

/** Data before it has a name or bounds. */
export type Law = Pick<Datum, "values" | "slopes">;

/** A value as a function of samples. It is not checked. */
export function lawOf(parsed: Parsed, variables: readonly string[]): Law {
  if (typeof parsed === "number") {
    return { values: ({ points }) => new Float64Array(points.length / 3).fill(parsed) };
  }
  const uses = variablesOf(parsed, variables);
  const [hasNormal, hasU] = [NORMAL.some((name) => uses.has(name)), uses.has("u")];
  const columns = [...COORDINATES, ...(hasNormal ? NORMAL : []), ...(hasU ? ["u"] : [])];
  const width = columns.length;
  const { values, partials } = rowFunctionOf(parsed, columns);
  const rowsOf = ({ points, normals, u }: Samples): Float64Array => {
    if (width === 3) return points;
    // What is not given is NaN, which the checks then find in any value that needs it.
    const rows = new Float64Array((points.length / 3) * width).fill(Number.NaN);
    putColumns(rows, width, 0, points, 3);
    if (hasNormal && normals) putColumns(rows, width, 3, normals, 3);
    if (hasU && u) putColumns(rows, width, width - 1, u, 1);
    return rows;
  };
  return {
    values: (at) => values(rowsOf(at)),
    slopes: hasU ? (at) => columnsOf(partials(rowsOf(at)), width, width - 1, 1) : undefined,
  };
}

function putColumns(
  rows: Float64Array,
  width: number,
  first: number,
  part: Float64Array,
  count: number,
): void {
  for (let at = first, next = 0; at < rows.length; at += width) {
    for (let c = 0; c < count; c++) rows[at + c] = part[next++];
  }
}

/**
 * The law, with every value checked. That includes the values of u that a solver tries, so one
 * that may stray far should expect an `InputError`.
 */
export function guardLaw({ values, slopes }: Law, demand: Demand): Law {
  const checked = (evaluate: Law["values"], asked: Demand): Law["values"] => {
    return (at) =>
      guarded(
        at.points,
        (points, some) => evaluate(some ? { ...samplesAt(at, some), points } : at),
        asked,
        slopes && at.u,
      );
  };
  const subject = `the derivative of ${demand.key} by u`;
  return {
    values: checked(values, demand),
    slopes: slopes && checked(slopes, { ...demand, subject, sign: undefined }),
  };
}

function samplesAt({ points, normals, u, ...rest }: Samples, indices: Int32Array): Samples {
  return {
    ...rest,
    points: pick(points, indices),
    normals: normals && pick(normals, indices),
    u: u && pick(u, indices, 1),
  };
}
