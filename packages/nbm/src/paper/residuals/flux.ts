import { byAxis, pointAt, type Vec3 } from "@jumpcut/geometry/internal";
import type { Equation } from "../../problem/equation.ts";
import { projectToInterface } from "../../problem/projection.ts";
import { bySide, SIDES } from "../../problem/sides.ts";
import { type CellRows, CUT } from "../rows/rows.ts";
import { fineness } from "./scheme.ts";
import { packRows, type WrittenRow } from "./written.ts";

/** That of the flux in a cut cell of a 16³ lattice, where the rows are known to balance. */
const WEIGHT = 1 / 32;

/**
 * A cut cell's row holds the jump in u with weight 1 and the jump in flux with weight h/L, so in a
 * tiny cell the optimizer cannot see the flux. These rows state it again, whatever h is:
 * L/μ · (μ⁺ Dₙu⁺ − μ⁻ Dₙu⁻ − β), by central differences over one cell.
 */
export function fluxRows(equation: Equation, centres: Float64Array, size: Vec3): CellRows {
  const step = Math.min(...size);
  const { points, normals, distances } = projectToInterface(
    equation.levelSet,
    centres,
    Math.max(...size),
  );
  const mu = bySide((side) => equation[side].mu.values(points));
  const length = WEIGHT * fineness(equation, size) * step;
  const rows = Array.from(equation.jump.flux.values(points, normals), (beta, i): WrittenRow => {
    const [foot, normal] = [pointAt(points, i), pointAt(normals, i)];
    const scale = length / Math.max(mu.inside[i], mu.outside[i]);
    const terms = SIDES.flatMap((side) =>
      [-1, 1].map((end) => ({
        side,
        point: byAxis((axis) => foot[axis] + (end * step * normal[axis]) / 2),
        weight: ((side === "outside" ? end : -end) * scale * mu[side][i]) / step,
      })),
    );
    return {
      terms,
      target: scale * beta,
      kind: CUT,
      side: distances[i] < 0 ? "inside" : "outside",
    };
  });
  return packRows(rows, equation.box);
}
