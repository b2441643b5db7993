/** A tensor as a file holds it. */
export interface Block {
  readonly name: string;
  readonly dtype: string;
  readonly bytes: Uint8Array;
}

const START = 0x811c9dc5;

/** 32-bit FNV-1a. Each step is a bijection, so no change to a single byte goes unseen. */
function hashed(hash: number, bytes: Uint8Array): number {
  let next = hash;
  for (let index = 0; index < bytes.length; index++)
    next = Math.imul(next ^ bytes[index], 0x01000193);
  return next >>> 0;
}

/** The sum of a hash of each tensor with its name, so that their order does not matter. */
export function sumOf(blocks: readonly Block[]): string {
  const encoder = new TextEncoder();
  const hashes = blocks.map(({ name, bytes }) =>
    hashed(hashed(START, encoder.encode(name)), bytes),
  );
  return hashes.reduce((sum, hash) => (sum + hash) >>> 0, 0).toString(16);
}

/** Every order is tried for so many tensors, if that hashes no more bytes than this. */
const SEARCHED = { tensors: 7, bytes: 2e8 };

/**
 * Whether the blocks, in the order of the file, may have the checksum of the first release. That is one hash
 * of them all as they were first saved, and another program may since have put them in another order.
 * `names` is a guess at the first one.
 */
export function mayHaveChain(
  blocks: readonly Block[],
  checksum: string,
  names: readonly string[],
): boolean {
  const wanted = Number.parseInt(checksum, 16);
  const matches = (order: readonly Block[]): boolean =>
    order.reduce((hash, { bytes }) => hashed(hash, bytes), START) === wanted;
  const rank = new Map(names.map((name, index) => [name, index]));
  const guess = blocks.toSorted((a, b) => (rank.get(a.name) ?? 0) - (rank.get(b.name) ?? 0));
  if (matches(blocks) || matches(guess)) return true;
  const size = blocks.reduce((sum, { bytes }) => sum + bytes.length, 0);
  const work = blocks.reduce((product, _, index) => product * (index + 1), size);
  const search = (hash: number, left: readonly Block[]): boolean =>
    left.length === 0
      ? hash === wanted
      : left.some(({ bytes }, index) => search(hashed(hash, bytes), left.toSpliced(index, 1)));
  if (blocks.length <= 2 || (blocks.length <= SEARCHED.tensors && work <= SEARCHED.bytes))
    return search(START, blocks);
  // The format's own library sorts by type and name. What it has saved cannot be checked.
  return blocks.every(
    ({ name, dtype }, i) => i === 0 || dtype !== blocks[i - 1].dtype || name > blocks[i - 1].name,
  );
}
