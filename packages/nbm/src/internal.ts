export { isFamily } from "./family/member.ts";
export { type FamilyPlan, planFamily } from "./family/plan.ts";
export { type Over, valueAt, valuesText } from "./family/ranges.ts";
export { solveFamily } from "./family/solve.ts";
export { settingsFor } from "./options/choose.ts";
export { parseOptions } from "./options/parse.ts";
export { optionsSchema, type SolverOptions } from "./options/schema.ts";
export type { Settings } from "./options/settings.ts";
export { checkGridSize } from "./paper/nodal/limit.ts";
export { dimensionOf } from "./problem/box.ts";
export type { Equation } from "./problem/equation.ts";
export { type Lattice, latticeOf, latticePoints, nodeCount, slabsOf } from "./problem/lattice.ts";
export { withParameters } from "./problem/parameters.ts";
export { pose } from "./problem/pose.ts";
export { geometryOf, prepare } from "./problem/prepare.ts";
export type { SideInput } from "./problem/problem.ts";
export { parseProblem, problemSchema } from "./problem/schema.ts";
export { bySide, piecewise, SIDES } from "./problem/sides.ts";
export { sectionOf } from "./problem/statement.ts";
export { detailsOf, type ReadyProblem } from "./result.ts";
export { type ErrorNorms, NormSum } from "./solution/norms.ts";
export { modelView } from "./solution/regions.ts";
export { sampleAt } from "./solution/solution.ts";
export { twoSidedView } from "./solution/two-sided.ts";
export { errorKindOf, Sample, type View, type VoxelView } from "./solution/view.ts";
export { readyFor, solvePrepared } from "./solve.ts";
export { problemOf, type RunDescription, selfContained } from "./storage/description.ts";
export { explainWriteFailure, makeFolder, writeAtomically } from "./storage/files.node.ts";
export { checkRunFolder, isRun, refuseRunFile, runFile } from "./storage/folder.node.ts";
export {
  describeRun,
  type Manifest,
  openRun,
  readManifest,
  readPart,
  resumableRun,
} from "./storage/reader.node.ts";
export { describeSolvation } from "./storage/solvation.ts";
export { RunWriter } from "./storage/writer.node.ts";
export { boxAround } from "./studies/molecules/physics.ts";
export { twoSidedSolvation } from "./studies/molecules/rows.ts";
export {
  SOLVATION_DEFAULTS,
  type SolvationModel,
  type SolvationSettings,
  solvationModel,
} from "./studies/molecules/settings.ts";
export {
  planSolvation,
  type SolvateOptions,
  solvateAsPlanned,
} from "./studies/molecules/solvate.ts";
export { type Checkpoint, checkResumable, fixedSettings } from "./training/checkpoint.ts";
