import { Random } from "@jumpcut/autodiff";

const ROUNDS = 6;

/**
 * A random permutation of 0 … count − 1 that is computed, not stored, so that count may pass 2³¹.
 * A Feistel network permutes the smallest square that holds them all, and is applied again to any
 * result that falls outside.
 */
export function shuffle(count: number, seed: number): (index: number) => number {
  const side = Math.ceil(Math.sqrt(count));
  const random = new Random(seed);
  const keys = Int32Array.from({ length: ROUNDS }, () => random.next() * 2 ** 32);
  return (index) => {
    let value = index;
    do {
      let high = Math.floor(value / side);
      let low = value - high * side;
      for (let round = 0; round < ROUNDS; round++) {
        const mixed = (high + scramble(low ^ keys[round])) % side;
        high = low;
        low = mixed;
      }
      value = high * side + low;
    } while (value >= count);
    return value;
  };
}

/** 30 well-mixed bits. */
function scramble(word: number): number {
  const bits = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  return Math.imul(bits ^ (bits >>> 15), 0x846ca68b) >>> 2;
}
