import type { DType } from "../core/dtype.ts";

/** A type of number in a safetensors file, and the dtype that it is read as. */
export interface NumberType {
  readonly dtype: DType;
  readonly size: number;
  /** An integer may be one that int32 does not hold. */
  read(buffer: ArrayBuffer): Float32Array | Float64Array | Int32Array;
}

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

function integers(
  Type: (new (buffer: ArrayBuffer) => ArrayLike<number | bigint>) & { BYTES_PER_ELEMENT: number },
): NumberType {
  const read = (buffer: ArrayBuffer): Float64Array => Float64Array.from(new Type(buffer), Number);
  return { dtype: "int32", size: Type.BYTES_PER_ELEMENT, read };
}

/** What we write. */
export const OWN_TYPES: Record<DType, string> = { float32: "F32", float64: "F64", int32: "I32" };

export const NUMBER_TYPES = new Map<string, NumberType>([
  ["F32", { dtype: "float32", size: 4, read: (buffer) => new Float32Array(buffer) }],
  ["F64", { dtype: "float64", size: 8, read: (buffer) => new Float64Array(buffer) }],
  ["I32", { dtype: "int32", size: 4, read: (buffer) => new Int32Array(buffer) }],
  [
    "F16",
    {
      dtype: "float32",
      size: 2,
      read: (buffer) => Float32Array.from(new Uint16Array(buffer), fromHalf),
    },
  ],
  // It is the upper half of a float32.
  [
    "BF16",
    {
      dtype: "float32",
      size: 2,
      read: (buffer) =>
        new Float32Array(Uint32Array.from(new Uint16Array(buffer), (bits) => bits << 16).buffer),
    },
  ],
  ["I64", integers(BigInt64Array)],
  ["U64", integers(BigUint64Array)],
  ["U32", integers(Uint32Array)],
  ["I16", integers(Int16Array)],
  ["U16", integers(Uint16Array)],
  ["I8", integers(Int8Array)],
  ["U8", integers(Uint8Array)],
  ["BOOL", integers(Uint8Array)],
]);
