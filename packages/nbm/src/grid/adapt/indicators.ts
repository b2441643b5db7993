import type { Pause } from "../../training/pause.ts";
import { pointsOf } from "../cutting/moments.ts";
import { conditionOf } from "../form/laws.ts";
import { stepsOf } from "../form/sheets.ts";
import { mendedPolynomialsOf } from "../functions/small-pieces.ts";
import { centralValue, scatter } from "../functions/space.ts";
import { unseenBulge } from "../functions/thin-pieces.ts";
import { addScaled, dot, sumOf } from "../lists.ts";
import { GAUSS } from "../mesh/rules.ts";
import { SurfaceRule } from "../mesh/surface-rule.ts";
import type { Adjoint } from "../outputs/measurement.ts";
import { emptyAdjoint, solveAdjoint } from "./adjoint.ts";
import { weightOf } from "./compare.ts";
import { energiesOfBending, energiesOfChange } from "./energies.ts";
import type { Reading, Stage } from "./stage.ts";

/** What the coarse elements add to the change of a number from one grid to the other, signs aside. */
export interface Shares {
  readonly byElement: Float64Array;
  /** The sum of the part that comes from the errors of u and z. */
  readonly spread: number;
  /** The sum of the part that both grids miss alike. */
  readonly unseen: number;
  /** The share of the change that is left as the fine grid's error. */
  readonly left: number;
  /** The error that rounding may cause, which no grid lowers. */
  readonly rounding: number;
}

/**
 * Halving a cubic element takes off nearly all its error where u is smooth, but only half at an edge.
 * They are told apart by the size of the change, beside that of all that is not linear in u. A curved
 * surface gains less, and least in a layer that is hardly thicker than its slivers.
 */
const LEFT = { least: 1 / 12, curved: 1 / 5, most: 1, perRoughness: 2.5, perSliver: 5 };

/** An error at the worst point of an element, beside its root mean square there. */
const AT_WORST = 2;

/** A block does not quite vanish on a constant, and so leaks this share of its diagonal. */
const ROUNDING = 4e-15;

/**
 * How much each coarse element adds to the error of the field or of an output. That number's adjoint z
 * says how much an error at each place matters: an element's share is about the energy of its error in
 * u times that of its error in z, plus z times what it gets wrong of its sources.
 */
export class Indicators {
  /** For each fine element, the energy of u's change. */
  readonly changes: Float64Array;
  /** For each coarse one, the share of its part in a change that is left on the fine grid. */
  readonly left: Float64Array;
  /** Likewise: the sum of `changes`, the error of what is put in, and what both grids may miss alike. */
  private readonly errors: Float64Array;
  private readonly inputs: Float64Array;
  private readonly bulges: Float64Array;
  private readonly steps: Float64Array;
  /** The largest difference between the grids, among each one's fine elements. */
  private readonly differences: Float64Array;
  /** Likewise, |u| times their stiffness. */
  private readonly stiffnesses: Float64Array;

  constructor(
    private readonly stage: Stage,
    private readonly pause: Pause,
  ) {
    const { coarse, fine, gain } = stage;
    const isCubic = fine.grid.basis.order === 3;
    // The error of trilinear elements is that of their own functions, before any curvature is added.
    const [own, finer] = [coarse, fine].map(({ grid, u, polynomials }) =>
      isCubic ? polynomials : mendedPolynomialsOf(grid, u),
    );
    this.changes = energiesOfChange(fine, finer, own);
    this.errors = this.gathered((i) => this.changes[i]);
    this.differences = new Float64Array(this.errors.length);
    fine.transfer.sources.forEach((source, i) => {
      const own = Math.abs(stage.difference.byElement[i]);
      if (own > this.differences[source]) this.differences[source] = own;
    });
    this.stiffnesses = this.gathered(
      (i) => fine.system.operator.stiffnessOf(i) * Math.abs(centralValue(fine.grid.mesh, finer, i)),
    );
    this.left = isCubic
      ? energiesOfBending(fine, this.errors.length).map((bending, i) => {
          const roughness = Math.sqrt(this.errors[i] / bending) || 0;
          const slivers = coarse.system.slivers[i] / coarse.system.conductanceOf(i) || 0;
          const left = Math.max(LEFT.perRoughness * roughness, LEFT.perSliver * slivers);
          return Math.min(Math.max(left, slivers > 0 ? LEFT.curved : LEFT.least), LEFT.most);
        })
      : this.errors.map(() => gain);
    this.steps = stepsOf(coarse.grid, coarse.u);
    this.bulges = new Float64Array(this.errors.length);
    const { system } = coarse;
    for (let i = 0; i < this.errors.length; i++) {
      const u = centralValue(coarse.grid.mesh, own, i);
      this.bulges[i] = Math.abs(unseenBulge(system, i, u));
      this.errors[i] += this.bulges[i] * Math.abs(system.sources[i] - system.sinks[i] * u);
    }
    const [{ areas, flows }, others] = [exchangeOf(coarse), exchangeOf(fine)];
    const fineAreas = this.gathered((i) => others.areas[i]);
    this.inputs = this.gathered((i) => fine.system.sources[i] + fine.system.fluxes[i]).map(
      (input, i) =>
        input -
        system.sources[i] -
        system.fluxes[i] +
        (flows[i] * (fineAreas[i] - areas[i])) / (areas[i] || 1),
    );
  }

