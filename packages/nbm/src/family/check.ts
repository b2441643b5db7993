import type { ErrorNorms } from "../solution/norms.ts";
import { rms } from "./dense.ts";
import type { Place } from "./ranges.ts";
import { type Fields, overVolume, type Snapshot } from "./snapshot.ts";

/** How a family's field compares with the grid's at one member that it was not trained on. */
export interface Check {
  readonly place: Place;
  readonly difference: ErrorNorms;
  /** The grid's own estimated error. */
  readonly grid: ErrorNorms;
  /** The material that is worst by itself, which a norm over the volume hides if it is small. */
  readonly material: { readonly name: string; readonly error: number };
}

export function checkAgainst({ place, model, answer, readings }: Snapshot, fields: Fields): Check {
  const differences = readings.map(
    ({ points, values }, region) =>
      fields[region]?.values(points).map((u, i) => u - values[i]) ?? values,
  );
  const size = overVolume(readings, ({ values, even }) => rms(values.subarray(0, even)));
  const rmse = overVolume(readings, ({ even }, i) => rms(differences[i].subarray(0, even)));
  const max = Math.max(...differences.map((own) => Math.max(0, ...own.map(Math.abs))));
  const materials = readings.flatMap(({ values }, region) => {
    const error = rms(differences[region]) / (Math.max(size, rms(values)) || 1);
    return values.length > 0 ? { name: model.regions[region].name, error } : [];
  });
  return {
    place,
    difference: { rmse, max, relativeL2: rmse / (size || rmse || 1) },
    grid: answer.estimatedError,
    material: worstOf(materials, ({ error }) => error),
  };
}

/** The difference from the grid, plus the grid's own error. */
export function errorOf(
  { difference, grid }: Check,
  norm: keyof ErrorNorms = "relativeL2",
): number {
  return difference[norm] + grid[norm];
}

/** NaN is worse than any number. */
export function worstOf<Item>(items: readonly Item[], error: (item: Item) => number): Item {
  return items.reduce((a, b) => (Number.isNaN(error(a)) || error(a) >= error(b) ? a : b));
}
