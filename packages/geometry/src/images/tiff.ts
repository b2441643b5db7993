import UTIF from "utif2";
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
import { stackOf } from "./tiff-description.ts";

const TAGS = {
  subfile: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  fillOrder: 266,
  description: 270,
  strips: 273,
  samples: 277,
  stripRows: 278,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tiles: 324,
  tileBytes: 325,
  format: 339,
  depth: 32997,
};
/** None, the fax codes, LZW, Deflate twice, and PackBits. JPEG would blur the labels. */
const COMPRESSIONS = [1, 2, 3, 4, 5, 8, 32946, 32773];
const KINDS: Readonly<Record<number, NumberType["kind"]>> = { 1: "u", 2: "i", 3: "f" };

function tagOf(page: UTIF.IFD, name: keyof typeof TAGS): unknown[] {
  return Array.from((page[`t${TAGS[name]}`] ?? []) as ArrayLike<unknown>);
}

const numberOf = (page: UTIF.IFD, name: keyof typeof TAGS, usual: number): number =>
  Number(tagOf(page, name)[0] ?? usual);

/** The pages of a TIFF file. Labels are the numbers as stored, whatever their colours. */
export function parseTiff(bytes: Uint8Array): VoxelImage {
  const isLittleEndian = checkDirectories(bytes);
  const { buffer } = Uint8Array.from(bytes);
  // The first bit of a subfile's type marks a thumbnail.
  const pages = decoding("TIFF", () => UTIF.decode(buffer)).filter(
    (page) => !(numberOf(page, "subfile", 0) & 1),
  );
  const [first] = pages;
  if (!first) throw new InputError("the TIFF file has no pages");
  const pixel = (["xResolution", "yResolution"] as const).map((name) => {
    const [pixels = 1, length = 1] = tagOf(first, name).flat().map(Number);
    return length / pixels;
  });
  const [width, height] = [numberOf(first, "width", 0), numberOf(first, "height", 0)];
  const stack = stackOf(String(tagOf(first, "description")[0]), pixel, width * height);
  const depth = pages.length === 1 ? (stack.pages ?? 1) : pages.length;
  const shape = shapeOf([width, height, depth]);
  if ((stack.pages ?? depth) !== depth)
    throw new InputError(`the file is truncated: it has ${depth} of its ${stack.pages} pages`);
  const spacing = stack.sides && spacingOf(stack.sides, shape);
  for (const [number, page] of pages.entries()) checkPage(page, first, number, bytes.length);
  const bits = numberOf(first, "bits", 1);
  const type = { kind: KINDS[numberOf(first, "format", 1)], bytes: bits / 8, isLittleEndian };
  if (pages.length < depth) {
    if (numberOf(first, "compression", 1) !== 1)
      throw new InputError(`the file is truncated: it has 1 of its ${depth} pages`);
    // ImageJ writes a large stack as one page, with the others' bytes right after it.
    const start = numberOf(first, "strips", 0);
    const data = bytes.subarray(start, start + voxelCount(shape) * type.bytes);
    return { shape, spacing, labels: labelsOf(data, voxelCount(shape), type) };
  }
  const area = width * height;
  const labels = new (bits > 8 ? Uint16Array : Uint8Array)(voxelCount(shape));
  // The decoder turns 16 bits round, and leaves longer numbers as they are.
  const decoded = { ...type, isLittleEndian: isLittleEndian || bits === 16 };
  pages.forEach((page, z) => {
    for (const { part, x, y } of partsOf(page)) {
      if (numberOf(page, "fillOrder", 1) === 2) turnBits(new Uint8Array(buffer), bytes, part);
      decoding("TIFF", () => UTIF.decodeImage(buffer, part));
      const { width, height, data } = part;
      const own = bits < 8 ? unpackedBits(part, bits) : labelsOf(data, width * height, decoded);
      for (let row = 0; row < Math.min(height, shape[1] - y); row++) {
        const line = own.subarray(width * row, width * row + Math.min(width, shape[0] - x));
        labels.set(line, area * z + shape[0] * (y + row) + x);
      }
    }
  });
  return { shape, spacing, labels };
}

/** The tiles of a page, or its strips as tiles of its whole width. */
function tilingOf(
  page: UTIF.IFD,
): Record<"width" | "height" | "across" | "count", number> & Record<"starts" | "sizes", number[]> {
  const isTiled = tagOf(page, "tiles").length > 0;
  const [columns, rows] = [numberOf(page, "width", 0), numberOf(page, "height", 0)];
  const [width, height] = isTiled
    ? shapeOf([numberOf(page, "tileWidth", 0), numberOf(page, "tileHeight", 0)])
    : [columns, Math.min(rows, numberOf(page, "stripRows", rows) || rows)];
  const across = Math.ceil(columns / width);
  return {
    width,
    height,
    across,
    count: across * Math.ceil(rows / height),
    starts: tagOf(page, isTiled ? "tiles" : "strips").map(Number),
    sizes: tagOf(page, isTiled ? "tileBytes" : "stripBytes").map(Number),
  };
}

