import { CENTROID } from "../cutting/moments.ts";
import { residualOf } from "../form/assemble.ts";
import { conditionOf } from "../form/laws.ts";
import { TERMS, valueAt } from "../functions/polynomials.ts";
import { trilinearTerms } from "../functions/recover.ts";
import { cornersOf, type NodalFunction, shapesAt } from "../functions/trilinear.ts";
import { addScaled } from "../lists.ts";
import { SurfaceRule } from "../mesh/facets.ts";
import { hang } from "../mesh/nodes.ts";
import type { Adjoint } from "../outputs/measurement.ts";
import { weightOf } from "./compare.ts";
import type { Reading, Stage } from "./stage.ts";

/** What each goal weighs: the field, and then the outputs. */
export interface Weights {
  readonly field: number;
  readonly outputs: readonly number[];
}

/**
 * How much each coarse element adds to a weighted sum of the goals' errors. That sum's adjoint z
 * says how much an error at each place matters: an element's share is about the energy of its error
 * in u times that of its error in z, plus z times whatever the coarse grid gets wrong of its sources.
 */
export async function indicatorsOf(
  stage: Stage,
  weights: Weights,
  pause: () => Promise<void>,
): Promise<Float64Array> {
  const { coarse, fine } = stage;
  const [coarseLoads, fineLoads] = adjointLoads(stage, weights);
  const coarseZ = await solveAdjoint(coarse, coarseLoads, pause);
  const coarseTerms = trilinearTerms(coarse.grid, coarseZ);
  fine.transfer.fill(coarseTerms, fine.grid, fineLoads);
  const fineZ = await solveAdjoint(fine, fineLoads, pause);

  const indicators = new Float64Array(coarse.grid.mesh.count);
  addEnergies(stage, trilinearTerms(coarse.grid, coarse.u), fineZ, coarseTerms, indicators);
  const { shapes, shapeAt } = coarse.grid.mesh;
  const influences = indicators.map((_, element) => {
    const at = shapeAt[element] + CENTROID;
    return Math.abs(
      valueAt(coarseTerms, TERMS * element, shapes[at], shapes[at + 1], shapes[at + 2]),
    );
  });
  const add = (
    own: Float64Array,
    finer: Float64Array,
    weightAt: (element: number) => number,
  ): void => {
    const changes = own.slice(0, indicators.length);
    const { sources } = fine.transfer;
    for (let i = 0; i < sources.length; i++) if (sources[i] >= 0) changes[sources[i]] -= finer[i];
    for (let i = 0; i < changes.length; i++) indicators[i] += Math.abs(changes[i] * weightAt(i));
  };
  add(coarse.system.sources, fine.system.sources, (element) => influences[element]);
  const [{ areas, flows }, finer] = [exchangeOf(coarse), exchangeOf(fine)];
  add(
    areas,
    finer.areas,
    (element) => (influences[element] * flows[element]) / (areas[element] || 1),
  );
  weights.outputs.forEach((weight, i) => {
    const [own, other] = [coarse.outputs[i].shares, fine.outputs[i].shares];
    if (own && other && weight !== 0) add(own, other, () => weight);
  });
  return indicators;
}

function adjointLoads({ coarse, fine, difference }: Stage, weights: Weights): Adjoint[] {
  const [onCoarse, onFine] = [coarse, fine].map(({ grid, outputs }) => {
    const [load, values] = [0, 1].map(() => new Float64Array(grid.nodes.count));
    const adjoint = { load, values, rises: [0, 0, 0] };
    outputs.forEach((output, i) => {
      if (weights.outputs[i] !== 0) output.addTo(adjoint, weights.outputs[i]);
    });
    return adjoint;
  });
  if (weights.field === 0 || difference.rmse === 0) return [onCoarse, onFine];

  // The norm of the error is its product with itself, over that norm.
  const { mesh } = fine.grid;
  const sums = new Float64Array(coarse.grid.mesh.count);
  const loads = new Float64Array(mesh.count);
  let total = 0;
  for (let element = 0; element < mesh.count; element++) {
    const weight = weightOf(mesh, element);
    total += weight;
    loads[element] = weight * difference.byElement[element];
    if (fine.transfer.sources[element] >= 0) sums[fine.transfer.sources[element]] += loads[element];
  }
  const factor = weights.field / (total * difference.rmse);
  addAtCentroids(fine, loads, factor, onFine);
  addAtCentroids(coarse, sums, factor, onCoarse);
  return [onCoarse, onFine];
}

