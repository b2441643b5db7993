import { InputError } from "@jumpcut/geometry/internal";
import { readPointList, rowsIn } from "./point-list.ts";
import { displayName } from "./text-file.ts";

/** What a column of standard deviations may be called. */
const DEVIATIONS = ["sigma", "σ", "sd", "std", "stdev", "stddev", "uncertainty"];

/** Measured values of u, from a file. */
export interface Observations {
  /** A point, its value, and its standard deviation if the file has them. */
  readonly rows: number[][];
  /** Runs `work`, and adds this file's name and the line to an error about one observation. */
  locating<Result>(work: () => Promise<Result>): Promise<Result>;
}

export function readObservations(path: string, dimension: 2 | 3): Observations {
  const names = [...[..."xyz"].slice(0, dimension), "u"];
  const list = readPointList(path, names, DEVIATIONS);
  const rows = rowsIn(list);
  const file = displayName(path);
  // Without a header, x, y, z, u would pass for x, y, u and its deviation.
  if (dimension === 2 && rows[0].length === 4 && rows.every((row) => row[2] === 0)) {
    const advice = "If that column is z, leave it out, or give a header that names x, y, u";
    throw new InputError(`u is 0 in every row. ${advice}`, { file });
  }
  return {
    rows,
    locating: (work) =>
      work().catch((error: unknown) => {
        const index = error instanceof InputError && /^observations\.(\d+)$/.exec(error.key ?? "");
        if (!index) throw error;
        throw new InputError(error.message, { file, line: list.lines[Number(index[1])] });
      }),
  };
}