/** Each as a page of its own: the decoder prints when it meets tiles, and drops a last strip that is padded. */
function partsOf(page: UTIF.IFD): { part: UTIF.IFD; x: number; y: number }[] {
  const { width, height, across, count, starts, sizes } = tilingOf(page);
  const plain = { ...page };
  for (const name of ["tiles", "tileBytes", "tileWidth", "tileHeight", "fillOrder"] as const)
    delete plain[`t${TAGS[name]}`];
  return starts.slice(0, count).map((start, i) => {
    const part = { ...plain };
    const own = { width, height, stripRows: height, strips: start, stripBytes: sizes[i] };
    for (const [name, value] of Object.entries(own))
      part[`t${TAGS[name as keyof typeof own]}`] = [value];
    return { part, x: width * (i % across), y: height * Math.floor(i / across) };
  });
}

/** Copies a part's bytes with their bits in reverse. The decoder does so only for the fax codes. */
function turnBits(to: Uint8Array, from: Uint8Array, part: UTIF.IFD): void {
  const start = numberOf(part, "strips", 0);
  for (let at = start, end = start + numberOf(part, "stripBytes", 0); at < end; at++) {
    to[at] = 0;
    for (let bit = 0; bit < 8; bit++) to[at] |= ((from[at] >> bit) & 1) << (7 - bit);
  }
}

function checkPage(page: UTIF.IFD, first: UTIF.IFD, number: number, length: number): void {
  const refuse = (fault: string): never => {
    throw new InputError(`page ${number + 1} ${fault}`);
  };
  for (const name of ["width", "height", "bits", "format"] as const) {
    const [own, usual] = [page, first].map((each) => numberOf(each, name, 1));
    if (own !== usual) refuse(`differs from the first in its ${name}: ${own} against ${usual}`);
  }
  if (numberOf(page, "samples", 1) > 1) refuse("is in colour; save one label for each pixel");
  const compression = numberOf(page, "compression", 1);
  if (!COMPRESSIONS.includes(compression))
    refuse(`has compression ${compression}; use none, LZW, Deflate, PackBits or a fax code`);
  if (numberOf(page, "depth", 1) > 1) refuse("holds a whole volume; save a page for each slice");
  const bits = numberOf(page, "bits", 1);
  if (numberOf(page, "predictor", 1) > (bits === 8 || bits === 16 ? 2 : 1))
    refuse(`has a predictor on numbers of ${bits} bits; save it without one, or in 8 or 16 bits`);
  const { count, starts, sizes } = tilingOf(page);
  if (starts.length < count) refuse(`is damaged: it has ${starts.length} of its ${count} parts`);
  if (starts.some((start, i) => !(start + sizes[i] <= length)))
    refuse("is truncated: its data lie past the end of the file");
}

/** Each row starts at a whole byte. */
function unpackedBits({ data, width, height }: UTIF.IFD, bits: number): Uint8Array {
  const pitch = Math.ceil((width * bits) / 8);
  return new Uint8Array(width * height).map((_, i) => {
    const bit = (i % width) * bits;
    return (
      (data[Math.floor(i / width) * pitch + (bit >> 3)] >> (8 - bits - (bit & 7))) & (2 ** bits - 1)
    );
  });
}

/** The decoder trusts the chain of directories, so that is walked first. It returns whether it is little-endian. */
function checkDirectories(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const order = String.fromCharCode(...bytes.subarray(0, 2));
  const isLittle = order === "II";
  const version = bytes.length >= 8 && (isLittle || order === "MM") && view.getUint16(2, isLittle);
  if (version === 43) throw new InputError("this is a BigTIFF file; save it as a plain TIFF");
  if (version !== 42) throw new InputError("this is not a TIFF file: it lacks TIFF's first bytes");
  const seen = new Set<number>();
  let values = 0;
  for (let at = view.getUint32(4, isLittle); at !== 0; ) {
    const end = at + 2 + (at + 2 <= bytes.length ? 12 * view.getUint16(at, isLittle) : 0);
    if (end + 4 > bytes.length)
      throw new InputError(`the file is truncated at page ${seen.size + 1}`);
    for (let entry = at + 2; entry < end; entry += 12)
      values += view.getUint32(entry + 4, isLittle);
    if (seen.has(at) || values > 2 * bytes.length + 1000 * seen.size)
      throw new InputError(`the TIFF file is damaged at page ${seen.size + 1}`);
    seen.add(at);
    at = view.getUint32(end, isLittle);
  }
  return isLittle;
}
