import { CENTROID, varianceOf } from "../cutting/moments.ts";
import { residualOf } from "../form/assemble.ts";
import { conditionOf } from "../form/laws.ts";
import { slopeAt, TERMS, valueAt } from "../functions/polynomials.ts";
import { curvaturesOf, replaceSlivers, trilinearTerms } from "../functions/recover.ts";
import { unseenBulge } from "../functions/thin-pieces.ts";
import { cornersOf, shapesAt } from "../functions/trilinear.ts";
import { addScaled, dot, sumOf } from "../lists.ts";
import { SurfaceRule } from "../mesh/facets.ts";
import { hang } from "../mesh/nodes.ts";
import type { Adjoint } from "../outputs/measurement.ts";
import { weightOf } from "./compare.ts";
import type { Reading, Stage } from "./stage.ts";

export interface Shares {
  readonly byElement: Float64Array;
  /** The sum of the part that comes from the errors of u and z. */
  readonly spread: number;
  /** The sum of the part that both grids miss alike. */
  readonly unseen: number;
}

/**
 * How much each coarse element adds to the error of the field or of an output, signs aside. That
 * number's adjoint z says how much an error at each place matters: an element's share is about the
 * energy of its error in u times that of its error in z, plus z times what it gets wrong of its sources.
 */
export class Indicators {
  /** For each coarse element: the energy of u's error, that of u, and the error of what is put in. */
  private readonly errors: Float64Array;
  private readonly energies: Float64Array;
  private readonly inputs: Float64Array;
  private readonly bulges: Float64Array;
  /** The square of the difference between the grids, summed over each one's fine elements. */
  private readonly squares: Float64Array;

  constructor(
    private readonly stage: Stage,
    private readonly pause: () => Promise<void>,
  ) {
    const { coarse, fine } = stage;
    const terms = replaceSlivers(coarse.grid.mesh, trilinearTerms(coarse.grid, coarse.u));
    this.errors = this.gathered((i) => errorEnergy(fine, terms, i));
    this.squares = this.gathered((i) => stage.difference.byElement[i] ** 2);
    this.energies = this.errors.map((_, element) => energyOf(coarse, terms, element));
    this.bulges = new Float64Array(this.errors.length);
    // Both grids may misplace a surface or miss a bulge alike, and then their difference does not show it.
    const { slivers, leastMu } = coarse.system;
    for (let i = 0; i < this.errors.length; i++) {
      const share = Math.abs(slivers[i] * leastMu[i]) / coarse.system.conductanceOf(i) || 0;
      const u = centralValue(coarse, terms, i);
      this.bulges[i] = Math.abs(unseenBulge(coarse.system, i, u));
      this.errors[i] +=
        this.bulges[i] * Math.abs(coarse.system.sources[i] - coarse.system.sinks[i] * u);
      this.errors[i] += (Math.min(share, 1) * this.energies[i]) / 2;
    }
    const { areas, flows } = exchangeOf(coarse);
    const finer = exchangeOf(fine);
    const sources = this.gathered((i) => fine.system.sources[i]);
    const fluxes = this.gathered((i) => fine.system.fluxes[i]);
    const fineAreas = this.gathered((i) => finer.areas[i]);
    const sinks = this.gathered((i) => fine.system.sinks[i]);
    this.inputs = sources.map((source, i) => {
      const sink = (sinks[i] - coarse.system.sinks[i]) * centralValue(coarse, terms, i);
      const exchange = (flows[i] * (fineAreas[i] - areas[i])) / (areas[i] || 1);
      return (
        source - coarse.system.sources[i] - sink + fluxes[i] - coarse.system.fluxes[i] + exchange
      );
    });
  }

  /** The norm of the error is its product with itself, over that norm. */
  ofField(): Promise<Shares> {
    const { coarse, fine, difference } = this.stage;
    const { mesh } = fine.grid;
    const total = sumOf(this.gathered((i) => weightOf(mesh, i)));
    const loads = this.gathered(
      (i) => (weightOf(mesh, i) * difference.byElement[i]) / (total * difference.rmse) || 0,
    );
    return this.weighedBy((adjoint) => addAtCentroids(coarse, loads, adjoint), difference.rmse);
  }

  async ofOutput(index: number): Promise<Shares> {
    const { coarse, fine } = this.stage;
    const [own, finer] = [coarse.outputs[index].shares, fine.outputs[index].shares];
    const change = Math.abs(fine.outputs[index].value - coarse.outputs[index].value);
    const shares = await this.weighedBy(coarse.outputs[index].addTo, change);
    if (!own || !finer) return shares;
    // An integral also errs by the size of what it is taken over.
    const { shapeAt } = coarse.grid.mesh;
    const changes = this.gathered((i) => finer[i]).map((sum, i) =>
      shapeAt[i] > 0 ? sum - own[i] : 0,
    );
    addNet(shares.byElement, changes);
    const steps = coarse.outputs[index].steps?.() ?? new Float64Array(0);
    addScaled(shares.byElement, 1, steps);
    return { ...shares, unseen: shares.unseen + sumOf(steps) };
  }

