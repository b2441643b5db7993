import { type Atom, boxSize, didYouMean, type Field, InputError } from "@jumpcut/geometry/internal";
import { parseOptions } from "../../options/parse.ts";
import { resolveSettings } from "../../options/settings.ts";
import { gridFunctions } from "../../paper/nodal/interpolate.ts";
import { MAX_NODES } from "../../paper/nodal/limit.ts";
import { latticeOf, nodeCount } from "../../problem/lattice.ts";
import { createResult, detailsOf, type SolveResult } from "../../result.ts";
import { type SolveOptions, solvePrepared } from "../../solve.ts";
import {
  centresOf,
  directField,
  type SolvationModel,
  type SolvationSettings,
  solvationBox,
  solvationProblem,
  thermalEnergy,
} from "./model.ts";

export const SOLVATION_DEFAULTS: SolvationSettings = {
  insideDielectric: 2,
  outsideDielectric: 78.54,
  salt: 0,
  temperature: 298.15,
  spacing: 0.5,
  margin: 4,
};

/** How to solve it. The method is "grid" unless told. */
export type SolvationControls = Pick<SolveOptions, "method" | "steps" | "onProgress" | "signal">;

export type SolvateOptions = Partial<SolvationSettings> & SolvationControls;

export interface Solvation {
  /** The electrostatic solvation energy, in kJ/mol. */
  readonly energy: number;
  /** The size of its error from the discretization, in kJ/mol. */
  readonly estimatedEnergyError: number;
  /** The whole electrostatic potential, in kT/e, at points in Å. */
  readonly potential: SolveResult;
}

/** Solves the linear Poisson–Boltzmann equation for a molecule that is the union of its atoms. */
export async function solvate(
  atoms: readonly Atom[],
  options: SolvateOptions = {},
): Promise<Solvation> {
  const { method, steps, onProgress, signal, ...settings } = options;
  return solvateModel(solvationModel(atoms, settings), { method, steps, onProgress, signal });
}

/** Checks the atoms and the settings, and fills in the defaults. */
export function solvationModel(
  atoms: readonly Atom[],
  given: Partial<SolvationSettings>,
): SolvationModel {
  const settings = { ...SOLVATION_DEFAULTS };
  const known = Object.keys(settings);
  for (const [key, value] of Object.entries(given)) {
    if (!known.includes(key))
      throw new InputError(`unknown option "${key}"${didYouMean(key, known)}`);
    if (value === undefined) continue;
    if (!(Number.isFinite(value) && (value > 0 || (key === "salt" && value === 0)))) {
      const demand = key === "salt" ? "zero or more" : "positive";
      throw new InputError(`${key} must be ${demand}, but is ${value}`, { key });
    }
    Object.assign(settings, { [key]: value });
  }
  if (atoms.length === 0) throw new InputError("there are no atoms");
  atoms.forEach(({ centre, charge, radius }, index) => {
    if (radius >= 0 && [centre[0], centre[1], centre[2], charge, radius].every(Number.isFinite))
      return;
    throw new InputError(`atom ${index + 1} needs a finite centre, charge and radius (0 or more)`);
  });
  return { ...settings, atoms };
}

export async function solvateModel(
  model: SolvationModel,
  { method = "grid", steps, ...controls }: SolvationControls,
): Promise<Solvation> {
  const nodal = method === "grid" && { resolution: resolutionOf(model), bias: "slow" };
  const settings = resolveSettings(parseOptions({ method, steps, ...nodal }));
  const reaction = await solvePrepared(solvationProblem(model), settings, controls);
  const { view, representation } = detailsOf(reaction);
  const inside = view.regions.find(({ name }) => name === "inside")?.material;
  if (!inside) throw new Error("a molecule has two sides");
  const centres = centresOf(model.atoms);
  const energyOf = (values: Float64Array): number =>
    model.atoms.reduce((sum, { charge }, i) => sum + charge * values[i], 0) *
    (thermalEnergy(model) / 2);
  // The grid's error map assumes second order, so it is a third of the change from a grid half as
  // fine. The creases between atoms make the order nearer to one, so the whole change is taken.
  const caution = method === "grid" ? 3 : 1;
  const errors =
    "errorMap" in representation
      ? gridFunctions(representation.errorMap).inside.values(centres)
      : // A correction's errors are known only in size, so they are not let cancel.
        inside.error(centres).map((error, i) => Math.abs(error) * Math.sign(model.atoms[i].charge));
  return {
    energy: energyOf(inside.u.values(centres)),
    estimatedEnergyError: caution * Math.abs(energyOf(errors)),
    potential: withDirectField(reaction, model),
  };
}

function resolutionOf(model: SolvationModel): number {
  const { atoms, spacing } = model;
  const box = solvationBox(model);
  const resolution = 1 + Math.round(Math.max(...boxSize(box)) / spacing);
  const excess = nodeCount(latticeOf(box, resolution)) / MAX_NODES;
  if (excess > 1) {
    const least = Number((1.02 * spacing * Math.cbrt(excess)).toPrecision(3));
    const cause = `a spacing of ${spacing} Å needs more nodes than a grid may have`;
    throw new InputError(`${cause}; use ${least} Å or more`, { key: "spacing" });
  }
  const largest = atoms.reduce((most, { radius }) => Math.max(most, radius), 0);
  if (largest > 0 && spacing > largest) {
    const cause = `a spacing of ${spacing} Å cannot resolve atoms of radius ${largest} Å or less`;
    throw new InputError(cause, { key: "spacing" });
  }
  return resolution;
}

/** Turns the solver's result, which inside is the reaction field, into the whole potential. */
export function withDirectField(reaction: SolveResult, model: SolvationModel): SolveResult {
  const details = detailsOf(reaction);
  const direct = directField(model);
  const sum =
    (u: Field, part: "values" | "gradients") =>
    (points: Float64Array): Float64Array => {
      const terms = direct[part](points);
      return u[part](points).map((value, at) => value + terms[at]);
    };
  const regions = details.view.regions.map((region) => {
    const { name, material } = region;
    if (name !== "inside" || !material) return region;
    const u = { values: sum(material.u, "values"), gradients: sum(material.u, "gradients") };
    return { ...region, material: { ...material, u } };
  });
  const { summary, history, warnings } = reaction;
  const view = { ...details.view, regions };
  return createResult({ ...details, view }, { summary, history, warnings });
}
