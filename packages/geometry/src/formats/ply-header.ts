import type { Words } from "./words.ts";

export interface ScalarType {
  readonly size: number;
  readonly read: (view: DataView, at: number, littleEndian: boolean) => number;
}

export interface Property {
  readonly name: string;
  readonly type: ScalarType;
  /** The type of its length, if it is a list. */
  readonly lengthType?: ScalarType;
}

export interface Element {
  readonly name: string;
  readonly count: number;
  readonly properties: Property[];
}

const FORMATS = ["ascii", "binary_little_endian", "binary_big_endian"] as const;

export interface PlyHeader {
  readonly format: (typeof FORMATS)[number];
  readonly elements: readonly Element[];
}

const TYPES: readonly (ScalarType & { names: string[] })[] = [
  { names: ["char", "int8"], size: 1, read: (view, at) => view.getInt8(at) },
  { names: ["uchar", "uint8"], size: 1, read: (view, at) => view.getUint8(at) },
  { names: ["short", "int16"], size: 2, read: (view, at, little) => view.getInt16(at, little) },
  { names: ["ushort", "uint16"], size: 2, read: (view, at, little) => view.getUint16(at, little) },
  { names: ["int", "int32"], size: 4, read: (view, at, little) => view.getInt32(at, little) },
  { names: ["uint", "uint32"], size: 4, read: (view, at, little) => view.getUint32(at, little) },
  { names: ["float", "float32"], size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  {
    names: ["double", "float64"],
    size: 8,
    read: (view, at, little) => view.getFloat64(at, little),
  },
  { names: ["int64"], size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) },
];

/** Reads up to and including `end_header`. */
export function readPlyHeader(words: Words): PlyHeader {
  if (words.next().toLowerCase() !== "ply") words.fail('a PLY file must start with "ply"');
  const next = (): string => words.nextOnLine().toLowerCase();
  const typeOf = (name: string): ScalarType =>
    TYPES.find(({ names }) => names.includes(name)) ?? words.fail(`unknown type "${name}"`);
  const elements: Element[] = [];
  let format: PlyHeader["format"] | undefined;

  for (; ; words.skipLine()) {
    const keyword = words.next().toLowerCase();
    if (keyword === "") words.fail('the file is truncated: it ends before "end_header"');
    if (keyword === "end_header") break;
    if (keyword === "format") {
      const name = next();
      format = FORMATS.find((known) => known === name) ?? words.fail(`unknown format "${name}"`);
    } else if (keyword === "element") {
      const [name, count] = [next(), words.finite("the element's count", next())];
      if (!Number.isInteger(count) || count < 0) words.fail(`there cannot be ${count} of ${name}`);
      elements.push({ name, count, properties: [] });
    } else if (keyword === "property") {
      const { properties } = elements.at(-1) ?? words.fail("a property must follow an element");
      const kind = next();
      const lengthType = kind === "list" ? typeOf(next()) : undefined;
      properties.push({ lengthType, type: typeOf(lengthType ? next() : kind), name: next() });
    }
  }
  return { format: format ?? words.fail('the header has no "format" line'), elements };
}
