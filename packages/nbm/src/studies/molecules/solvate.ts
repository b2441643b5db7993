import { type Atom, InputError } from "@jumpcut/geometry/internal";
import { parseOptions } from "../../options/parse.ts";
import { resolveSettings } from "../../options/settings.ts";
import { createResult, detailsOf, type SolveResult } from "../../result.ts";
import { roughness } from "../../summary.ts";
import { type Binding, bindingOf, checkParts } from "./binding.ts";
import { gridsOfElements } from "./elements.ts";
import { type Climb, climb } from "./ladder.ts";
import type { Energy } from "./physics.ts";
import { wholePotential } from "./potential.ts";
import { gridsOfRows, solveOnce } from "./rows.ts";
import {
  DEFAULT_SPACING,
  isPlain,
  type SolvationControls,
  type SolvationModel,
  type SolvationSettings,
  solvationModel,
} from "./settings.ts";

export type SolvateOptions = Partial<SolvationSettings> &
  SolvationControls & {
    /** The atoms again, divided into the parts of a complex, for their binding energy. */
    readonly parts?: readonly (readonly Atom[])[];
  };

export interface Solvation extends Energy {
  /** The whole electrostatic potential, in kT/e, at points in Å. */
  readonly potential: SolveResult;
  /** Present if there were `parts`. */
  readonly binding?: Binding;
}

/** Solves the Poisson–Boltzmann equation for a molecule in a solvent. */
export async function solvate(
  atoms: readonly Atom[],
  options: SolvateOptions = {},
): Promise<Solvation> {
  const solvation = await solvateAsPlanned(planSolvation(atoms, options));
  options.signal?.throwIfAborted();
  return solvation;
}

interface Plan extends Pick<SolvateOptions, "parts"> {
  readonly model: SolvationModel;
  readonly controls: SolvationControls;
}

const trains = ({ method = "grid" }: SolvationControls): boolean => method !== "grid";

/** Checks the atoms and the options. */
export function planSolvation(atoms: readonly Atom[], options: SolvateOptions): Plan {
  const { method, steps, threads, memory, onProgress, signal, parts, ...settings } = options;
  const controls = { method, steps, threads, memory, onProgress, signal };
  const beyond = (["ionRadius", "nonlinear", "tolerance", "parts"] as const).find(
    (key) => options[key],
  );
  if (trains(parseOptions({ method, steps, threads, memory })) && beyond)
    throw new InputError(`the ${method} method cannot take ${beyond}`, { key: beyond });
  // A binding energy may be near 0, so it is refined to a tolerance only if that is asked for.
  const isFixed = parts && settings.tolerance === undefined;
  const spacing = settings.spacing ?? (isFixed ? DEFAULT_SPACING : undefined);
  const model = solvationModel(atoms, { ...settings, spacing });
  if (parts) checkParts(atoms, parts);
  return { model, controls, parts };
}

export async function solvateAsPlanned(plan: Plan): Promise<Solvation> {
  const { model, controls, parts } = plan;
  const isOnce = trains(controls) || (isPlain(model) && !parts);
  const { result, missed, ...found }: Found = await (isOnce
    ? solveOnce(model, controls)
    : solveOnLadder(plan));
  const error = found.estimatedEnergyError;
  const own = missed
    ? [missed]
    : roughness({ relativeL2: error && error / Math.abs(found.energy) }, "The energy");
  const record = {
    summary: { ...result.summary, ...(model.tolerance && !isOnce && { toleranceMet: !missed }) },
    history: result.history,
    warnings: [...result.warnings, ...own],
  };
  const potential = wholePotential(createResult(detailsOf(result), record), model);
  return { ...found, potential };
}

type Found = Omit<Solvation, "potential"> & Pick<Climb, "result" | "missed">;

/**
 * The paper's rows take two sides, in a third of the time of cut elements. Those take a layer with no
 * salt, and the wide reach of the nonlinear equation. A complex and its parts share each grid.
 */
async function solveOnLadder({ model, controls, parts }: Plan): Promise<Found> {
  const { method = "grid", steps, threads, memory } = controls;
  const settings = resolveSettings(parseOptions({ method, steps, threads, memory }));
  const molecules = [model, ...(parts ?? []).map((atoms) => ({ ...model, atoms }))];
  const isTwoSided = model.salt === 0 || !(model.ionRadius || model.nonlinear);
  const grids = (isTwoSided ? gridsOfRows : gridsOfElements)(molecules, settings, controls);
  const binding = parts && bindingOf(model, parts);
  const goal = (energies: readonly number[]): number => binding?.(energies).energy ?? energies[0];
  const found = await climb(model, grids, goal, settings.elements?.memoryBytes);
  const { energies, errors, error, ...rest } = found;
  return {
    ...rest,
    energy: energies[0],
    estimatedEnergyError: errors[0],
    ...(binding && { binding: { ...binding(energies), estimatedError: error } }),
  };
}
