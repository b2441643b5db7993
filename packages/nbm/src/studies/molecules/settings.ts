import { type Atom, didYouMean, InputError, largestRadius } from "@jumpcut/geometry/internal";
import type { SolveOptions } from "../../solve.ts";

/** The physics and the grid of a solvation. */
export interface SolvationSettings {
  /** The molecule's relative permittivity. Default: 2. */
  readonly insideDielectric: number;
  /** The solvent's. Default: 78.54, water at 25 °C. */
  readonly outsideDielectric: number;
  /** The ionic strength, in mol/L. Default: 0. */
  readonly salt: number;
  /** In kelvin. Default: 298.15. */
  readonly temperature: number;
  /** The least room between the molecule and a wall, in Å. Default: 4. */
  readonly margin: number;
  /** The radius of a solvent molecule, in Å, for the solvent-excluded surface. Default: the union of the atoms. */
  readonly probe?: number;
  /** How far from the atoms the salt's ions stay, in Å. Default: they reach the surface. */
  readonly ionRadius?: number;
  /** Whether the salt follows Boltzmann's law in full. Default: it is linearized. */
  readonly nonlinear?: boolean;
  /** Fixes the grid, in Å. Default: 0.5, unless there is a tolerance. */
  readonly spacing?: number;
  /** The relative error of the energy to refine to. Default: 1e-2 with a probe, an ion radius or `nonlinear`. */
  readonly tolerance?: number;
}

/** How to solve it. The method is "grid" unless told. */
export type SolvationControls = Pick<
  SolveOptions,
  "method" | "steps" | "threads" | "memory" | "onProgress" | "signal"
>;

/** A molecule in a solvent, as plain data. */
export interface SolvationModel extends SolvationSettings {
  readonly atoms: readonly Atom[];
}

export const SOLVATION_DEFAULTS = {
  insideDielectric: 2,
  outsideDielectric: 78.54,
  salt: 0,
  temperature: 298.15,
  margin: 4,
};
export const DEFAULT_SPACING = 0.5;
const DEFAULT_TOLERANCE = 1e-2;
/** In Å. With a larger one, every atom is the neighbour of thousands. */
const LARGEST_PROBE = 10;

type Demand = [words: string, holds: (value: number) => boolean];
const POSITIVE: Demand = ["positive", (value) => value > 0 && Number.isFinite(value)];
const RADIUS: Demand = [
  `from 0 to ${LARGEST_PROBE} Å`,
  (value) => value >= 0 && value <= LARGEST_PROBE && Number.isFinite(value),
];
const DEMANDS: Record<keyof SolvationSettings, Demand> = {
  insideDielectric: POSITIVE,
  outsideDielectric: POSITIVE,
  salt: ["zero or more", (value) => value >= 0 && Number.isFinite(value)],
  temperature: POSITIVE,
  margin: POSITIVE,
  probe: RADIUS,
  ionRadius: RADIUS,
  nonlinear: ["true or false", (value) => typeof value === "boolean"],
  spacing: POSITIVE,
  tolerance: ["between 0 and 1", (value) => value > 0 && value < 1 && Number.isFinite(value)],
};

/** Checks the atoms and the settings, and fills in the defaults. */
export function solvationModel(
  atoms: readonly Atom[],
  given: Partial<SolvationSettings>,
): SolvationModel {
  const model: SolvationModel = { ...SOLVATION_DEFAULTS, atoms };
  const known = Object.keys(DEMANDS);
  for (const [key, value] of Object.entries(given)) {
    if (!known.includes(key))
      throw new InputError(`unknown option "${key}"${didYouMean(key, known)}`);
    if (value === undefined) continue;
    const [words, holds] = DEMANDS[key as keyof SolvationSettings];
    if (!holds(value as number))
      throw new InputError(`${key} must be ${words}, but is ${value}`, { key });
    Object.assign(model, { [key]: value });
  }
  checkAtoms(model);
  if (model.spacing !== undefined || model.tolerance !== undefined) return model;
  return isPlain(model)
    ? { ...model, spacing: DEFAULT_SPACING }
    : { ...model, tolerance: DEFAULT_TOLERANCE };
}

/** Whether it is the linear equation round the union of the atoms, with no tolerance. */
export function isPlain({ probe, ionRadius, nonlinear, tolerance }: SolvationSettings): boolean {
  return !(probe || ionRadius || nonlinear || tolerance);
}

function checkAtoms({ atoms, spacing = 0 }: SolvationModel): void {
  if (!Array.isArray(atoms)) throw new InputError("atoms must be a list, such as readPqr gives");
  if (atoms.length === 0) throw new InputError("there are no atoms");
  atoms.forEach(({ centre, charge, radius }, index) => {
    if (radius >= 0 && [centre[0], centre[1], centre[2], charge, radius].every(Number.isFinite))
      return;
    throw new InputError(`atom ${index + 1} needs a finite centre, charge and radius (0 or more)`);
  });
  const largest = largestRadius(atoms);
  if (largest === 0) throw new InputError("every radius is zero, so there is no molecule");
  if (spacing <= largest) return;
  const cause = `a spacing of ${spacing} Å cannot resolve atoms of radius ${largest} Å or less`;
  throw new InputError(cause, { key: "spacing" });
}
