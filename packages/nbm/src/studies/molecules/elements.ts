import { surfacesOf } from "@jumpcut/geometry/internal";
import { gridFields } from "../../grid/fields.ts";
import { solveOnGrid } from "../../grid/solve.ts";
import { foundOnGrid, gridOptions } from "../../methods.ts";
import type { Settings } from "../../options/settings.ts";
import { resultOf } from "../../result.ts";
import type { Grids, Rung } from "./ladder.ts";
import { domainOf, posedSolvation } from "./materials.ts";
import { centresOf, reactionEnergy } from "./physics.ts";
import type { SolvationControls, SolvationModel } from "./settings.ts";

/** At the peak of a solve. */
const BYTES_PER_UNKNOWN = 3500;

/** Octrees round the first molecule, whose cells are small along the surfaces of them all. */
export function gridsOfElements(
  molecules: readonly SolvationModel[],
  settings: Settings,
  { onProgress, signal }: SolvationControls,
): Grids {
  const started = performance.now();
  const box = domainOf(molecules[0]);
  const problems = molecules.map((molecule) => posedSolvation(molecule, box));
  const bounds = problems
    .flatMap(({ model }) => model.regions.flatMap(({ body }) => [...surfacesOf(body)]))
    .flatMap((surface) => (surface.kind === "curved" && surface.bounds) || []);
  const options = gridOptions(settings, { onProgress, signal });
  const rungOf = async (index: number, spacing: number): Promise<Rung> => {
    const [molecule, problem] = [molecules[index], problems[index]];
    const answer = await solveOnGrid(problem.model, { ...options, band: { spacing, bounds } });
    const { regions, errors } = gridFields(problem.model, answer.solution);
    const [inside, error] = [regions.at(-1), errors.at(-1)];
    if (!inside || !error) throw new Error("a molecule is its last region");
    const { representation, findings } = foundOnGrid(answer, settings);
    const centres = centresOf(molecule.atoms);
    const { value = 0, estimatedError = 0 } = answer.outputs.salt ?? {};
    return {
      energy: reactionEnergy(molecule, inside.values(centres)) + value,
      error: Math.abs(reactionEnergy(molecule, error(centres))) + estimatedError,
      bytes: BYTES_PER_UNKNOWN * answer.refinements[0].unknowns,
      result: () =>
        resultOf(problem, settings, representation, { ...findings, outputs: {} }, started),
    };
  };
  return async (spacing) => {
    const rungs: Rung[] = [];
    for (const index of molecules.keys()) rungs.push(await rungOf(index, spacing));
    return rungs;
  };
}
