import { tensor } from "../core/create.ts";
import type { DType } from "../core/dtype.ts";
import type { Tensor } from "../core/tensor.ts";
import { treeLeaves, treeMap, treePaths } from "../core/tree.ts";
import { showSpec } from "../inspect/show-tensor.ts";

const VERSION = 1;
const VERSION_KEY = "jumpcut.version";
const CHECKSUM_KEY = "jumpcut.checksum";
const METADATA = "__metadata__";
/** The header's length comes first, as a little-endian 64-bit integer. */
const PREFIX = 8;

const FORMATS = [
  { name: "F32", dtype: "float32", array: Float32Array },
  { name: "F64", dtype: "float64", array: Float64Array },
  { name: "I32", dtype: "int32", array: Int32Array },
] as const;

type Metadata = Record<string, string>;

interface Entry {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly data_offsets: readonly [start: number, end: number];
}

/** A tree as the bytes of a .safetensors file. Each tensor is named by its path: "0.weights". */
export function toSafetensors(tree: unknown, metadata: Metadata = {}): Uint8Array {
  const [names, leaves] = [treePaths(tree), treeLeaves(tree)];
  const clash = names.find((name, index) => name === METADATA || names.indexOf(name) < index);
  if (clash !== undefined) throw new Error(`toSafetensors: the name "${clash}" is already taken`);
  const blocks = leaves.map((leaf) => new Uint8Array(leaf.data().buffer));
  let end = 0;
  const entries = leaves.map(({ dtype, shape }, index): [string, Entry] => {
    const start = end;
    end += blocks[index].length;
    return [names[index], { dtype: formatName(dtype), shape, data_offsets: [start, end] }];
  });
  const ours = { [VERSION_KEY]: `${VERSION}`, [CHECKSUM_KEY]: checksum(blocks) };
  const json = new TextEncoder().encode(
    JSON.stringify({ [METADATA]: { ...metadata, ...ours }, ...Object.fromEntries(entries) }),
  );
  // Spaces pad the header, so that readers which map the file find the numbers aligned.
  const dataStart = PREFIX + Math.ceil(json.length / 8) * 8;
  const bytes = new Uint8Array(dataStart + end).fill(0x20, PREFIX, dataStart);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(dataStart - PREFIX), true);
  bytes.set(json, PREFIX);
  for (const [index, [, entry]] of entries.entries()) {
    bytes.set(blocks[index], dataStart + entry.data_offsets[0]);
  }
  return bytes;
}

/**
 * Reads a .safetensors file, from any program, into tensors by name. Given `like`, it gives a tree
 * of that structure instead, and checks each tensor's shape and dtype against it.
 */
export function fromSafetensors<T = Record<string, Tensor>>(
  bytes: Uint8Array,
  like?: T,
): { tensors: T; metadata: Metadata } {
  const { header, data } = split(bytes);
  const { [METADATA]: notes = {}, ...entries } = header;
  if (!isRecord(notes) || Object.values(notes).some((note) => typeof note !== "string")) {
    throw damaged("its metadata is not text");
  }
  const { [VERSION_KEY]: version = VERSION, [CHECKSUM_KEY]: sum, ...metadata } = notes as Metadata;
  if (Number(version) !== VERSION) {
    throw new Error(`These weights have format ${version}, and this release reads ${VERSION}`);
  }
  const named = readTensors(entries, data);
  if (sum !== undefined && sum !== checksum([data])) throw damaged("its checksum does not match");
  return { tensors: like ? arrange(named, like) : (Object.fromEntries(named) as T), metadata };
}

function split(bytes: Uint8Array): { header: Record<string, unknown>; data: Uint8Array } {
  if (bytes.length < PREFIX) throw damaged(`it has only ${bytes.length} bytes`);
  const length = Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true));
  if (PREFIX + length > bytes.length) throw damaged("its header is longer than the file");
  let header: unknown;
  try {
    const text = bytes.subarray(PREFIX, PREFIX + length);
    header = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(text));
  } catch {
    throw damaged("its header is not JSON");
  }
  if (!isRecord(header)) throw damaged("its header is not an object");
  return { header, data: bytes.subarray(PREFIX + length) };
}

/** The format requires the tensors to tile the data, with no gap and no overlap. */
function readTensors(header: Record<string, unknown>, data: Uint8Array): Map<string, Tensor> {
  const entries = Object.entries(header).map(([name, entry]) => {
    if (!isEntry(entry)) throw damaged(`"${name}" lacks a dtype, a shape or offsets`);
    const { dtype, shape, data_offsets } = entry;
    return { name, dtype, shape, start: data_offsets[0], end: data_offsets[1] };
  });
  const named = new Map<string, Tensor>();
  let position = 0;
  entries.sort((a, b) => a.start - b.start || a.end - b.end);
  for (const { name, dtype, shape, start, end } of entries) {
    const format = FORMATS.find((known) => known.name === dtype);
    if (!format) throw new Error(`"${name}" holds ${dtype}: convert it to F32, F64 or I32`);
    const length = shape.reduce((all, size) => all * size, format.array.BYTES_PER_ELEMENT);
    if (start !== position || end - start !== length) {
      throw damaged(`the offsets of "${name}" do not fit its shape or its neighbours`);
    }
    if (end > data.length) throw damaged(`it ends before the end of "${name}"`);
    const aligned = new Uint8Array(data.subarray(start, end));
    named.set(name, tensor(new format.array(aligned.buffer), { shape, dtype: format.dtype }));
    position = end;
  }
  if (position < data.length) throw damaged("it goes on after its last tensor");
  return named;
}

function arrange<T>(named: ReadonlyMap<string, Tensor>, like: T): T {
  const names = treePaths(like);
  const extra = [...named.keys()].find((name) => !names.includes(name));
  if (extra !== undefined) throw new Error(`The file holds "${extra}", which the tree does not`);
  const describe = (value?: Tensor): string => (value ? showSpec(value) : "missing");
  let index = 0;
  return treeMap((leaf) => {
    const name = names[index++];
    const found = named.get(name);
    if (found && describe(found) === describe(leaf)) return found;
    throw new Error(
      `"${name}" is ${describe(found)} in the file, but ${describe(leaf)} in the tree`,
    );
  }, like);
}

function formatName(dtype: DType): string {
  return FORMATS.filter((format) => format.dtype === dtype)[0].name;
}

/** 32-bit FNV-1a. Each step is a bijection, so no change to a single byte goes unseen. */
function checksum(blocks: readonly Uint8Array[]): string {
  let hash = 0x811c9dc5;
  for (const block of blocks) {
    for (let index = 0; index < block.length; index++) {
      hash = Math.imul(hash ^ block[index], 0x01000193);
    }
  }
  return (hash >>> 0).toString(16);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isEntry(value: unknown): value is Entry {
  const areCounts = (list: unknown): list is number[] =>
    Array.isArray(list) && list.every((count) => Number.isSafeInteger(count) && count >= 0);
  return (
    isRecord(value) &&
    typeof value.dtype === "string" &&
    areCounts(value.shape) &&
    areCounts(value.data_offsets) &&
    value.data_offsets.length === 2
  );
}

function damaged(reason: string): Error {
  return new Error(`Not a whole safetensors file: ${reason}`);
}
