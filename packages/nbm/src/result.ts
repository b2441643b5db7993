import type { FamilyData } from "./family/data.ts";
import type { GridSolution } from "./grid/answer.ts";
import { gridFields } from "./grid/fields.ts";
import { type NetworkSolution, networkMaterials } from "./networks/fields.ts";
import { type Settings, threadsOf, unusedSettings } from "./options/settings.ts";
import { gridFunctions } from "./paper/nodal/interpolate.ts";
import { asPosed } from "./problem/as-model.ts";
import type { PreparedProblem } from "./problem/equation.ts";
import type { PosedProblem } from "./problem/model.ts";
import { bySide } from "./problem/sides.ts";
import type { GridData } from "./solution/grid-data.ts";
import { measureError } from "./solution/measure.ts";
import { modelView } from "./solution/regions.ts";
import { createSolution, lazySolution, type Solution } from "./solution/solution.ts";
import { errorOnSide, twoSidedView } from "./solution/two-sided.ts";
import type { View } from "./solution/view.ts";
import type { VoxelData } from "./solution/voxel-data.ts";
import { type Findings, roughness, type Summary, summaryOf } from "./summary.ts";
import { type ModelPair, modelFunctions } from "./training/models/pair.ts";

/** A solution, with the record of the run that found it. */
export interface SolveResult extends Solution {
  readonly summary: Summary;
  /** The loss at each step, or the residual at each iteration on the last grid. */
  readonly history: Float64Array;
  /** What the user should know before trusting the answer, such as a missed tolerance. */
  readonly warnings: readonly string[];
}

/** A checked problem, as its method takes it: any model, or the equation of two sides. */
export type ReadyProblem = PosedProblem | PreparedProblem;

/** The forms that a solution of two sides takes. */
type TwoSidedForm = { readonly models: ModelPair } | { readonly grid: GridData };

/** A solution in its method's own form, with all that it takes to estimate its error. */
export type Representation =
  | { readonly elements: GridSolution }
  | NetworkSolution
  | (TwoSidedForm & { readonly errorMap: GridData });

/** What reports and run folders need beyond the public face of a result. */
export interface ResultDetails {
  readonly problem: ReadyProblem;
  readonly representation:
    | Representation
    | { readonly family: FamilyData }
    | { readonly voxels: VoxelData };
  readonly view: View;
}

export type RunRecord = Pick<SolveResult, "summary" | "history" | "warnings">;

const details = new WeakMap<Solution, () => ResultDetails>();

export function posedOf(problem: ReadyProblem): PosedProblem {
  return "model" in problem ? problem : asPosed(problem);
}

/** From here on, nothing depends on the method. */
export function viewOf(problem: ReadyProblem, form: Representation, threads: number): View {
  if ("model" in problem && "elements" in form) {
    const { regions, errors, cells } = gridFields(problem.model, form.elements);
    const materials = regions.map((u, index) => {
      const error = errors[index];
      return u && error && { u, error, exact: problem.exact?.[index] };
    });
    return modelView(problem.model, materials, cells);
  }
  if ("networks" in form) {
    const { model, exact } = posedOf(problem);
    const materials = networkMaterials(model, form, threads);
    return modelView(
      model,
      materials.map((own, index) => own && { ...own, exact: exact?.[index] }),
    );
  }
  if (!("equation" in problem) || "elements" in form) {
    throw new TypeError("the problem was made ready for another method than the solution's");
  }
  const sides = "grid" in form ? gridFunctions(form.grid) : modelFunctions(form.models, threads);
  const materials = bySide((side, index) => ({
    u: sides[side],
    error: errorOnSide(form.errorMap, index),
    exact: problem.exact?.[side],
  }));
  return twoSidedView(problem.equation, materials);
}

export function createResult<Own extends RunRecord>(
  parts: ResultDetails,
  record: Own,
): Solution & Own {
  const result = { ...createSolution(parts.view), ...record };
  details.set(result, () => parts);
  return result;
}

/** A result whose field is made only when it is first asked for. */
export function lazyResult<Own extends RunRecord>(
  make: () => ResultDetails,
  record: Own,
): Solution & Own {
  let parts: ResultDetails | undefined;
  const partsOf = (): ResultDetails => {
    parts ??= make();
    return parts;
  };
  const lazy = lazySolution(() => partsOf().view);
  const result = Object.assign(lazy, record);
  details.set(result, partsOf);
  return result;
}

/** A method's solution with its summary and warnings. `started` is the run's `performance.now()`. */
export function resultOf(
  problem: ReadyProblem,
  settings: Settings,
  representation: Representation,
  findings: Findings,
  started: number,
): SolveResult {
  const view = viewOf(problem, representation, threadsOf(settings));
  const error = measureError(view);
  const summary = summaryOf(findings, error, (performance.now() - started) / 1000);
  const warnings = [
    ...problem.warnings,
    ...unusedSettings(settings),
    ...roughness(findings.estimatedError),
    ...findings.warnings,
  ];
  const { history } = findings;
  return createResult({ problem, representation, view }, { summary, history, warnings });
}

export function detailsOf(solution: Solution): ResultDetails {
  const parts = details.get(solution);
  if (!parts) throw new TypeError("expected the very object that solve or loadSolution returned");
  return parts();
}