const [CORNERS, FORCES, POLYNOMIAL] = [8, 8, TERMS].map((length) => new Float64Array(length));

function addAtCentroids(
  { grid: { mesh, nodes } }: Reading,
  loads: Float64Array,
  factor: number,
  { load }: Adjoint,
): void {
  for (let element = 0; element < mesh.count; element++) {
    const at = mesh.shapeAt[element] + CENTROID;
    shapesAt(mesh.shapes[at], mesh.shapes[at + 1], mesh.shapes[at + 2], CORNERS);
    for (let corner = 0; corner < 8; corner++) {
      load[nodes.corners[8 * element + corner]] += factor * loads[element] * CORNERS[corner];
    }
  }
}

async function solveAdjoint(
  { grid, system, solver }: Reading,
  { load, values, rises }: Adjoint,
  onCycle: () => Promise<void>,
): Promise<NodalFunction> {
  const z = { values, rises };
  hang(grid.nodes, values);
  // Only the difference between the two grids' matters, and only to a digit.
  const reduction = values.subarray(0, grid.nodes.free).some(Boolean) ? 0.05 : 1e-4;
  addScaled(
    values,
    1,
    await solver.solve(residualOf(system, z, load), { reduction, floor: 0, onCycle }),
  );
  hang(grid.nodes, values);
  return z;
}

function addEnergies(
  { fine }: Stage,
  coarseU: Float64Array,
  fineZ: NodalFunction,
  coarseZ: Float64Array,
  indicators: Float64Array,
): void {
  const { sources } = fine.transfer;
  for (let element = 0; element < sources.length; element++) {
    if (sources[element] < 0) continue;
    const product =
      energyOf(fine, fine.u, coarseU, element) * energyOf(fine, fineZ, coarseZ, element);
    indicators[sources[element]] += Math.sqrt(Math.abs(product));
  }
}

/** Of a function less the coarse one, on an element. An offset comes from elsewhere, and is left out. */
function energyOf(
  fine: Stage["fine"],
  own: NodalFunction,
  coarse: Float64Array,
  element: number,
): number {
  const { shapes, shapeAt } = fine.grid.mesh;
  cornersOf(fine.grid, own, element, CORNERS);
  fine.transfer.read(coarse, element, POLYNOMIAL);
  const at = shapeAt[element] + CENTROID;
  shapesAt(shapes[at], shapes[at + 1], shapes[at + 2], FORCES);
  let offset = 0;
  for (let corner = 0; corner < 8; corner++) {
    CORNERS[corner] -= valueAt(POLYNOMIAL, 0, corner & 1, (corner >> 1) & 1, corner >> 2);
    offset += FORCES[corner] * CORNERS[corner];
  }
  for (let corner = 0; corner < 8; corner++) CORNERS[corner] -= offset;
  fine.system.operator.apply(element, CORNERS, FORCES);
  let energy = 0;
  for (let corner = 0; corner < 8; corner++) energy += CORNERS[corner] * FORCES[corner];
  return energy;
}

/** For each element, the area across which it exchanges with a void in proportion, and the flow. */
function exchangeOf({ grid: { mesh }, flows: all }: Reading): {
  areas: Float64Array;
  flows: Float64Array;
} {
  const { facets, geometry } = mesh;
  const [areas, flows] = [new Float64Array(mesh.count), new Float64Array(mesh.count)];
  const list = [...facets.across.keys()].filter(
    (facet) =>
      facets.across[facet] >= 0 && conditionOf(geometry, facets.across[facet])?.kind === "flux",
  );
  const { weights, starts } = new SurfaceRule(mesh, list);
  list.forEach((facet, i) => {
    for (let at = starts[i]; at < starts[i + 1]; at++)
      areas[facets.inner[facet]] += weights.data[at];
    flows[facets.inner[facet]] += all.inflow(facet);
  });
  return { areas, flows };
}
