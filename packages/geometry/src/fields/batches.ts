import { jit, type Tensor } from "@jumpcut/autodiff";
import { valuesOf, wrap } from "@jumpcut/autodiff/internal";

/** Each length is compiled for itself, which takes as long as some hundred batches do. */
const BATCH = { short: 32, long: 2048 };
/** Up to so many rows go in short batches. */
const FEW_ROWS = 256;

/**
 * Compiles a function that treats each row of an `[N, width]` tensor by itself, for flat arrays of
 * any length. Batches are padded, so that only two shapes are ever traced.
 */
export function compileBatches(
  perRow: (rows: Tensor) => Tensor,
  width = 3,
  threads = 1,
): (rows: Float64Array) => Float64Array {
  const compiled = jit(perRow, { threads });
  return (rows) => {
    const count = rowCount(rows, width);
    const size = count > FEW_ROWS ? BATCH.long : BATCH.short;
    let results = new Float64Array(0);
    for (let start = 0; start < count; start += size) {
      const used = Math.min(size, count - start);
      const batch = padded(rows.subarray(start * width, (start + used) * width), size * width);
      const output = valuesOf(compiled(wrap(batch, { shape: [size, width], dtype: "float64" })));
      const outputWidth = output.length / size;
      if (start === 0) results = new Float64Array(count * outputWidth);
      results.set(output.subarray(0, used * outputWidth), start * outputWidth);
    }
    return results;
  };
}

function padded(values: Float64Array, length: number): Float64Array {
  if (values.length === length) return values;
  const longer = new Float64Array(length);
  longer.set(values);
  return longer;
}

/** How many rows a flat array holds. */
export function rowCount(rows: Float64Array, width = 3): number {
  if (rows.length % width === 0) return rows.length / width;
  throw new RangeError(`expected ${width} numbers for each point, but got ${rows.length} in all`);
}

/** The entries at `indices`, each `width` numbers long. */
export function pick(entries: Float64Array, indices: ArrayLike<number>, width = 3): Float64Array {
  const picked = new Float64Array(width * indices.length);
  for (let i = 0; i < indices.length; i++) {
    for (let c = 0; c < width; c++) picked[width * i + c] = entries[width * indices[i] + c];
  }
  return picked;
}

/** The indices at which `labels` holds `label`. */
export function indicesWith(labels: Uint8Array | Int32Array, label: number): Int32Array {
  let count = 0;
  for (let i = 0; i < labels.length; i++) if (labels[i] === label) count++;
  const indices = new Int32Array(count);
  for (let i = 0, next = 0; next < count; i++) if (labels[i] === label) indices[next++] = i;
  return indices;
}