  private async weighedBy(
    differentiate: (adjoint: Adjoint) => void,
    change: number,
  ): Promise<Shares> {
    const { grid, system, solver } = this.stage.coarse;
    const [load, values] = [0, 1].map(() => new Float64Array(grid.nodes.count));
    const z = { load, values, rises: [0, 0, 0] };
    differentiate(z);
    hang(grid.nodes, values);
    const iteration = { reduction: 1e-3, floor: 0, onCycle: this.pause };
    addScaled(values, 1, await solver.solve(residualOf(system, z, load), iteration));
    hang(grid.nodes, values);
    const terms = replaceSlivers(grid.mesh, trilinearTerms(grid, z));
    const { byElement, spread } = this.sharesOf(terms);
    // Errors also count where the number is read: bulges, and any change that is not yet explained.
    const { corners } = grid.nodes;
    const readings = byElement.map((_, element) => {
      let sum = 0;
      for (let at = 8 * element; at < 8 * element + 8; at++) sum += Math.abs(load[corners[at]]);
      return sum;
    });
    const unseen = readings.map(
      (reading, i) =>
        reading * this.bulges[i] +
        system.steps[i] * Math.abs(centralValue(this.stage.coarse, terms, i)),
    );
    const local = readings.map((reading, i) => reading * Math.sqrt(this.squares[i]));
    addScaled(byElement, 1, unseen);
    const unexplained = Math.max(change - 2 * sumOf(byElement), 0);
    if (local.some(Boolean)) addScaled(byElement, unexplained / sumOf(local), local);
    return { byElement, spread, unseen: sumOf(unseen) };
  }

  private sharesOf(z: Float64Array): Omit<Shares, "unseen"> {
    const { coarse } = this.stage;
    const { mesh } = coarse.grid;
    const { level, levels } = mesh.cover.tree;
    const curvatures = curvaturesOf(mesh, z);
    const shares = new Float64Array(mesh.count);
    for (let element = 0; element < mesh.count; element++) {
      const shape = mesh.shapeAt[element];
      const own = level.data[mesh.cells[element]];
      // A trilinear function misses z's curvature, and the fine grid finds three quarters of that.
      let missed = 0;
      for (let axis = 0; axis < 3; axis++) {
        const bend = curvatures[3 * element + axis] * levels.inverses[3 * own + axis];
        missed += 0.75 * bend * bend * varianceOf(mesh.shapes, shape, axis);
      }
      missed *= coarse.system.conductanceOf(element);
      // What goes wrong in a cut cell, at an edge or in a layer, does so for z as for u.
      if (coarse.system.operator.isRough[element]) {
        const share = Math.min(this.errors[element] / this.energies[element], 1) || 0;
        missed = Math.max(missed, share * energyOf(coarse, z, element));
      }

      shares[element] = Math.sqrt(missed * this.errors[element]);
    }
    const spread = sumOf(shares);
    addNet(
      shares,
      this.inputs.map((input, element) => input * centralValue(coarse, z, element)),
    );
    return { byElement: shares, spread };
  }

  /** Sums a number of each fine element over the coarse ones. */
  private gathered(numberOf: (element: number) => number): Float64Array {
    const { sources } = this.stage.fine.transfer;
    const sums = new Float64Array(this.stage.coarse.grid.mesh.count);
    for (let i = 0; i < sources.length; i++) if (sources[i] >= 0) sums[sources[i]] += numberOf(i);
    return sums;
  }
}

const [CORNERS, FORCES, POLYNOMIAL] = [8, 8, TERMS].map((length) => new Float64Array(length));

/** Adds terms that mostly cancel between neighbours, scaled down to what is left of them. */
function addNet(shares: Float64Array, terms: Float64Array): void {
  const sizes = terms.map(Math.abs);
  addScaled(shares, Math.abs(sumOf(terms)) / sumOf(sizes) || 0, sizes);
}

function addAtCentroids(
  { grid: { mesh, nodes } }: Reading,
  loads: Float64Array,
  { load }: Adjoint,
): void {
  for (let element = 0; element < mesh.count; element++) {
    const at = mesh.shapeAt[element] + CENTROID;
    shapesAt(mesh.shapes[at], mesh.shapes[at + 1], mesh.shapes[at + 2], CORNERS);
    for (let corner = 0; corner < 8; corner++) {
      load[nodes.corners[8 * element + corner]] += loads[element] * CORNERS[corner];
    }
  }
}

function centralValue({ grid: { mesh } }: Reading, terms: Float64Array, element: number): number {
  const at = mesh.shapeAt[element] + CENTROID;
  return valueAt(terms, TERMS * element, mesh.shapes[at], mesh.shapes[at + 1], mesh.shapes[at + 2]);
}

/** ∫ μ|∇v|² over an element, from the slope at its centroid. */
function energyOf(reading: Reading, terms: Float64Array, element: number): number {
  const { mesh } = reading.grid;
  const { level, levels } = mesh.cover.tree;
  const at = mesh.shapeAt[element] + CENTROID;
  const own = level.data[mesh.cells[element]];
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    const slope = slopeAt(
      terms,
      TERMS * element,
      axis,
      mesh.shapes[at],
      mesh.shapes[at + 1],
      mesh.shapes[at + 2],
    );
    sum += (slope * levels.inverses[3 * own + axis]) ** 2;
  }
  return sum * reading.system.conductanceOf(element);
}

/** The energy of u less the coarse one, on an element. An offset comes from elsewhere, and is left out. */
function errorEnergy(
  { grid, u, transfer, system }: Stage["fine"],
  coarse: Float64Array,
  element: number,
): number {
  const { shapes, shapeAt } = grid.mesh;
  cornersOf(grid, u, element, CORNERS);
  transfer.read(coarse, element, POLYNOMIAL);
  const at = shapeAt[element] + CENTROID;
  shapesAt(shapes[at], shapes[at + 1], shapes[at + 2], FORCES);
  let offset = 0;
  for (let corner = 0; corner < 8; corner++) {
    CORNERS[corner] -= valueAt(POLYNOMIAL, 0, corner & 1, (corner >> 1) & 1, corner >> 2);
    offset += FORCES[corner] * CORNERS[corner];
  }
  for (let corner = 0; corner < 8; corner++) CORNERS[corner] -= offset;
  system.operator.apply(element, CORNERS, FORCES);
  return Math.abs(dot(CORNERS, FORCES));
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
