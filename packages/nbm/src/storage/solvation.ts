import type { SolveResult } from "../result.ts";
import { domainOf, posedSolvation } from "../studies/molecules/materials.ts";
import { wholePotential } from "../studies/molecules/potential.ts";
import { twoSidedSolvation } from "../studies/molecules/rows.ts";
import type { SolvationModel } from "../studies/molecules/settings.ts";
import type { RunDescription } from "./description.ts";
import { restoreSolution, type StoredSolution } from "./solution.ts";

/** What a run folder keeps of a solvation. Its `problem` only outlines it; the molecule is all. */
export function describeSolvation(
  title: string,
  molecule: SolvationModel,
  options: RunDescription["options"],
): RunDescription {
  const problem = {
    domain: domainOf(molecule),
    interface: "atoms",
    inside: { mu: molecule.insideDielectric },
    outside: { mu: molecule.outsideDielectric },
  };
  return { title, study: "solvate", problem, options, geometry: { molecule } };
}

/** The whole potential, from a stored solution that holds only the reaction field inside. */
export function restorePotential(molecule: SolvationModel, stored: StoredSolution): SolveResult {
  const pose = "elements" in stored.representation ? posedSolvation : twoSidedSolvation;
  // A solution of format 1 was made with every charge summed directly.
  return wholePotential(restoreSolution(pose(molecule), stored), molecule, stored.version === 1);
}
