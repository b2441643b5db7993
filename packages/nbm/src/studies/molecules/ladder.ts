import { largestRadius } from "@jumpcut/geometry/internal";
import { defaultMemory } from "../../grid/limits.ts";
import type { SolveResult } from "../../result.ts";
import type { SolvationModel } from "./settings.ts";

/** What one grid says of a molecule. */
export interface Rung {
  /** In kJ/mol. */
  readonly energy: number;
  /** The mean of its spacings, if the energy errs as the square of that, and so can be extrapolated. */
  readonly spacing?: number;
  /** The solver's own estimate of its error, if it makes one. */
  readonly error?: number;
  /** About the memory that it took. */
  readonly bytes: number;
  /** Inside the molecule, it is only the reaction field. `coarser` has twice the spacing. */
  result(coarser: Rung): SolveResult;
}

/** Solves some molecules on one grid. */
export type Grids = (spacing: number) => Promise<Rung[]>;

/** Where a ladder of grids has led. */
export interface Climb {
  /** Of the first molecule. */
  readonly result: SolveResult;
  readonly energies: readonly number[];
  readonly errors: readonly number[];
  /** Of the number that was refined for. */
  readonly error: number;
  /** The warning, if the tolerance was not met. */
  readonly missed?: string;
}

/** Of one grid's spacing to the next one's. */
const RATIO = Math.SQRT2;
const FEWEST = 3;
/** Refinement starts from the smaller of a spacing in Å, and a share of the largest radius. */
const FIRST = { spacing: 1.2, share: 0.75 };

/**
 * Solves on finer and finer grids: on three that end at the model's spacing, or until a number
 * that is made of the energies has its tolerance.
 */
export async function climb(
  model: SolvationModel,
  grids: Grids,
  goal: (energies: readonly number[]) => number,
  memoryBytes = defaultMemory(),
): Promise<Climb> {
  const { atoms, spacing: fixed, tolerance = Infinity } = model;
  let spacing = fixed ? 2 * fixed : Math.min(FIRST.spacing, FIRST.share * largestRadius(atoms));
  const steps: Step[] = [];
  for (let kept: Rung[][] = []; ; spacing /= RATIO) {
    const rungs = await grids(spacing);
    steps.push(stepOf(rungs, kept.at(-1)));
    kept = [...kept.slice(1 - FEWEST), rungs];
    if (steps.length < FEWEST) continue;
    const { energies } = steps[steps.length - 1];
    // What a complex shares with its parts cancels, so their own estimates say nothing of the difference.
    const least = rungs.map(({ error = 0 }) => error);
    const error = Math.max(errorOf(steps, goal), rungs.length === 1 ? least[0] : 0);
    const relative = error && error / Math.abs(goal(energies));
    const isFull = RATIO ** 3 * rungs[0].bytes > memoryBytes;
    if (relative > tolerance && !fixed && !isFull) continue;
    const advice = fixed
      ? "Lower the spacing, or leave it out."
      : "The next refinement needs more memory: raise memory.";
    const reached = `the energy's estimated relative error is ${relative.toExponential(1)}`;
    const missed = `The tolerance ${tolerance.toExponential()} was not met: ${reached}. ${advice}`;
    return {
      ...{ result: rungs[0].result(kept[0][0]), energies, error },
      errors: energies.map((_, i) =>
        Math.max(
          errorOf(steps, (all) => all[i]),
          least[i],
        ),
      ),
      ...(!(relative <= tolerance) && { missed }),
    };
  }
}

/** The energies on one grid, and the best guess at them from that and the grid before. */
interface Step {
  readonly own: readonly number[];
  readonly energies: readonly number[];
}

function stepOf(rungs: readonly Rung[], before: readonly Rung[] = []): Step {
  const energies = rungs.map(({ energy, spacing }, i) => {
    const coarser = before[i];
    if (!spacing || !coarser?.spacing) return energy;
    return energy + (energy - coarser.energy) / ((coarser.spacing / spacing) ** 2 - 1);
  });
  return { own: rungs.map(({ energy }) => energy), energies };
}

/**
 * The sum of the changes to come, if each is as many times smaller as the last one was: but at least
 * √2, as at creases, and at most 2. A change may vanish by chance, so a share of the one before it
 * counts too, and of what extrapolation added.
 */
function errorOf(
  steps: readonly Step[],
  numberOf: (energies: readonly number[]) => number,
): number {
  const [first, second, last] = steps.slice(-FEWEST).map(({ energies }) => numberOf(energies));
  const [before, change] = [Math.abs(second - first), Math.abs(last - second)];
  const fall = Math.min(Math.max(before / change || 0, RATIO), RATIO ** 2);
  const added = last - numberOf(steps[steps.length - 1].own);
  return Math.max(change / (fall - 1), before / 5, Math.abs(added) / 3);
}
