import type { OutputValue } from "@jumpcut/nbm";

/** A table shows no more. The summary has them all. */
const MOST_DIGITS = 7;

/** An output as it is written: both numbers are multiplied by ten to the `exponent`. */
export interface Rounded {
  readonly value: string;
  readonly error: string;
  readonly exponent: number;
}

const decadeOf = (value: number): number => Number(value.toExponential(1).split("e")[1]);

/** The error to two digits, rounded up, and the value to the same place. */
export function roundOutput({ value, estimatedError }: OutputValue): Rounded {
  const size = Math.max(Math.abs(value), estimatedError);
  if (!(size > 0 && size < Infinity))
    return { value: `${value}`, error: `${estimatedError}`, exponent: 0 };
  const leading = decadeOf(size);
  const errorDecade = estimatedError > 0 ? decadeOf(estimatedError) : -Infinity;
  const last = Math.max(errorDecade - 1, leading + 1 - MOST_DIGITS);
  const exponent = leading >= -3 && leading < 5 && last <= 0 ? 0 : leading;
  const written = (units: number): string =>
    (units * 10 ** (last - exponent)).toFixed(exponent - last);
  return {
    value: written(Math.round(value / 10 ** last)),
    error: written(Math.ceil((estimatedError / 10 ** last) * (1 - 1e-12))),
    exponent,
  };
}

/** The value and its error for a terminal: 41.237 and ± 0.012, or 7.354e-11 and ± 0.021e-11. */
export function outputCells(output: OutputValue): [value: string, error: string] {
  const { value, error, exponent } = roundOutput(output);
  const power = exponent === 0 ? "" : `e${exponent}`;
  return [`${value}${power}`, `± ${error}${power}`];
}

export const NOT_CONVERGING = "does not converge";
export const NO_DERIVATIVE = "does not exist";

/** Changes below this share of a value are rounding, and have no order. */
const NOISE = 1e-10;
const ORDERS = { least: 1e-3, most: 16 };

/**
 * The p for which three values, at falling spacings h, lie on a + b hᵖ. There is none if they
 * oscillate, stand still or move ever faster.
 */
export function observedOrder([h0, h1, h2]: number[], [v0, v1, v2]: number[]): number | null {
  const gain = (v0 - v1) / (v1 - v2);
  const gainAt = (p: number): number => ((h0 / h1) ** p - 1) / (1 - (h2 / h1) ** p);
  let { least, most } = ORDERS;
  const moves = Math.abs(v0 - v1) > NOISE * Math.abs(v2);
  if (!(moves && gain > gainAt(least) && gain < gainAt(most))) return null;
  while (most - least > 1e-9) {
    const middle = (least + most) / 2;
    if (gainAt(middle) < gain) least = middle;
    else most = middle;
  }
  return least;
}