  /** The norm of the error is its product with itself, over that norm. */
  ofField(): Promise<Shares> {
    const { coarse, fine, difference } = this.stage;
    const { mesh } = fine.grid;
    const volumes = this.gathered((i) => weightOf(mesh, i));
    const scale = 1 / (sumOf(volumes) * difference.rmse);
    const loads = this.gathered((i) => weightOf(mesh, i) * difference.byElement[i] * scale || 0);
    const finer = Float64Array.from(
      fine.transfer.sources,
      (source, i) => (loads[source] * weightOf(mesh, i)) / volumes[source] || 0,
    );
    return this.weighedBy(
      (adjoint, on) => addEvenly(on, on === coarse ? loads : finer, adjoint),
      difference.rmse,
    );
  }

  async ofOutput(index: number): Promise<Shares> {
    const { coarse, fine } = this.stage;
    const [own, finer] = [coarse.outputs[index], fine.outputs[index]];
    const shares = await this.weighedBy(
      (adjoint, on) => (finer.atPoint ? finer : on.outputs[index]).addTo(adjoint, on),
      Math.abs(finer.value - own.value),
      finer.readOn && Math.abs(finer.value - finer.readOn(coarse)),
    );
    const [before, after] = [own.shares, finer.shares];
    if (!before || !after) return shares;
    // An integral also errs by the size of what it is taken over.
    const { shapeAt } = coarse.grid.mesh;
    const changes = this.gathered((i) => after[i]).map((sum, i) =>
      shapeAt[i] > 0 ? sum - before[i] : 0,
    );
    addNet(shares.byElement, changes);
    const steps = own.steps?.() ?? new Float64Array(0);
    addScaled(shares.byElement, 1, steps);
    return { ...shares, unseen: shares.unseen + sumOf(steps) };
  }

  private async weighedBy(
    differentiate: (adjoint: Adjoint, on: Reading) => void,
    change: number,
    changeAtPoint?: number,
  ): Promise<Shares> {
    const { coarse, fine } = this.stage;
    const [own, finer] = [coarse, fine].map((on) => {
      const z = emptyAdjoint(on.grid);
      differentiate(z, on);
      return z;
    });
    const { load } = own;
    const polynomials = await solveAdjoint(coarse, own, this.pause);
    const guess = { transfer: fine.transfer, polynomials };
    const changes = energiesOfChange(
      fine,
      await solveAdjoint(fine, finer, this.pause, guess),
      polynomials,
    );
    const byElement = this.gathered((i) => changes[i]).map((change, i) =>
      Math.sqrt(change * this.errors[i]),
    );
    const energies = sumOf(byElement);
    const z = byElement.map((_, element) => centralValue(coarse.grid.mesh, polynomials, element));
    addNet(
      byElement,
      this.inputs.map((input, i) => input * z[i]),
    );
    // Errors also count where the number is read: bulges, and any change that is not yet explained.
    const { corners, size } = coarse.grid.dofs;
    const readings = byElement.map((_, element) => {
      let sum = 0;
      for (let at = size * element; at < size * element + 8; at++)
        sum += Math.abs(load[corners[at]]);
      return sum;
    });
    const unseen = readings.map(
      (reading, i) => reading * this.bulges[i] + this.steps[i] * Math.abs(z[i]),
    );
    const local = readings.map((reading, i) => reading * this.differences[i]);
    addScaled(byElement, 1, unseen);
    // The grids may agree at one point by chance, but not all round it.
    const around =
      changeAtPoint === undefined
        ? 0
        : Math.max(changeAtPoint, AT_WORST * (this.largestChangeAt(readings) - change));
    const spread = Math.max(energies, around);
    const unexplained = Math.max(Math.max(change, around) - sumOf(byElement), 0);
    if (local.some(Boolean)) addScaled(byElement, unexplained / sumOf(local), local);
    const left = dot(byElement, this.left) / sumOf(byElement) || LEFT.most;
    return {
      byElement,
      spread,
      unseen: sumOf(unseen),
      left,
      rounding: ROUNDING * dot(this.stiffnesses, z.map(Math.abs)),
    };
  }

  /** The largest difference between the grids, among the elements that a number is mostly read from. */
  private largestChangeAt(readings: Float64Array): number {
    const least = readings.reduce((most, reading) => Math.max(most, reading)) / 2;
    return this.differences.reduce(
      (most, own, i) => (readings[i] > least ? Math.max(most, own) : most),
      0,
    );
  }

  /** Sums a number of each fine element over the coarse ones. */
  private gathered(numberOf: (element: number) => number): Float64Array {
    const { sources } = this.stage.fine.transfer;
    const sums = new Float64Array(this.stage.coarse.grid.mesh.count);
    for (let i = 0; i < sources.length; i++) if (sources[i] >= 0) sums[sources[i]] += numberOf(i);
    return sums;
  }
}

/** Adds terms that mostly cancel between neighbours, scaled down to what is left of them. */
function addNet(shares: Float64Array, terms: Float64Array): void {
  const sizes = terms.map(Math.abs);
  addScaled(shares, Math.abs(sumOf(terms)) / sumOf(sizes) || 0, sizes);
}

const LOCAL = new Float64Array(24);

/** Spreads a load over each element. */
function addEvenly({ grid }: Reading, loads: Float64Array, { load }: Adjoint): void {
  const { mesh, basis } = grid;
  for (let element = 0; element < mesh.count; element++) {
    pointsOf(mesh.shapes, mesh.shapeAt[element], LOCAL);
    basis.loads.start("sum");
    for (let at = 0; at < 24; at += 3) basis.loads.add(LOCAL, at, 1, 0, 0, 0, loads[element] / 8);
    scatter(grid, element, basis.loads.finish(), 0, load);
  }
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
  const { weights, starts } = new SurfaceRule(mesh, list, GAUSS[1]);
  list.forEach((facet, i) => {
    for (let at = starts[i]; at < starts[i + 1]; at++) areas[facets.inner[facet]] += weights[at];
    flows[facets.inner[facet]] += all.inflow(facet);
  });
  return { areas, flows };
}
