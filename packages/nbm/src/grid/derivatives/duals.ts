import { subtract } from "../../problem/manufactured.ts";
import type { Output } from "../../problem/model.ts";
import type { Pause } from "../../training/pause.ts";
import { emptyAdjoint, solveAdjoint } from "../adapt/adjoint.ts";
import type { Reading } from "../adapt/stage.ts";
import { sliverLoadsOf } from "../form/surface.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { mendedPolynomialsOf } from "../functions/small-pieces.ts";
import { addLoad, type Loads, polynomialsOf } from "../functions/space.ts";
import { Transfer, type Transferred } from "../functions/transfer.ts";
import { addScaled, dot } from "../lists.ts";
import { type Sites, sitesIn } from "../mesh/sites.ts";
import type { Adjoint, Place } from "../outputs/measurement.ts";
import { addDerivativeAt, jetsAt, U } from "../outputs/sites.ts";
import { Anderson } from "../solver/anderson.ts";
import { forEachFarPoint } from "../solver/floating.ts";

/** An output on one grid, with its adjoint z. */
export interface Dual {
  readonly output: Output;
  /** The point that it is read at, if it is the value at one. */
  readonly place?: Place;
  /** It is the integral of (formula − offset) / divisor, which for a mean is 0. */
  readonly offset: number;
  readonly divisor: number;
  readonly z: Adjoint;
  readonly polynomials: Polynomials;
  /** By element: where u has the mean 0, what the output loses for each unit of ∫ u. */
  readonly levelling?: Float64Array;
}

const REDUCTION = { fromGuess: 3e-3, fromNothing: 1e-6 };
/** The iteration for what freezing μ(u) left out. */
const MU_ITERATION = { steps: 40, change: 1e-4 };

/** `guess` is a coarser grid's z. Without one, a rough solve stands for it. */
export async function dualOf(
  on: Reading,
  index: number,
  place: Place | undefined,
  pause: Pause,
  guess?: Transferred,
): Promise<Dual> {
  const { grid, system, solver, u } = on;
  const output = grid.mesh.geometry.model.outputs[index];
  const { value, measure = 1, addTo } = on.outputs[index];
  const own = emptyAdjoint(grid);
  if (place) addDerivativeAt(on, "integrand" in output ? output.integrand : U, [place], own);
  else addTo(own);
  const itself = new Transfer(grid.atlas, grid.mesh);
  let levelling: Float64Array | undefined;
  const solveFrom = async (from?: Transferred, last?: Adjoint): Promise<Adjoint> => {
    const z = {
      ...own,
      load: own.load.slice(),
      rampLoads: [...own.rampLoads],
      values: own.values.slice(),
    };
    if (last) addMuSlopeLoad(on, polynomialsOf(grid, last), z);
    levelling = addLevelling(on, z);
    if (from) addScaled(z.load, 1, sliverLoadsOf(system, u, from).load);
    await solveAdjoint(on, z, pause, from, REDUCTION);
    return z;
  };
  const asGuess = (z: Adjoint): Transferred => ({
    transfer: itself,
    polynomials: mendedPolynomialsOf(grid, z),
  });
  let z = await solveFrom(guess ?? asGuess(await solveFrom()));
  const anderson = new Anderson();
  for (let step = 0; dependsOnU(on) && step < MU_ITERATION.steps; step++) {
    const next = await solveFrom(asGuess(z), z);
    const change = subtract(next.values, z.values);
    const isDone = solver.sizeOf(change) <= MU_ITERATION.change * solver.sizeOf(next.values);
    addScaled(z.values, 1, isDone ? change : anderson.improve(z.values, change));
    z = { ...next, values: z.values };
    if (isDone) break;
  }
  const [offset, divisor] = output.kind === "mean" ? [value, measure] : [0, 1];
  return { output, place, offset, divisor, z, polynomials: polynomialsOf(grid, z), levelling };
}

function dependsOnU({ grid }: Reading): boolean {
  return grid.mesh.geometry.media.some(({ zone }) => zone?.mu.slopes);
}

/** The term that the symmetric matrix lacks, as a load: −∫ μ′(u) v ∇u·∇z. */
function addMuSlopeLoad({ grid, polynomials }: Reading, z: Polynomials, to: Loads): void {
  const { mesh } = grid;
  const slopesOf = (medium: number) => mesh.geometry.media[medium].zone?.mu.slopes;
  for (const sites of sitesIn(mesh, (element) => slopesOf(mesh.media[element]) !== undefined)) {
    const [u, own] = [polynomials, z].map((each) => jetsAt(mesh, each, sites));
    const slopes = slopesOf(sites.medium)?.({ points: u.points, u: u.values }) ?? [];
    addLoads(grid, sites, to, (i) => {
      const [one, other] = [u, own].map(({ gradients }) => gradients.subarray(3 * i, 3 * i + 3));
      return -sites.weights[i] * slopes[i] * dot(one, other);
    });
  }
}

/** Where nothing fixes the level, u is taken less its mean, or less its mean far away. So is the output. */
function addLevelling({ grid, solver, system, u }: Reading, to: Loads): Float64Array | undefined {
  const { pieces, ofElement } = solver.floating;
  if (pieces.length === 0) return undefined;
  const isBounded = (element: number): boolean => pieces[ofElement[element]]?.isUnbounded === false;
  const far: [number[], number[]] = [[], []];
  forEachFarPoint(system, u, (element, weight) => {
    if (ofElement[element] < 0) return;
    far[0].push(element);
    far[1].push(weight);
  });
  const all = [
    ...sitesIn(grid.mesh, isBounded),
    { elements: far[0], weights: far[1], local: new Float64Array(3 * far[0].length).fill(0.5) },
  ];
  const measures = new Float64Array(pieces.length);
  for (const { elements, weights } of all)
    for (let i = 0; i < weights.length; i++) measures[ofElement[elements[i]]] += weights[i];
  const nets = solver.floating.netsOf(to.load);
  const rates = Float64Array.from(ofElement, (piece) => nets[piece] / measures[piece] || 0);
  for (const sites of all)
    addLoads(grid, sites, to, (i) => -sites.weights[i] * rates[sites.elements[i]]);
  return rates.map((rate, element) => (isBounded(element) ? rate : 0));
}

function addLoads(
  grid: Reading["grid"],
  { elements, local }: Omit<Sites, "medium">,
  to: Loads,
  weightOf: (i: number) => number,
): void {
  const { loads } = grid.basis;
  for (let i = 0; i < elements.length; i++) {
    if (i === 0 || elements[i] !== elements[i - 1]) loads.start("sum");
    loads.add(local, 3 * i, 1, 0, 0, 0, weightOf(i));
    if (elements[i + 1] !== elements[i]) addLoad(grid, elements[i], loads.finish(), 0, to);
  }
}
