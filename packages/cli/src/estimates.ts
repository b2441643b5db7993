// A value with its estimated error, as the terminal and the report both write it.
import type { OutputValue } from "@jumpcut/nbm";
import { rounded } from "./output.ts";

/** A table shows no more. The summary has them all. */
const MOST_DIGITS = 7;
const DIGITS_WITHOUT_ERROR = 4;

export const NOT_CONVERGING = "does not converge";
export const NO_DERIVATIVE = "does not exist";

const decadeOf = (value: number): number => Number(value.toExponential(1).split("e")[1]);

/**
 * The error to two digits, rounded up, and the value to the same place: 41.237 and ± 0.012, or
 * 7.354e-11 and ± 0.021e-11.
 */
export function estimateCells({
  value,
  estimatedError,
}: OutputValue): [value: string, error: string] {
  const size = Math.max(Math.abs(value), estimatedError);
  if (!Number.isFinite(size)) return [`${rounded(value, DIGITS_WITHOUT_ERROR)}`, "± unknown"];
  if (size === 0) return ["0", "± 0"];
  const leading = decadeOf(size);
  const errorDecade = estimatedError > 0 ? decadeOf(estimatedError) : -Infinity;
  const last = Math.max(errorDecade - 1, leading + 1 - MOST_DIGITS);
  const exponent = leading >= -3 && leading < 5 && last <= 0 ? 0 : leading;
  const power = exponent === 0 ? "" : `e${exponent}`;
  const written = (units: number): string =>
    (units * 10 ** (last - exponent)).toFixed(exponent - last) + power;
  return [
    written(Math.round(value / 10 ** last)),
    `± ${written(Math.ceil((estimatedError / 10 ** last) * (1 - 1e-12)))}`,
  ];
}

/** The two in one text. */
export function estimateText(estimate: OutputValue): string {
  return estimateCells(estimate).join(" ");
}

export const OUTPUT_HEAD = ["output", "value", "error", ""];

/** An output's line below `OUTPUT_HEAD`. */
export function outputRow(name: string, output: OutputValue): string[] {
  return [name, ...estimateCells(output), output.converges === false ? NOT_CONVERGING : ""];
}
