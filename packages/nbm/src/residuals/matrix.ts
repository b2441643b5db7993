import { type DType, scatterAdd, type Tensor, tensor } from "@jumpcut/autodiff";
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
  const lengths = starts.slice(1).map((end, row) => end - starts[row]);
  const isMostlyWalls = lengths.filter((length) => length < STENCIL).length > count / 2;
  const width = isMostlyWalls ? 1 : STENCIL;
  const extra = lengths.reduce((sum, length) => sum + Math.max(0, length - width), 0);

  // The rectangle comes first in both arrays, and the listed entries after it.
  const size = count * width;
  const [places, values] = [new Int32Array(size + extra), new Float64Array(size + extra)];
  const rows = new Int32Array(extra);
  for (let row = 0, listed = 0; row < count; row++) {
    for (let nth = 0; nth < lengths[row]; nth++) {
      const at = nth < width ? row * width + nth : size + listed;
      if (nth >= width) rows[listed++] = row;
      places[at] = columns[starts[row] + nth];
      values[at] = coefficients[starts[row] + nth];
    }
  }
  const rest = {
    rows: tensor(rows),
    columns: tensor(places.subarray(size)),
    coefficients: tensor(values.subarray(size), { dtype }),
  };
  return {
    columns: tensor(places.subarray(0, size), { shape: [count, width] }),
    coefficients: tensor(values.subarray(0, size), { shape: [count, width], dtype }),
    rest: extra > 0 ? rest : undefined,
  };
}
