import { range, type Shape } from "../core/shape.ts";
import type { Columns, Square } from "../runtime/square.ts";
import type { Group } from "../transforms/device.ts";

/** Adjacent columns of [J r]: those of one leaf of the parameters, or the residuals. */
export interface Run {
  /** Where they start among all columns. */
  readonly place: number;
  readonly count: number;
  /** They are the same for any parameters, as those of a linear term are. */
  readonly isFixed: boolean;
}

/** Joins neighbours that are alike, since fewer and larger products are faster. */
export function merged(runs: readonly Run[]): Run[] {
  const result: Run[] = [];
  for (const run of runs.filter(({ count }) => count > 0)) {
    const last = result.at(-1);
    if (last?.isFixed === run.isFixed && last.place + last.count === run.place)
      result[result.length - 1] = { ...last, count: last.count + run.count };
    else result.push(run);
  }
  return result;
}

/** Adds AᵀA to the upper triangle of `gram`, for a matrix A in the heap that holds just `runs`. */
export function addProducts(
  gram: Square,
  matrix: { readonly address: number; readonly shape: Shape },
  runs: readonly Run[],
  skipsFixed: boolean,
): void {
  const [rows, pitch] = matrix.shape;
  let end = matrix.address;
  const columns = runs.map(({ count }): Columns => {
    end += 8 * count;
    return { address: end - 8 * count, count, pitch };
  });
  for (const [i, left] of runs.entries()) {
    for (const [j, right] of runs.entries()) {
      if (j < i || (skipsFixed && left.isFixed && right.isFixed)) continue;
      gram.update([left.place, right.place], "add", [columns[i], columns[j]], rows);
    }
  }
}

/** The products of fixed columns with each other, which hold for as long as the rows do. */
export class FixedProducts {
  private readonly stretches: { readonly start: number; readonly values: Float64Array }[] = [];

  constructor(gram: Square, runs: readonly Run[]) {
    const [entries, fixed] = [gram.entries(), merged(runs).filter(({ isFixed }) => isFixed)];
    for (const [i, left] of fixed.entries()) {
      for (let row = left.place; row < left.place + left.count; row++) {
        for (const { place, count } of fixed.slice(i)) {
          const start = row * gram.size + Math.max(place, row);
          const values = entries.slice(start, row * gram.size + place + count);
          this.stretches.push({ start, values });
        }
      }
    }
  }

  writeTo(gram: Square): void {
    const entries = gram.entries();
    for (const { start, values } of this.stretches) entries.set(values, start);
  }
}

/** Sums the upper triangle over the processes, in one exchange with the rows, whose sum it returns. */
export function sumOverGroup(group: Group, gram: Square, rows: number): number {
  const { size } = gram;
  const packed = new Float64Array((size * (size + 1)) / 2 + 1);
  const pairs = (): [whole: Float64Array, part: Float64Array][] => {
    const entries = gram.entries();
    let end = 0;
    return range(size).map((row) => {
      end += size - row;
      const whole = entries.subarray(row * (size + 1), (row + 1) * size);
      return [whole, packed.subarray(end - whole.length, end)];
    });
  };
  for (const [whole, part] of pairs()) part.set(whole);
  packed[packed.length - 1] = rows;
  group.sum(packed);
  for (const [whole, part] of pairs()) whole.set(part);
  return packed[packed.length - 1];
}
