import { type Box, longestSide, type Vec3 } from "@jumpcut/geometry/internal";
import { bySide, SIDES, type Side } from "../../problem/sides.ts";
import type { CellRows } from "../rows/rows.ts";
import { runningSums } from "./join.ts";

/** A weight on one side's value at a point or, given a normal, on its derivative along that. */
export interface Term {
  readonly side: Side;
  readonly point: Vec3;
  readonly normal?: Vec3;
  readonly weight: number;
}

/** The equation Σ terms = target, as a cell of some kind on some side. */
export interface WrittenRow {
  readonly terms: readonly Term[];
  readonly target: number;
  readonly kind: number;
  readonly side: Side;
}

/** Points that differ by less than this share of the box differ only by rounding. */
const SAME_POINT = 1e-12;

/** Packs rows that were written term by term, giving each distinct point one column. */
export function packRows(rows: readonly WrittenRow[], box: Box): CellRows {
  const grain = SAME_POINT * longestSide(box);
  // Values inside and outside, then derivatives inside and outside.
  const runs = Array.from({ length: 4 }, () => ({
    firsts: [] as Term[],
    numbers: new Map<string, number>(),
  }));
  const terms = rows.flatMap((row) => row.terms);
  const places = terms.map((term) => {
    const run = SIDES.indexOf(term.side) + (term.normal ? 2 : 0);
    const { firsts, numbers } = runs[run];
    const key = `${term.point.map((x, axis) => Math.round((x - box.min[axis]) / grain))} ${term.normal}`;
    const number = numbers.get(key) ?? firsts.push(term) - 1;
    numbers.set(key, number);
    return { run, number };
  });
  const firstColumns = runningSums(runs.map(({ firsts }) => firsts.length));
  const vectors = (run: number, name: "point" | "normal"): Float64Array =>
    Float64Array.from(runs[run].firsts.flatMap((term) => term[name] ?? []));
  return {
    points: bySide((_, run) => vectors(run, "point")),
    derivatives: bySide((_, run) => ({
      points: vectors(run + 2, "point"),
      normals: vectors(run + 2, "normal"),
    })),
    starts: Int32Array.from(runningSums(rows.map((row) => row.terms.length))),
    columns: Int32Array.from(places, ({ run, number }) => firstColumns[run] + number),
    coefficients: Float64Array.from(terms, (term) => term.weight),
    targets: Float64Array.from(rows, (row) => row.target),
    kinds: Uint8Array.from(rows, (row) => row.kind),
    sides: Uint8Array.from(rows, (row) => SIDES.indexOf(row.side)),
    diagonals: new Float64Array(rows.length).fill(1),
    parts: bySide(() => ({
      rows: new Int32Array(0),
      centroids: new Float64Array(0),
      volumes: new Float64Array(0),
    })),
  };
}
