import { pointsOf } from "../cutting/moments.ts";
import { Polynomials } from "../functions/polynomials.ts";
import type { Stage } from "./stage.ts";

const [LOCAL, JET] = [new Float64Array(24), new Float64Array(4)];

/** For each fine element, ∫ μ|∇v|² + k v², where v is its polynomial less the coarse one. */
export function energiesOfChange(
  { grid: { mesh }, transfer, system }: Stage["fine"],
  fine: Polynomials,
  coarse: Polynomials,
): Float64Array {
  const { level, levels } = mesh.cover.tree;
  const { inverses } = levels;
  const change = new Polynomials(fine.width);
  const energies = new Float64Array(mesh.count);
  for (let element = 0; element < mesh.count; element++) {
    transfer.read(coarse, element, change);
    change.subtractFrom(fine, element);
    pointsOf(mesh.shapes, mesh.shapeAt[element], LOCAL);
    const own = 3 * level.data[mesh.cells[element]];
    let slopes = 0;
    let values = 0;
    for (let point = 0; point < 24; point += 3) {
      change.jetAt(0, LOCAL, point, JET);
      for (let axis = 0; axis < 3; axis++) slopes += (JET[axis] * inverses[own + axis]) ** 2;
      values += JET[3] * JET[3];
    }
    energies[element] =
      (slopes * system.conductanceOf(element) + values * Math.abs(system.sinks[element])) / 8;
  }
  return energies;
}

/** For each coarse element, ∫ μ|∇u|² of the fine u less its mean slope there. */
export function energiesOfBending(fine: Stage["fine"], count: number): Float64Array {
  const [x, y, z] = bendingByAxis(fine, count);
  return x.map((own, i) => own + y[i] + z[i]);
}

/** The same, for the slope along each axis. */
export function bendingByAxis(
  { grid: { mesh }, transfer, system, polynomials }: Stage["fine"],
  count: number,
): Float64Array[] {
  const { level, levels } = mesh.cover.tree;
  // The weighted sums of the three slopes, of their squares, and of 1.
  const sums = new Float64Array(7 * count);
  for (let element = 0; element < mesh.count; element++) {
    const at = 7 * transfer.sources[element];
    if (at < 0) continue;
    pointsOf(mesh.shapes, mesh.shapeAt[element], LOCAL);
    const own = 3 * level.data[mesh.cells[element]];
    const weight = system.conductanceOf(element) / 8;
    for (let point = 0; point < 24; point += 3) {
      polynomials.jetAt(element, LOCAL, point, JET);
      for (let axis = 0; axis < 3; axis++) {
        const slope = JET[axis] * levels.inverses[own + axis];
        sums[at + axis] += weight * slope;
        sums[at + 3 + axis] += weight * slope * slope;
      }
    }
    sums[at + 6] += 8 * weight;
  }
  return [0, 1, 2].map((axis) =>
    new Float64Array(count).map((_, i) => {
      const mean = sums[7 * i + axis] ** 2 / sums[7 * i + 6];
      return Math.max(sums[7 * i + 3 + axis] - mean, 0) || 0;
    }),
  );
}
