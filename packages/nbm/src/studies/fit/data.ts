import { InputError, pointAt } from "@jumpcut/geometry/internal";
import { firstOutside } from "../../problem/domain.ts";
import { isMaterial, type Model } from "../../problem/model.ts";
import { checkByName, parameterNamed } from "../../problem/parameters.ts";
import type { Problem } from "../../problem/problem.ts";
import { regionsAt } from "../../problem/regions.ts";
import { nameHint } from "../../problem/statement.ts";
import type { FitOptions } from "./types.ts";

/** What is to be matched, checked. Lists with a number for each datum have the observations first. */
export interface Data {
  /** Three coordinates for each observation. */
  readonly points: Float64Array;
  /** The material of each, at the start. */
  readonly regions: Int32Array;
  readonly deviations?: Float64Array;
  /** The index of each target among the model's outputs. */
  readonly targets: readonly number[];
  /** For each datum. */
  readonly values: Float64Array;
}

/** The values that the unknowns start from. */
export function startOf(problem: Problem, unknowns: readonly string[]): number[] {
  if (!Array.isArray(unknowns) || unknowns.length === 0)
    throw new InputError("unknowns must list at least one of the problem's parameters");
  return unknowns.map((name, index) => {
    if (unknowns.indexOf(name) < index) throw new InputError(`unknowns names ${name} twice`);
    return parameterNamed(problem, name, "fit");
  });
}

/** An error in one observation has the key `observations.INDEX`. */
export function dataOf(
  model: Model,
  { unknowns, observations = [], targets = {} }: FitOptions,
): Data {
  const { dimension } = model;
  checkRows(observations, dimension);
  checkByName("targets", targets);
  const outputs = Object.entries(targets).map(([name, value]) => targetOf(model, name, value));
  const count = observations.length + outputs.length;
  if (count === 0) throw new InputError("there is nothing to fit: give observations or a target");
  if (count < unknowns.length) {
    const cause = `${unknowns.length} unknowns need at least as many observations and targets`;
    throw new InputError(`${cause}, but there ${count === 1 ? "is" : "are"} only ${count}`);
  }
  const column = (index: number): number[] => observations.map((row) => row[index]);
  const hasDeviations = observations[0]?.length === dimension + 2;
  const points = Float64Array.from(
    observations.flatMap(([x, y, z]) => [x, y, dimension === 3 ? z : 0]),
  );
  return {
    points,
    regions: locate(model, points),
    deviations: hasDeviations ? Float64Array.from(column(dimension + 1)) : undefined,
    targets: outputs,
    values: Float64Array.from([...column(dimension), ...Object.values(targets)]),
  };
}

function refusal(index: number, fault: string): InputError {
  return new InputError(`observation ${index + 1}: ${fault}`, { key: `observations.${index}` });
}

function checkRows(rows: NonNullable<FitOptions["observations"]>, dimension: number): void {
  const form = `[${[..."xyz"].slice(0, dimension).join(", ")}, u]`;
  if (!Array.isArray(rows)) throw new InputError(`observations must be a list of rows ${form}`);
  for (const [index, row] of rows.entries()) {
    const extra = Array.isArray(row) ? row.length - dimension - 1 : -1;
    if ((extra !== 0 && extra !== 1) || !row.every(Number.isFinite))
      throw refusal(index, `it must be the finite numbers ${form}, and maybe a standard deviation`);
    if (row.length !== rows[0].length)
      throw refusal(index, "either every observation has a standard deviation, or none has");
    if (extra === 1 && row[dimension + 1] <= 0)
      throw refusal(index, `the standard deviation must be positive, but is ${row[dimension + 1]}`);
  }
}

function targetOf({ outputs }: Model, name: string, value: number): number {
  const known = outputs.map((output) => output.name);
  if (!known.includes(name)) {
    const hint = known.length > 0 ? nameHint(name, known) : '; name it under "outputs:" first';
    throw new InputError(`there is no output "${name}" to aim at${hint}`);
  }
  if (Number.isFinite(value)) return known.indexOf(name);
  const found = typeof value === "number" ? value : JSON.stringify(value);
  throw new InputError(`the target of ${name} must be a finite number, not ${found}`);
}

/** The region of each point, which must be a material. */
function locate(model: Model, points: Float64Array): Int32Array {
  const { box, dimension } = model;
  const text = (point: ArrayLike<number>): string =>
    `(${Array.from(point).slice(0, dimension).join(", ")})`;
  const stray = (index: number, where: string): InputError =>
    refusal(index, `the point ${text(pointAt(points, index))} is ${where}`);
  const outside = firstOutside(box, points);
  if (outside >= 0)
    throw stray(outside, `outside the domain, ${text(box.min)} to ${text(box.max)}`);
  const regions = regionsAt(model, points);
  const hollow = regions.findIndex((region) => !isMaterial(model.regions[region]));
  if (hollow < 0) return regions;
  const { name } = model.regions[regions[hollow]];
  const where = name ? `in the void "${name}"` : "in a void that no region covers";
  throw stray(hollow, `${where}; move it, or start from values that put it in a material`);
}
