import { formatPoint, pick, pointAt, type Vec3 } from "@jumpcut/geometry/internal";
import { optionError } from "../../options/parse.ts";
import type { Stencil, StencilRow } from "../../options/stencil.ts";
import type { Equation } from "../../problem/equation.ts";
import { SIDES, sidesOf } from "../../problem/sides.ts";
import { type CellRows, CUT, WALL } from "../rows/rows.ts";
import { joinRows } from "./join.ts";
import { packRows, type WrittenRow } from "./written.ts";

/** The user's rows where the stencil gives them, and built-in rows for the other cells. */
export function stencilRows(
  { box, levelSet }: Equation,
  stencil: Stencil,
  centres: Float64Array,
  size: Vec3,
  builtIn: (centres: Float64Array) => CellRows,
): CellRows {
  const { kinds, sides } = builtIn(centres);
  const kept: number[] = [];
  const given: (StencilRow & Omit<WrittenRow, "terms">)[] = [];
  kinds.forEach((kind, index) => {
    const cell = {
      centre: pointAt(centres, index),
      size,
      side: SIDES[sides[index]],
      cut: kind === CUT,
    };
    const row = kind === WALL ? undefined : stencil(cell);
    if (row) given.push({ ...jacobiScaled(row, cell.centre), kind, side: cell.side });
    else kept.push(index);
  });
  const points = given.flatMap(({ terms }) => terms.flatMap(({ point }) => point));
  const labels = sidesOf(levelSet, Float64Array.from(points));
  let next = 0;
  const written = given.map((row) => ({
    ...row,
    terms: row.terms.map(({ point, weight, side }) => {
      const own = SIDES[labels[next++]];
      return { point, weight, side: side ?? own };
    }),
  }));
  return joinRows([builtIn(pick(centres, kept)), packRows(written, box)]);
}

/** Divides by the largest weight at any one point, which for an elliptic stencil is the diagonal. */
function jacobiScaled({ terms, target }: StencilRow, centre: Vec3): StencilRow {
  const isSound =
    Array.isArray(terms) &&
    Number.isFinite(target) &&
    terms.some(({ weight }) => weight !== 0) &&
    terms.every(
      ({ point, weight, side = "inside" }) =>
        point?.length === 3 && [...point, weight].every(Number.isFinite) && SIDES.includes(side),
    );
  if (!isSound) {
    const wanted = "a finite target, and terms with finite points and weights, not all zero";
    throw optionError("stencil", `the stencil's row at ${formatPoint(centre)} must have ${wanted}`);
  }
  const totals = new Map<string, number>();
  for (const { point, weight } of terms)
    totals.set(`${point}`, (totals.get(`${point}`) ?? 0) + Math.abs(weight));
  const diagonal = Math.max(...totals.values());
  return {
    terms: terms.map((term) => ({ ...term, weight: term.weight / diagonal })),
    target: target / diagonal,
  };
}
