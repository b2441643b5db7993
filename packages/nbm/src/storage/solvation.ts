import type { SolveResult } from "../result.ts";
import { type SolvationModel, solvationProblem } from "../studies/molecules/model.ts";
import { withDirectField } from "../studies/molecules/solvate.ts";
import type { RunDescription } from "./description.ts";
import { restoreSolution, type StoredSolution } from "./solution.ts";

/** What a run folder keeps of a solvation. Its `problem` only outlines it; the molecule is all. */
export function describeSolvation(
  title: string,
  molecule: SolvationModel,
  options: RunDescription["options"],
): RunDescription {
  const { box, inside, outside } = solvationProblem(molecule).equation;
  const problem = {
    domain: box,
    interface: "atoms",
    inside: { mu: inside.mu.constant },
    outside: { mu: outside.mu.constant, k: outside.k.constant },
  };
  return { title, problem, options, geometry: { molecule } };
}

/** The whole potential, from a stored solution that holds only the reaction field inside. */
export function restorePotential(molecule: SolvationModel, stored: StoredSolution): SolveResult {
  return withDirectField(restoreSolution(solvationProblem(molecule), stored), molecule);
}
