import { openScopes, type Scope } from "../core/apply.ts";
import { tensor } from "../core/create.ts";
import type { DType } from "../core/dtype.ts";
import { checkOptions } from "../core/options.ts";
import { checkShape, sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";

export interface NormalOptions {
  readonly mean?: number;
  readonly deviation?: number;
  readonly dtype?: DType;
}

export interface UniformOptions {
  readonly min?: number;
  readonly max?: number;
  readonly dtype?: DType;
}

export const NORMAL_OPTIONS = ["mean", "deviation", "dtype"];
export const UNIFORM_OPTIONS = ["min", "max", "dtype"];

/** These call their function anew each time. The other transforms repeat what they traced once. */
const CALLED_ANEW = ["grad", "vjp", "jvp", "showGraph"];

const rotate = (bits: number, by: number): number => (bits << by) | (bits >>> (32 - by));

/** MurmurHash3's finalizer: a bijection under which near seeds give unrelated words. */
function scramble(word: number): number {
  let bits = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** The upper word of a seed. */
export function highWordOf(seed: number): number {
  if (!Number.isSafeInteger(seed)) throw new RangeError(`A seed must be an integer, not ${seed}`);
  return Math.floor(seed / 2 ** 32);
}

function wordsOfSeed(seed: number): Uint32Array {
  const high = highWordOf(seed);
  return Uint32Array.from([1, 2, 3, 4], (index) =>
    scramble(scramble(seed + Math.imul(index, 0x9e3779b9)) ^ high),
  );
}

function wordsOfState(state: readonly number[]): Uint32Array {
  if (state.length !== 4 || state.some((word) => word >>> 0 !== word) || !state.some(Boolean)) {
    throw new RangeError("A random state is four 32-bit words, not all zero, as state() returns");
  }
  return Uint32Array.from(state);
}

/** A seeded stream of random numbers: Blackman and Vigna's xoshiro128**. */
export class Random {
  readonly #words: Uint32Array;
  /** A stream that starts inside a function gives the same numbers at each call in any case. */
  readonly #bornIn: readonly Scope[] = [...openScopes()];

  /** Starts from a seed, or goes on from a stored `state()`. */
  constructor(seed: number | readonly number[]) {
    this.#words = typeof seed === "number" ? wordsOfSeed(seed) : wordsOfState(seed);
  }

  /** Plain numbers from which `new Random` continues this very stream. */
  state(): number[] {
    return [...this.#words];
  }

  /** A number in [0, 1), with 53 random bits. */
  next(): number {
    for (const scope of openScopes()) {
      if (CALLED_ANEW.includes(scope.transform) || this.#bornIn.includes(scope)) continue;
      throw new Error(
        `A Random would give the same numbers every time inside ${scope.transform}, which traces once. ` +
          "Draw them outside, or pass a key from randomKey to randomUniform or randomNormal.",
      );
    }
    return ((this.#word() >>> 5) * 2 ** 26 + (this.#word() >>> 6)) / 2 ** 53;
  }

  /** Uniform between `min` (0) and `max` (1). */
  uniform(shape: readonly number[], options: UniformOptions = {}): Tensor {
    checkOptions("uniform", options, UNIFORM_OPTIONS);
    const { min = 0, max = 1, dtype } = options;
    return sample(shape, dtype, () => min + (max - min) * this.next());
  }

  /** Normal, with `mean` 0 and standard `deviation` 1 unless told. */
  normal(shape: readonly number[], options: NormalOptions = {}): Tensor {
    checkOptions("normal", options, NORMAL_OPTIONS);
    const { mean = 0, deviation = 1, dtype } = options;
    return sample(shape, dtype, () => mean + deviation * this.#gaussian());
  }

  /** As `normal`, but drawn again when more than two deviations from the mean. */
  truncatedNormal(shape: readonly number[], options: NormalOptions = {}): Tensor {
    checkOptions("truncatedNormal", options, NORMAL_OPTIONS);
    const { mean = 0, deviation = 1, dtype } = options;
    return sample(shape, dtype, () => {
      let value = this.#gaussian();
      while (Math.abs(value) > 2) value = this.#gaussian();
      return mean + deviation * value;
    });
  }

  /** The numbers from 0 to `length` − 1 in random order. */
  permutation(length: number): Int32Array {
    const order = new Int32Array(length);
    for (let index = 0; index < length; index++) {
      const other = Math.floor(this.next() * (index + 1));
      order[index] = order[other];
      order[other] = index;
    }
    return order;
  }

  /** Box–Muller. The pair's second number is dropped, so that the four words are all the state. */
  #gaussian(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  #word(): number {
    const words = this.#words;
    const result = Math.imul(rotate(Math.imul(words[1], 5), 7), 9);
    const shifted = words[1] << 9;
    words[2] ^= words[0];
    words[3] ^= words[1];
    words[1] ^= words[2];
    words[0] ^= words[3];
    words[2] ^= shifted;
    words[3] = rotate(words[3], 11);
    return result;
  }
}

function sample(shape: readonly number[], dtype: DType | undefined, draw: () => number): Tensor {
  checkShape("Random", shape);
  return tensor(Float64Array.from({ length: sizeOf(shape) }, draw), { shape, dtype });
}
