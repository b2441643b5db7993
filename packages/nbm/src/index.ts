export { InputError } from "@jumpcut/geometry";
export type { CustomModel } from "./models/network.ts";
export type { Problem } from "./problem/problem.ts";
export type { Stencil, StencilRow } from "./residuals/stencil.ts";
export type { SolveResult, Summary } from "./result.ts";
export type { Solution } from "./solution/solution.ts";
export { type SolveOptions, solve } from "./solve.ts";
export type { Checkpoint } from "./training/checkpoint.ts";
export type { Progress } from "./training/loop.ts";
