import { gunzipSync } from "fflate";
import { InputError } from "../input/error.ts";
import {
  decoding,
  labelsOf,
  type NumberType,
  shapeOf,
  spacingOf,
  type VoxelImage,
  voxelCount,
} from "./image.ts";

const MOST_HEADER_BYTES = 2 ** 20;

/** By a word in the type's name. NRRD has several spellings of each. */
const SIZES: readonly (readonly [RegExp, number])[] = [
  [/char|int8/, 1],
  [/short|int16/, 2],
  [/long ?long|int64|double/, 8],
  [/int|float/, 4],
];

/** An NRRD file that holds its own data, raw or gzipped. */
export function parseNrrd(bytes: Uint8Array): VoxelImage {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, MOST_HEADER_BYTES));
  if (!head.startsWith("NRRD"))
    throw new InputError('this is not an NRRD file: it does not start with "NRRD"');
  const blank = /\r?\n\r?\n/.exec(head);
  const fields = new Map<string, string>();
  for (const [, name, value] of head.slice(0, blank?.index).matchAll(/^([a-z ]+): (.*?)\s*$/gim))
    fields.set(name.toLowerCase().replaceAll(" ", ""), value.toLowerCase());
  if (!blank || fields.has("datafile"))
    throw new InputError("the NRRD header has no data after it; save header and data as one file");
  const numbersIn = (text = ""): number[] =>
    text
      .split(/[\s,()]+/)
      .filter(Boolean)
      .map(Number);
  const shape = shapeOf(numbersIn(fields.get("sizes")));
  const type = typeOf(fields.get("type") ?? "", fields.get("endian"));
  const directions = fields.get("spacedirections")?.match(/\([^)]*\)/g);
  const sides =
    directions?.map((vector) => Math.hypot(...numbersIn(vector))) ??
    numbersIn(fields.get("spacings"));
  const data = unpacked(
    bytes.subarray(blank.index + blank[0].length),
    fields.get("encoding"),
    voxelCount(shape) * type.bytes,
  );
  return {
    shape,
    spacing: spacingOf(sides, shape),
    labels: labelsOf(data, voxelCount(shape), type),
  };
}

function typeOf(name: string, endian?: string): NumberType {
  const [, bytes] = SIZES.find(([word]) => word.test(name)) ?? [];
  if (!bytes) throw new InputError(`the NRRD type "${name}" is no type of number`);
  if (bytes > 1 && !endian) throw new InputError("the NRRD header does not state its endian");
  const kind = /float|double/.test(name) ? "f" : name.startsWith("u") ? "u" : "i";
  return { kind, bytes, isLittleEndian: endian === "little" };
}

function unpacked(data: Uint8Array, encoding: string | undefined, length: number): Uint8Array {
  if (encoding === "raw") return data;
  if (encoding !== "gzip" && encoding !== "gz")
    throw new InputError(`the NRRD encoding must be raw or gzip, but is ${encoding ?? "missing"}`);
  return decoding("NRRD", () => gunzipSync(data, { out: new Uint8Array(length + 1) }));
}
