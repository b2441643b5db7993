import { tensor } from "../core/create.ts";
import type { Tensor } from "../core/tensor.ts";
import { isRecord, treeLeaves, treeMap, treePaths } from "../core/tree.ts";
import { showSpec } from "../inspect/show-tensor.ts";
import { type Block, mayHaveChain, sumOf } from "./checksums.ts";
import { NUMBER_TYPES, OWN_TYPES } from "./number-types.ts";

const VERSION = 1;
const VERSION_KEY = "jumpcut.version";
const SUM_KEY = "jumpcut.sum";
/** What the first release wrote in its place. */
const CHAIN_KEY = "jumpcut.checksum";
const METADATA = "__metadata__";
/** The header's length comes first, as a little-endian 64-bit integer. */
const PREFIX = 8;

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
  const blocks = leaves.map((leaf, index) => ({
    name: names[index],
    dtype: OWN_TYPES[leaf.dtype],
    bytes: new Uint8Array(leaf.data().buffer),
  }));
  let end = 0;
  const entries = blocks.map(({ name, dtype, bytes }, index): [string, Entry] => {
    const start = end;
    end += bytes.length;
    return [name, { dtype, shape: leaves[index].shape, data_offsets: [start, end] }];
  });
  const ours = { [VERSION_KEY]: `${VERSION}`, [SUM_KEY]: sumOf(blocks) };
  const json = new TextEncoder().encode(
    JSON.stringify({ [METADATA]: { ...metadata, ...ours }, ...Object.fromEntries(entries) }),
  );
  // Spaces pad the header, so that readers which map the file find the numbers aligned.
  const dataStart = PREFIX + Math.ceil(json.length / 8) * 8;
  const bytes = new Uint8Array(dataStart + end).fill(0x20, PREFIX, dataStart);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(dataStart - PREFIX), true);
  bytes.set(json, PREFIX);
  for (const [index, [, entry]] of entries.entries()) {
    bytes.set(blocks[index].bytes, dataStart + entry.data_offsets[0]);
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
  const { [METADATA]: stated, ...entries } = header;
  const notes = stated ?? {};
  if (!isRecord(notes) || Object.values(notes).some((note) => typeof note !== "string")) {
    throw damaged("its metadata is not text");
  }
  const {
    [VERSION_KEY]: version = VERSION,
    [SUM_KEY]: sum,
    [CHAIN_KEY]: chain,
    ...metadata
  } = notes as Metadata;
  if (Number(version) !== VERSION) {
    throw new Error(`These weights have format ${version}, and this release reads ${VERSION}`);
  }
  const { named, blocks } = readTensors(entries, data);
  // Another program that converts the numbers keeps the metadata, whose checksum then means nothing.
  const isConverted = blocks.some(({ dtype }) => !Object.values(OWN_TYPES).includes(dtype));
  const isWhole = (): boolean =>
    sum !== undefined
      ? sum === sumOf(blocks)
      : chain === undefined || mayHaveChain(blocks, chain, treePaths(like));
  if (!isConverted && !isWhole()) throw damaged("its checksum does not match");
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
function readTensors(
  header: Record<string, unknown>,
  data: Uint8Array,
): { named: Map<string, Tensor>; blocks: Block[] } {
  const entries = Object.entries(header).map(([name, entry]) => {
    if (!isEntry(entry)) throw damaged(`"${name}" lacks a dtype, a shape or offsets`);
    const { dtype, shape, data_offsets } = entry;
    return { name, dtype, shape, start: data_offsets[0], end: data_offsets[1] };
  });
  const named = new Map<string, Tensor>();
  const blocks: Block[] = [];
  let position = 0;
  entries.sort((a, b) => a.start - b.start || a.end - b.end);
  for (const { name, dtype, shape, start, end } of entries) {
    const format = NUMBER_TYPES.get(dtype);
    if (!format) throw new Error(`"${name}" holds ${dtype}: convert it to F32, F64 or I32`);
    const length = shape.reduce((all, size) => all * size, format.size);
    if (start !== position || end - start !== length) {
      throw damaged(`the offsets of "${name}" do not fit its shape or its neighbours`);
    }
    if (end > data.length) throw damaged(`it ends before the end of "${name}"`);
    const bytes = data.subarray(start, end);
    const values = format.read(new Uint8Array(bytes).buffer);
    const misfit =
      format.dtype === "int32" ? values.find((value) => value !== (value | 0)) : undefined;
    if (misfit !== undefined)
      throw new Error(`"${name}" holds ${misfit}, which does not fit in int32`);
    named.set(name, tensor(values, { shape, dtype: format.dtype }));
    blocks.push({ name, dtype, bytes });
    position = end;
  }
  if (position < data.length) throw damaged("it goes on after its last tensor");
  return { named, blocks };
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
