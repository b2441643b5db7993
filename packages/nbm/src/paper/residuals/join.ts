import { joinArrays } from "../../grid/lists.ts";
import { bySide } from "../../problem/sides.ts";
import type { CellRows } from "../rows/rows.ts";

/** The sizes of the four runs of columns: values inside and outside, then derivatives. */
export function columnCounts({ points, derivatives }: CellRows): number[] {
  const lists = [
    points.inside,
    points.outside,
    derivatives.inside.points,
    derivatives.outside.points,
  ];
  return lists.map((list) => list.length / 3);
}

/** The rows of several sets, one set after another. */
export function joinRows(sets: readonly CellRows[]): CellRows {
  if (sets.length === 1) return sets[0];
  const floats = (of: (rows: CellRows) => Float64Array): Float64Array =>
    joinArrays(Float64Array, sets.map(of));
  const firstEntries = runningSums(sets.map((rows) => rows.columns.length));
  const firstRows = runningSums(sets.map((rows) => rows.targets.length));
  const shifted = (of: (rows: CellRows) => Int32Array, shifts: readonly number[]): Int32Array[] =>
    sets.map((rows, set) => plus(of(rows), shifts[set]));
  return {
    points: bySide((side) => floats((rows) => rows.points[side])),
    starts: joinArrays(Int32Array, [
      Int32Array.of(0),
      ...shifted((rows) => rows.starts.subarray(1), firstEntries),
    ]),
    columns: joinArrays(Int32Array, renumberedColumns(sets)),
    coefficients: floats((rows) => rows.coefficients),
    targets: floats((rows) => rows.targets),
    diagonals: floats((rows) => rows.diagonals),
    kinds: joinArrays(
      Uint8Array,
      sets.map((rows) => rows.kinds),
    ),
    sides: joinArrays(
      Uint8Array,
      sets.map((rows) => rows.sides),
    ),
    parts: bySide((side) => ({
      rows: joinArrays(
        Int32Array,
        shifted((rows) => rows.parts[side].rows, firstRows),
      ),
      centroids: floats((rows) => rows.parts[side].centroids),
      volumes: floats((rows) => rows.parts[side].volumes),
    })),
    derivatives: bySide((side) => ({
      points: floats((rows) => rows.derivatives[side].points),
      normals: floats((rows) => rows.derivatives[side].normals),
    })),
  };
}

/** Each run of columns holds the first set's, then the second set's, and so on. */
function renumberedColumns(sets: readonly CellRows[]): Int32Array[] {
  const counts = sets.map(columnCounts);
  const firsts = runningSums([0, 1, 2, 3].flatMap((run) => counts.map((runs) => runs[run])));
  return sets.map(({ columns }, set) => {
    const ends = runningSums(counts[set]);
    const shifts = counts[set].map((_, run) => firsts[run * sets.length + set] - ends[run]);
    return shiftRuns(columns, ends, shifts);
  });
}

function plus(indices: Int32Array, shift: number): Int32Array {
  return shiftRuns(indices, [0, Infinity], [shift]);
}

/** Moves each index from `ends[run]` up to `ends[run + 1]` by that run's shift. */
function shiftRuns(indices: Int32Array, ends: number[], shifts: number[]): Int32Array {
  const shifted = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) {
    let run = 0;
    while (indices[i] >= ends[run + 1]) run++;
    shifted[i] = indices[i] + shifts[run];
  }
  return shifted;
}

/** 0, a, a + b, … */
export function runningSums(counts: readonly number[]): number[] {
  const sums = [0];
  for (const count of counts) sums.push(sums[sums.length - 1] + count);
  return sums;
}
