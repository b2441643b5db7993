import { apply } from "../core/apply.ts";
import { arange, type TensorData, tensor } from "../core/create.ts";
import { promote } from "../core/dtype.ts";
import { checkAxis, checkShape, mismatch, sameShape, sizeOf } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { errorOf } from "../kernels/faults.ts";
import { where } from "./elementwise.ts";
import { batchAll, moveAxis } from "./layout.ts";

/** Positions from 0. Fractions are rounded down. */
export type Indices = Tensor | TensorData;

/** A gather of less than this share of a table leaves its gradient to be placed with others like it. */
const FEW_ROWS = 1 / 8;

function checked(index: number, length: number): number {
  if (index >= 0 && index < length) return index;
  throw errorOf(length);
}

function asIndices(indices: Indices): Tensor {
  const given = indices instanceof Tensor ? indices : tensor(indices);
  if (given.dtype === "int32") return given;
  // A cast alone would turn NaN, −0.5 and 2³² into a valid 0.
  return where(given.abs().less(2 ** 31), given.floor(), -1).astype("int32");
}

/** Indices into tables of `length` rows laid end to end. One that is out of range stays so. */
function endToEnd(indices: Tensor, length: number): Tensor {
  const shape = indices.shape.map((size, axis) => (axis === 0 ? size : 1));
  const starts = arange(shape[0]).mul(length).reshape(shape);
  return where(indices.greaterEqual(0).mul(indices.less(length)), indices.add(starts), -1);
}

export function gather(x: Tensor, positions: Indices, along = 0): Tensor {
  const axis = checkAxis("gather", along, x.shape);
  const indices = asIndices(positions);
  if (axis > 0)
    return moveAxis(gather(moveAxis(x, axis, 0), indices), indices.shape.length, 0, axis);
  const [length, ...rest] = x.shape;
  if (length === 0 && indices.size > 0) throw errorOf(length);
  const width = sizeOf(rest);
  return apply([x, indices], {
    operation: { kind: "gather" },
    shape: [...indices.shape, ...rest],
    dtype: x.dtype,
    evaluate: ([table, rows], out) => {
      for (let i = 0; i < rows.length; i++) {
        const start = checked(rows[i], length) * width;
        for (let j = 0; j < width; j++) out[i * width + j] = table[start + j];
      }
    },
    reverse: (g, [, rows]) => [
      () => (rows.size < FEW_ROWS * length ? { values: g, rows } : scatterAdd(g, rows, length)),
    ],
    batch: ([table, rows], batched, size) => {
      if (!batched[0]) return gather(table, rows);
      if (!batched[1]) return gather(table, rows, 1);
      return gather(table.reshape([size * length, ...rest]), endToEnd(rows, length));
    },
  });
}

/** The transpose of `gather`: `length` rows of zeros, with each update added at its index. */
export function scatterAdd(updates: Tensor, positions: Indices, length: number): Tensor {
  const indices = asIndices(positions);
  checkShape("scatterAdd", [length]);
  if (!sameShape(updates.shape.slice(0, indices.shape.length), indices.shape)) {
    throw mismatch("scatterAdd", [updates.shape, indices.shape], "must start alike");
  }
  if (length === 0 && indices.size > 0) throw errorOf(length);
  const rest = updates.shape.slice(indices.shape.length);
  const width = sizeOf(rest);
  const dtype = promote([updates.dtype]);
  return apply([updates.astype(dtype), indices], {
    operation: { kind: "scatter" },
    shape: [length, ...rest],
    dtype,
    work: updates.size,
    evaluate: ([values, rows], out) => {
      for (let i = 0; i < rows.length; i++) {
        const start = checked(rows[i], length) * width;
        for (let j = 0; j < width; j++) out[start + j] += values[i * width + j];
      }
    },
    reverse: (g, [, rows]) => [() => gather(g, rows)],
    batch: (inputs, batched, size) => {
      const [values, rows] = batchAll(inputs, batched, size);
      return scatterAdd(values, endToEnd(rows, length), size * length).reshape([
        size,
        length,
        ...rest,
      ]);
    },
  });
}
