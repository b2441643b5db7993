import { gunzipSync } from "fflate";
import { InputError } from "../input/error.ts";
import {
  decoding,
  labelsOf,
  type NumberType,
  shapeOf,
  spacingOf,
  unpadded,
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

/** An NRRD file that holds its own data, raw, gzipped or as text. */
export function parseNrrd(bytes: Uint8Array): VoxelImage {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, MOST_HEADER_BYTES));
  if (!head.startsWith("NRRD"))
    throw new InputError('this is not an NRRD file: it does not start with "NRRD"');
  if (/^NRRD\d+\r[^\n]/.test(head))
    throw new InputError("the NRRD header's lines end in carriage returns; they need line feeds");
  const blank = /\r?\n\r?\n/.exec(head);
  const fields = new Map<string, string>();
  for (const [, name, value] of head.slice(0, blank?.index).matchAll(/^([a-z ]+): (.*?)\s*$/gim))
    fields.set(name.toLowerCase().replaceAll(" ", ""), value.toLowerCase());
  if (!blank || fields.has("datafile"))
    throw new InputError("the NRRD header has no data after it; save header and data as one file");
  const sizes = numbersIn(fields.get("sizes"));
  const shape = shapeOf(sizes);
  const directions = fields.get("spacedirections")?.match(/\([^)]*\)/g);
  const sides =
    directions?.map((vector) => Math.hypot(...numbersIn(vector))) ??
    numbersIn(fields.get("spacings")).slice(Number(sizes[3] > 1));
  const data = bytes.subarray(blank.index + blank[0].length);
  const labels = labelsIn(data, voxelCount(shape), fields);
  return { shape, spacing: spacingOf(sides, shape), labels };
}

function numbersIn(text = ""): number[] {
  return text
    .split(/[\s,()]+/)
    .filter(Boolean)
    .map(Number);
}

function typeOf(name: string, endian?: string): NumberType {
  const [, bytes] = SIZES.find(([word]) => word.test(name)) ?? [];
  if (!bytes) throw new InputError(`the NRRD type "${name}" is no type of number`);
  if (bytes > 1 && !endian) throw new InputError("the NRRD header does not state its endian");
  const kind = /float|double/.test(name) ? "f" : name.startsWith("u") ? "u" : "i";
  return { kind, bytes, isLittleEndian: endian === "little" };
}

function labelsIn(
  data: Uint8Array,
  count: number,
  fields: ReadonlyMap<string, string>,
): VoxelImage["labels"] {
  const encoding = fields.get("encoding") ?? "missing";
  const skip = ["byte", "line"].find((unit) => Number(fields.get(`${unit}skip`) ?? 0) !== 0);
  if (skip) throw new InputError(`the NRRD header has a ${skip} skip; save the file without one`);
  if (/^(ascii|te?xt)$/.test(encoding)) return labelsInText(data, count);
  if (!/^(raw|gz|gzip)$/.test(encoding))
    throw new InputError(`the NRRD encoding must be raw, gzip or ascii, but is ${encoding}`);
  const type = typeOf(fields.get("type") ?? "", fields.get("endian"));
  const length = count * type.bytes;
  if (encoding === "raw") return labelsOf(unpadded(data, length), count, type);
  const out = new Uint8Array(length + 1);
  return labelsOf(
    decoding("NRRD", () => gunzipSync(data, { out })),
    count,
    type,
  );
}

function labelsInText(data: Uint8Array, count: number): VoxelImage["labels"] {
  const numbers = new Float32Array(count);
  let found = 0;
  const text = decoding("NRRD", () => new TextDecoder("latin1").decode(data));
  for (const [word] of text.matchAll(/[^\s,]+/g)) numbers[found++] = Number(word);
  if (found !== count)
    throw new InputError(`the image has ${count} voxels, but the file has ${found} numbers`);
  return labelsOf(new Uint8Array(numbers.buffer), count, {
    kind: "f",
    bytes: 4,
    isLittleEndian: true,
  });
}
