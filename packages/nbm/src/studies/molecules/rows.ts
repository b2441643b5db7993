import {
  type Box,
  boxSize,
  byAxis,
  field,
  InputError,
  type Lattice,
  largestRadius,
} from "@jumpcut/geometry/internal";
import { parseOptions } from "../../options/parse.ts";
import { resolveSettings, type Settings } from "../../options/settings.ts";
import { gridFunctions } from "../../paper/nodal/interpolate.ts";
import { MAX_NODES } from "../../paper/nodal/limit.ts";
import { errorBeside, solveGrid } from "../../paper/nodal/solve.ts";
import { cellVolume } from "../../paper/nodal/system.ts";
import type { PreparedProblem } from "../../problem/equation.ts";
import { nodeCount } from "../../problem/lattice.ts";
import { detailsOf, resultOf, type SolveResult } from "../../result.ts";
import type { GridData } from "../../solution/grid-data.ts";
import { solvePrepared } from "../../solve.ts";
import { answerFindings } from "../../summary.ts";
import { screenedCoulomb } from "./coulomb.ts";
import type { Grids, Rung } from "./ladder.ts";
import {
  bjerrumLength,
  boxAround,
  centresOf,
  checkCharges,
  type Energy,
  jumpsOf,
  reactionEnergy,
  screeningOf,
  surfaceOf,
} from "./physics.ts";
import { DEFAULT_SPACING, type SolvationControls, type SolvationModel } from "./settings.ts";

/** What a node takes at the peak of a solve, with its share of the surface's rows. */
const BYTES_PER_NODE = 200;
/** Far under any error of the scheme. */
const RESIDUAL = 1e-7;

function boxOf({ atoms, margin, spacing = DEFAULT_SPACING }: SolvationModel): Box {
  return boxAround(atoms, margin, spacing);
}

/** The linear equation, ε κ² u − ∇·(ε∇u) = 0, as the paper's rows and the networks take it. */
export function twoSidedSolvation(model: SolvationModel, box = boxOf(model)): PreparedProblem {
  const { atoms, insideDielectric, outsideDielectric } = model;
  const [levelSet, kappa] = [surfaceOf(model), screeningOf(model)];
  return {
    equation: {
      box,
      levelSet,
      inside: { mu: field(insideDielectric), k: field(0), f: field(0) },
      outside: {
        mu: field(outsideDielectric),
        k: field(outsideDielectric * kappa ** 2),
        f: field(0),
      },
      jump: jumpsOf(model),
      boundary: screenedCoulomb(atoms, bjerrumLength(model, outsideDielectric), kappa),
    },
    warnings: checkCharges(model, levelSet),
  };
}

/** Uniform grids round the first molecule, which holds the others. */
export function gridsOfRows(
  molecules: readonly SolvationModel[],
  settings: Settings,
  { onProgress, signal }: SolvationControls,
): Grids {
  const started = performance.now();
  const box = boxOf(molecules[0]);
  // A spacing that is too fine is refused before the surfaces are made.
  latticeAtSpacing(box, molecules[0].spacing ?? Infinity);
  const problems = molecules.map((molecule) => twoSidedSolvation(molecule, box));
  const solutions = new WeakMap<Rung, GridData>();
  const onIteration = (step: number, loss: number): void => {
    signal?.throwIfAborted();
    onProgress?.({ stage: "solving", step, loss });
  };
  const rungOf = (index: number, lattice: Lattice): Rung => {
    const [molecule, problem] = [molecules[index], problems[index]];
    const options = { onIteration, tolerance: RESIDUAL };
    const { data, history, warnings } = solveGrid(problem.equation, lattice, options);
    const rung: Rung = {
      energy: reactionEnergy(
        molecule,
        gridFunctions(data).inside.values(centresOf(molecule.atoms)),
      ),
      spacing: Math.cbrt(cellVolume(lattice)),
      bytes: BYTES_PER_NODE * nodeCount(lattice),
      result(coarser) {
        const estimate = errorBeside(data, solutions.get(coarser) as GridData);
        const answer = {
          ...{ estimate, warnings, representation: { grid: data }, advice: "" },
          parameters: nodeCount(lattice),
          history: Float64Array.from(history),
          seconds: { steps: (performance.now() - started) / 1000, earlier: 0 },
        };
        const form = { grid: data, errorMap: estimate.map };
        return resultOf(problem, settings, form, answerFindings(answer, settings), started);
      },
    };
    solutions.set(rung, data);
    return rung;
  };
  return async (spacing) =>
    molecules.map((_, index) => rungOf(index, latticeAtSpacing(box, spacing)));
}

/** One solve, on a grid or by networks, with the estimate that its method makes. */
export async function solveOnce(
  model: SolvationModel,
  { method = "grid", steps, threads, memory, onProgress, signal }: SolvationControls,
): Promise<Energy & { readonly result: SolveResult }> {
  const lattice =
    method === "grid" && latticeAtSpacing(boxOf(model), model.spacing ?? DEFAULT_SPACING);
  const nodal = lattice && { resolution: Math.max(...lattice.shape), bias: "slow" };
  const settings = resolveSettings(parseOptions({ method, steps, threads, memory, ...nodal }));
  const result = await solvePrepared(twoSidedSolvation(model), settings, { onProgress, signal });
  const { view, representation } = detailsOf(result);
  const inside = view.regions.find(({ name }) => name === "inside")?.material;
  if (!inside) throw new Error("a molecule has two sides");
  const centres = centresOf(model.atoms);
  // The grid's error map assumes second order, so it is a third of the change from a grid half as
  // fine. The creases between atoms make the order nearer to one, so the whole change is taken.
  const caution = method === "grid" ? 3 : 1;
  const errors =
    "errorMap" in representation
      ? gridFunctions(representation.errorMap).inside.values(centres)
      : // A correction's errors are known only in size, so they are not let cancel.
        inside.error(centres).map((error, i) => Math.abs(error) * Math.sign(model.atoms[i].charge));
  const energy = reactionEnergy(model, inside.u.values(centres));
  // Two grids may agree by chance, but the solvent's own share of the energy errs at least so much.
  const { spacing = DEFAULT_SPACING, insideDielectric, outsideDielectric } = model;
  const share = Math.min(insideDielectric / outsideDielectric, 1);
  const least = lattice ? (energy * share * (spacing / largestRadius(model.atoms)) ** 2) / 4 : 0;
  const sizes = [caution * reactionEnergy(model, errors), least].map(Math.abs);
  return { result, energy, estimatedEnergyError: Math.max(...sizes) };
}

/** Cells as near to cubes of that side as the box allows. */
function latticeAtSpacing(box: Box, spacing: number): Lattice {
  const lattice = { box, shape: byAxis((axis) => 1 + Math.round(boxSize(box)[axis] / spacing)) };
  const excess = nodeCount(lattice) / MAX_NODES;
  if (excess <= 1) return lattice;
  const least = Number((1.02 * spacing * Math.cbrt(excess)).toPrecision(3));
  const cause = `a spacing of ${spacing} Å needs more nodes than a grid may have`;
  throw new InputError(`${cause}; use ${least} Å or more`, { key: "spacing" });
}
