/** int32 holds indices: it can be moved about, and arithmetic turns it into a float. */
export type DType = "float32" | "float64" | "int32";

/** The types that arithmetic is done in. */
export type LaneType = Exclude<DType, "int32">;

export type Values = Float32Array | Float64Array | Int32Array;

export const ARRAYS = { float32: Float32Array, float64: Float64Array, int32: Int32Array } as const;

export function allocate(dtype: DType, length: number): Values {
  if (!Object.hasOwn(ARRAYS, dtype)) {
    throw new TypeError(`dtype must be float32, float64 or int32, but is ${dtype}`);
  }
  return new ARRAYS[dtype](length);
}

/** Fills `out` with numbers of any dtype. As int32 they round towards 0 and saturate, and NaN is 0. */
export function convertInto(out: Values, values: ArrayLike<number>): void {
  if (!(out instanceof Int32Array) || values instanceof Int32Array) out.set(values);
  else
    for (let i = 0; i < values.length; i++)
      out[i] = Math.min(Math.max(values[i], -(2 ** 31)), 2 ** 31 - 1);
}

export function bytesOf(dtype: DType): number {
  return ARRAYS[dtype].BYTES_PER_ELEMENT;
}

/** The type of arithmetic on these operands: float32 only if one has it and none has more. */
export function promote(dtypes: readonly DType[]): LaneType {
  return dtypes.includes("float32") && !dtypes.includes("float64") ? "float32" : "float64";
}
