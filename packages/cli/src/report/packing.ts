/**
 * Carries plain data into a page as base64, so no user's text is ever parsed as markup. Arrays of
 * floats are for drawing and are rounded; all else arrives exactly.
 */

/** The steps from the least to the greatest value of a packed Float64Array. */
export const LEVELS = 2 ** 12;
/** Those of a Float32Array, which holds values that only choose a colour. */
const COLOR_LEVELS = 2 ** 8;

/** Stands in the JSON for an array, which follows as integers. */
interface Placeholder {
  packedLength: number;
  scale?: [low: number, step: number];
}

/** The least and the greatest of some numbers; [Infinity, -Infinity] for none. */
export function extent(values: ArrayLike<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return [low, high];
}

function round(values: Float64Array | Float32Array): {
  codes: Int32Array;
  scale: [number, number];
} {
  const [low, high] = values.length > 0 ? extent(values) : [0, 0];
  if (!Number.isFinite(high - low)) throw new Error("Cannot draw a value that is not finite");
  const step = (high - low) / (values instanceof Float32Array ? COLOR_LEVELS : LEVELS);
  const codes = new Int32Array(values.length);
  if (step > 0) for (let i = 0; i < codes.length; i++) codes[i] = (values[i] - low) / step + 0.5;
  return { codes, scale: [low, step] };
}

/** Second differences, a byte at a time: for smooth data they are tiny, and deflate well. */
function toBytes(codes: Int32Array | Uint32Array): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(5 * codes.length);
  let [size, last, slope] = [0, 0, 0];
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    const bend = code - last - slope;
    slope = code - last;
    last = code;
    let rest = ((bend << 1) ^ (bend >> 31)) >>> 0;
    for (; rest > 127; rest >>>= 7) bytes[size++] = rest | 128;
    bytes[size++] = rest;
  }
  return bytes.subarray(0, size);
}

/** Reads back what `toBytes` wrote, one array after another. */
function codeReader(bytes: Uint8Array): (length: number) => Uint32Array {
  let position = 0;
  return (length) => {
    const codes = new Uint32Array(length);
    let [last, slope] = [0, 0];
    for (let i = 0; i < length; i++) {
      let [rest, shift] = [0, 0];
      for (; bytes[position] > 127; shift += 7) rest |= (bytes[position++] & 127) << shift;
      rest |= bytes[position++] << shift;
      slope += (rest >>> 1) ^ -(rest & 1);
      last += slope;
      codes[i] = last;
    }
    return codes;
  };
}

function through(parts: BlobPart[], stream: GenericTransformStream): Promise<ArrayBuffer> {
  return new Response(new Blob(parts).stream().pipeThrough(stream)).arrayBuffer();
}

export async function pack(data: unknown): Promise<string> {
  const arrays: Uint8Array<ArrayBuffer>[] = [];
  const json = JSON.stringify(data, (_, value: unknown) => {
    if (
      !(
        value instanceof Float64Array ||
        value instanceof Float32Array ||
        value instanceof Uint32Array
      )
    )
      return value;
    const { codes, scale } = value instanceof Uint32Array ? { codes: value } : round(value);
    arrays.push(toBytes(codes));
    return { packedLength: codes.length, scale } satisfies Placeholder;
  });
  const deflated = await through([json, "\n", ...arrays], new CompressionStream("deflate"));
  return Buffer.from(deflated).toString("base64");
}

export async function unpack<Data>(base64: string): Promise<Data> {
  const deflated = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const bytes = new Uint8Array(await through([deflated], new DecompressionStream("deflate")));
  const end = bytes.indexOf("\n".charCodeAt(0));
  const read = codeReader(bytes.subarray(end + 1));
  return JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)), (_, value) => {
    if (typeof value?.packedLength !== "number") return value;
    const { packedLength, scale }: Placeholder = value;
    const codes = read(packedLength);
    return scale ? Float64Array.from(codes, (code) => scale[0] + code * scale[1]) : codes;
  });
}
