export { InputError } from "@jumpcut/geometry";
export type { Family } from "./family/member.ts";
export type { Derivative, OutputValue, Refinement } from "./grid/answer.ts";
export type { CustomModel } from "./options/network.ts";
export type { Stencil, StencilRow } from "./options/stencil.ts";
export type {
  ContactInput,
  OutputInput,
  Problem,
  RegionInput,
  ShapeInput,
  SideInput,
  SurfaceCondition,
  WallCondition,
} from "./problem/problem.ts";
export type { SolveResult } from "./result.ts";
export type { Solution } from "./solution/solution.ts";
export { type SolveOptions, solve } from "./solve.ts";
export { loadSolution } from "./storage/reader.node.ts";
export { fit } from "./studies/fit/fit.ts";
export type { FitOptions, FitResult } from "./studies/fit/types.ts";
export { type Effective, type EffectiveOptions, effective } from "./studies/images/effective.ts";
export { type SolvateOptions, type Solvation, solvate } from "./studies/molecules/solvate.ts";
export type { Summary } from "./summary.ts";
export type { Checkpoint } from "./training/checkpoint.ts";
export type { Progress } from "./training/loop.ts";
