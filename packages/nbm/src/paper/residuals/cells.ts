import type { Vec3 } from "@jumpcut/geometry/internal";
import { indicesWith, pick } from "@jumpcut/geometry/internal";
import { centresOf, type Part } from "../points/partition.ts";
import { cellRows, latticeRows } from "../rows/assemble.ts";
import { type CellRows, CUT, UNCUT } from "../rows/rows.ts";
import { fluxRows } from "./flux.ts";
import { joinRows } from "./join.ts";
import { cellSizes, type Scheme, uncutWeight } from "./scheme.ts";
import { stencilRows } from "./stencil.ts";

/** The weighted rows of a part's cells, level after level. */
export function partRows(scheme: Scheme, part: Part): CellRows {
  const { equation, settings } = scheme;
  const { bias, extrapolation, stencil } = settings;
  const levels = cellSizes(scheme).map((size, level) => {
    if (level > 0 || stencil || !("block" in part)) return looseRows(scheme, centresOf(part), size);
    const rows = latticeRows(equation, part.lattice, { block: part.block, bias, extrapolation });
    return weighted(scheme, rows, size);
  });
  return joinRows(levels);
}

/** The weighted rows of cells of one size at any centres. */
export function looseRows(scheme: Scheme, centres: Float64Array, size: Vec3): CellRows {
  const { equation, settings } = scheme;
  const { bias, extrapolation, stencil } = settings;
  const builtIn = (at: Float64Array): CellRows =>
    cellRows(equation, at, size, { bias, extrapolation });
  if (stencil)
    return weighted(scheme, stencilRows(equation, stencil, centres, size, builtIn), size);
  const rows = [builtIn(centres)];
  if (settings.cellSize && settings.preconditioner === "balanced") {
    rows.push(fluxRows(equation, pick(centres, indicesWith(rows[0].kinds, CUT)), size));
  }
  return weighted(scheme, joinRows(rows), size);
}

/** Scales freshly built rows, in place, by the preconditioner and by the unit of u. */
export function weighted(scheme: Scheme, rows: CellRows, size: Vec3): CellRows {
  const { starts, coefficients, targets, diagonals, kinds } = rows;
  const uncut = uncutWeight(scheme, size);
  for (let row = 0; row < kinds.length; row++) {
    const weight = (kinds[row] === UNCUT ? uncut : 1) / scheme.unit;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) coefficients[entry] *= weight;
    targets[row] *= weight;
    diagonals[row] /= weight;
  }
  return rows;
}
