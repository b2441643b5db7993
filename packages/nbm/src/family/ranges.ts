import { InputError } from "@jumpcut/geometry";
import { halton } from "../networks/halton.ts";
import { checkByName, parameterNamed } from "../problem/parameters.ts";
import type { Problem } from "../problem/problem.ts";
import { parseProblem } from "../problem/schema.ts";

/** The lowest and the highest value of each parameter that varies. */
export type Over = Readonly<Record<string, readonly [low: number, high: number]>>;

/** Values of parameters, by name. */
export type Assignment = Readonly<Record<string, number>>;

/** A member's position in its family: for each range, a number from −1 to 1. */
export type Place = readonly number[];

export interface Range {
  readonly name: string;
  readonly low: number;
  readonly high: number;
  readonly logarithmic: boolean;
}

const MOST_RANGES = 4;
/** Over ends that differ by this factor, a power of a parameter is smoother in its logarithm. */
const WIDE = 3;

/** Checks what is to vary against the problem's parameters. */
export function rangesOf(problem: Problem, over: Over): Range[] {
  checkByName("over", over);
  const entries = Object.entries(over);
  if (entries.length === 0 || entries.length > MOST_RANGES) {
    const wanted = `over takes from 1 to ${MOST_RANGES} parameters`;
    throw new InputError(`${wanted}, but was given ${entries.length}`);
  }
  const parsed = parseProblem(problem);
  return entries.map(([name, ends]) => {
    parameterNamed(parsed, name, "vary");
    if (!Array.isArray(ends) || ends.length !== 2 || !ends.every(Number.isFinite))
      throw new InputError(`the range of ${name} must be two finite numbers, [low, high]`);
    const [low, high] = ends;
    if (low >= high) {
      const cause = `the range of ${name}, from ${low} to ${high}, is empty`;
      throw new InputError(`${cause}: the first number must be below the second`);
    }
    const logarithmic = low * high > 0 && Math.max(high / low, low / high) >= WIDE;
    return { name, low, high, logarithmic };
  });
}

/** The value at a position from −1 to 1. The ends are exact. */
export function valueAt({ low, high, logarithmic }: Range, position: number): number {
  if (Math.abs(position) >= 1) return position < 0 ? low : high;
  const share = (position + 1) / 2;
  return logarithmic ? low * (high / low) ** share : low + (high - low) * share;
}

export function valuesAt(ranges: readonly Range[], place: Place): Assignment {
  return Object.fromEntries(ranges.map((range, i) => [range.name, valueAt(range, place[i])]));
}

export function placeOf(ranges: readonly Range[], values: Assignment): Place {
  return ranges.map(({ name, low, high, logarithmic }) => {
    const share = logarithmic
      ? Math.log(values[name] / low) / Math.log(high / low)
      : (values[name] - low) / (high - low);
    return 2 * share - 1;
  });
}

/** The derivative of the position by the parameter. */
export function paceAt({ low, high, logarithmic }: Range, value: number): number {
  return 2 / (logarithmic ? value * Math.log(high / low) : high - low);
}

/** A member's values: those that are set, or else those of `usual`, or else the range's middle. */
export function memberValues(
  ranges: readonly Range[],
  usual: Assignment,
  set: Assignment = {},
): Assignment {
  const entries = ranges.map((range) => {
    const { name, low, high } = range;
    const isInside = (value: number): boolean =>
      Number.isFinite(value) && value >= low && value <= high;
    if (!Object.hasOwn(set, name))
      return [name, isInside(usual[name]) ? usual[name] : valueAt(range, 0)];
    if (isInside(set[name])) return [name, set[name]];
    const cause = `${name} = ${set[name]} is outside the family's range, ${low} to ${high}`;
    throw new InputError(`${cause}; solve again over a range that holds it`);
  });
  return Object.fromEntries(entries);
}

/** As a message has them: "radius = 0.25, contrast = 3.162". */
export function valuesText(values: Assignment): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${Number(value.toPrecision(4))}`)
    .join(", ");
}

export function cornersOf(dimension: number): Place[] {
  return Array.from({ length: 2 ** dimension }, (_, corner) =>
    Array.from({ length: dimension }, (_, axis) => (corner & (1 << axis) ? 1 : -1)),
  );
}

/**
 * The members to solve, in order: the corners, and then a sequence that fills the ranges evenly but
 * crowds towards their ends, as Chebyshev's points do, since a fit is at its worst there.
 */
export function* placesToSolve(dimension: number): Generator<Place, never> {
  yield* cornersOf(dimension);
  for (let index = 0; ; index++)
    yield Array.from({ length: dimension }, (_, axis) => -Math.cos(Math.PI * halton(index, axis)));
}
