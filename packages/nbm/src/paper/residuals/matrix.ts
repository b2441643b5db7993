import { type DType, scatterAdd, type Tensor } from "@jumpcut/autodiff";
import { allocate, wrap } from "@jumpcut/autodiff/internal";
import type { Rows } from "../rows/rows.ts";

/**
 * A sparse matrix as tensors. Most rows have the same length, so that many entries of each lie in
 * a rectangle, which needs no row numbers and multiplies twice as fast. The rest are listed.
 */
export interface Matrix {
  /** Both `[rows, width]`, padded with zeros. */
  readonly columns: Tensor;
  readonly coefficients: Tensor;
  readonly rest?: {
    readonly rows: Tensor;
    readonly columns: Tensor;
    readonly coefficients: Tensor;
  };
}

export function multiply({ columns, coefficients, rest }: Matrix, vector: Tensor): Tensor {
  const products = vector.gather(columns).mul(coefficients).sum(1);
  if (!rest) return products;
  const others = vector.gather(rest.columns).mul(rest.coefficients);
  return products.add(scatterAdd(others, rest.rows, products.size));
}

/** The length of an uncut cell's row. */
const STENCIL = 7;

export function matrixOf({ starts, columns, coefficients }: Rows, dtype: DType): Matrix {
  const count = starts.length - 1;
  let short = 0;
  for (let row = 0; row < count; row++) if (starts[row + 1] - starts[row] < STENCIL) short++;
  // Short rows are those of the walls.
  const width = short > count / 2 ? 1 : STENCIL;
  let extra = 0;
  for (let row = 0; row < count; row++) extra += Math.max(0, starts[row + 1] - starts[row] - width);

  // The rectangle comes first in both arrays, and the listed entries after it.
  const size = count * width;
  const [places, values] = [new Int32Array(size + extra), allocate(dtype, size + extra)];
  const rows = new Int32Array(extra);
  for (let row = 0, listed = 0; row < count; row++) {
    for (let nth = 0; nth < starts[row + 1] - starts[row]; nth++) {
      const at = nth < width ? row * width + nth : size + listed;
      if (nth >= width) rows[listed++] = row;
      places[at] = columns[starts[row] + nth];
      values[at] = coefficients[starts[row] + nth];
    }
  }
  const rest = {
    rows: wrap(rows, { shape: [extra], dtype: "int32" }),
    columns: wrap(places.subarray(size), { shape: [extra], dtype: "int32" }),
    coefficients: wrap(values.subarray(size), { shape: [extra], dtype }),
  };
  return {
    columns: wrap(places.subarray(0, size), { shape: [count, width], dtype: "int32" }),
    coefficients: wrap(values.subarray(0, size), { shape: [count, width], dtype }),
    rest: extra > 0 ? rest : undefined,
  };
}
