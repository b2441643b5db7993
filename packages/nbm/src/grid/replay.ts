import { availableThreads, trimHeap, Workspace } from "@jumpcut/autodiff/internal";
import { type Box, boxSize, byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import type { Model } from "../problem/model.ts";
import { pauser } from "../training/pause.ts";
import type { GridOptions, GridSolution, GridWarning } from "./answer.ts";
import { checkRegions } from "./checks.ts";
import { Geometry } from "./cutting/geometry.ts";
import { orderOf, polynomialsIn } from "./fields.ts";
import { Atlas, type AtlasData } from "./functions/atlas.ts";
import { Cover } from "./mesh/cover.ts";
import type { Frame } from "./mesh/frame.ts";
import type { Octree } from "./mesh/octree.ts";
import { Flows } from "./outputs/flows.ts";
import { measure } from "./outputs/outputs.ts";
import { buildGrid, solveGrid } from "./solver/solved.ts";

/** A solve whose cells are to be used again. */
export interface Original {
  readonly model: Model;
  readonly solution: GridSolution;
}

export interface ReplayOptions extends Pick<GridOptions, "threads" | "signal"> {
  /** Takes the coarser of the last refinement's two grids. */
  readonly isCoarse: boolean;
}

/** The answer of one grid, with no estimate: its errors are zero. */
export interface Replayed {
  readonly solution: GridSolution;
  /** In the order of the model's. */
  readonly outputs: readonly number[];
  readonly warnings: readonly GridWarning[];
}

/**
 * Solves a slightly changed model on the cells of an earlier solve, starting from its answer. The
 * error of the scheme then changes smoothly with the model, and drops out of differences.
 */
export async function replay(
  model: Model,
  original: Original,
  { isCoarse, threads = availableThreads(), signal }: ReplayOptions,
): Promise<Replayed> {
  const { atlas } = original.solution;
  const polynomials = polynomialsIn(original.solution);
  const frame = stretched(atlas.frame, original.model.box, model.box);

  const geometry = new Geometry(model, { frame, level: 0 }, orderOf(original.solution));
  const pause = pauser(signal);
  const grid = await buildGrid(geometry, coverLike(atlas, geometry.tree, isCoarse), pause);
  const warnings = checkRegions(grid.mesh);

  const guess = { atlas: new Atlas({ ...atlas, frame }), polynomials };
  const workspace = new Workspace(threads);
  try {
    const solved = await solveGrid(workspace, grid, { guess, pause });
    const flows = new Flows(solved);
    const size = solved.solver.sizeOf(solved.u.values);
    const errors = new Float32Array(grid.mesh.count);
    return {
      solution: { atlas: grid.atlas.data, terms: solved.polynomials.terms, errors },
      outputs: model.outputs.map((output) => measure(solved, flows, output, size).value),
      warnings,
    };
  } finally {
    workspace.release();
    trimHeap();
  }
}

/** A box that is fitted to the shapes moves with them, and takes its cells along. */
function stretched(frame: Frame, from: Box, to: Box): Frame {
  const ratios = byAxis((axis) => boxSize(to)[axis] / boxSize(from)[axis] || 1);
  const moved = (end: keyof Box): Vec3 =>
    byAxis((axis) => to[end][axis] + ratios[axis] * (frame.box[end][axis] - from[end][axis]));
  const size = byAxis((axis) => ratios[axis] * frame.size[axis]);
  return { ...frame, size, box: { min: moved("min"), max: moved("max") } };
}

/** An atlas's cells in another tree, or the cells that were halved to give them. */
function coverLike({ cells }: AtlasData, tree: Octree, isCoarse: boolean): Cover {
  const cover = new Cover(tree);
  const visit = (old: number, cell: number): void => {
    const [first, count] = [cells[old], tree.levels.children[tree.level.data[cell]]];
    if (first < 0 || tree.isEmpty(cell)) return;
    if (isCoarse && cells.subarray(first, first + count).every((child) => child < 0)) return;
    cover.split(cell);
    for (let offset = 0; offset < count; offset++)
      visit(first + offset, tree.child.data[cell] + offset);
  };
  visit(0, 0);
  return cover;
}
