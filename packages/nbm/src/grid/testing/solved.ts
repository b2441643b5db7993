import { pose } from "../../problem/pose.ts";
import type { Problem } from "../../problem/problem.ts";
import { regionsAt } from "../../problem/regions.ts";
import type { GridOptions } from "../answer.ts";
import { gridFields } from "../fields.ts";
import { solveOnGrid } from "../solve.ts";

/** The grid method's answer to a problem, with u as a function of one point. */
export async function solved(problem: Problem, options: GridOptions = {}) {
  const { model } = pose(problem);
  const answer = await solveOnGrid(model, options);
  const { regions } = gridFields(model, answer.solution);
  const u = (x: number, y: number, z = 0): number => {
    const point = Float64Array.of(x, y, z);
    return regions[regionsAt(model, point)[0]]?.values(point)[0] ?? Number.NaN;
  };
  return { ...answer, u, warnings: answer.warnings.map(({ text }) => text) };
}

export const CUBE = { min: [0, 0, 0], max: [1, 1, 1] };
export const SQUARE = { min: [0, 0], max: [1, 1] };
