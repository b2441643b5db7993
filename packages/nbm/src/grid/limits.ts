import { availableMemory } from "@jumpcut/autodiff/internal";
import { InputError, type Vec3 } from "@jumpcut/geometry/internal";
import { nonlinearityOf } from "../problem/model.ts";
import type { Grid } from "./form/system.ts";

const MOST_CELLS = 320 ** 3;

/** 4 GB, or less where the machine or its container has little. The rest is for the garbage. */
export function defaultMemory(): number {
  return Math.min(4 * 2 ** 30, 0.6 * availableMemory());
}

/** What a fine grid's elements take at the peak of a stage. */
const BYTES = { 1: { whole: 600, cut: 5000 }, 3: { whole: 10_000, cut: 45_000 } };

/** About the memory of the stage that has this coarse grid. */
export function bytesOf({ mesh }: Grid): number {
  let cut = 0;
  for (let element = 0; element < mesh.count; element++) if (mesh.shapeAt[element] > 0) cut++;
  const children = 2 ** mesh.geometry.model.dimension;
  const bytes = BYTES[mesh.geometry.order];
  // Newton's method holds two systems at once, and their whole cells share no blocks.
  const systems = nonlinearityOf(mesh.geometry.model).any ? 2.5 : 1;
  return systems * children * (bytes.whole * mesh.count + (bytes.cut * cut) / 2);
}

/** Refuses a uniform grid that is past the limit, or needs more memory than was given. */
export function checkCells(cells: Vec3, memoryBytes = Infinity): void {
  const count = cells[0] * cells[1] * cells[2];
  if (count > MOST_CELLS) throw tooLarge(cells, "is past the limit of 320³");
  if (count * BYTES[1].whole > memoryBytes)
    throw tooLarge(cells, "needs more memory than was given");
}

export function tooLarge(cells: Vec3, fault: string): InputError {
  const shape = cells.filter((count) => count > 1).map((count) => count + 1);
  const message = `a grid of ${shape.join(" × ")} nodes ${fault}; lower the resolution`;
  return new InputError(message, { key: "solver.resolution" });
}

/** The cells that the shapes and the data ask for, before any refinement, are too many. */
export class FirstGridTooLarge extends InputError {
  constructor(fault: string) {
    const remedy = "simplify the shapes, or give a resolution that passes over their detail";
    super(`the first grid that sees every shape ${fault}; ${remedy}`, { key: "solver.memory" });
  }
}

/** The process takes about this much by itself, so no limit is a reason to refuse a first stage that takes less. */
const NEGLIGIBLE_BYTES = 2 ** 28;

/** With no answer yet to fall back on, the first stage may take all the machine's memory, unless a limit was given. */
export function checkFirstStage(bytes: number, memoryBytes?: number): void {
  if (bytes <= Math.max(memoryBytes ?? availableMemory(), NEGLIGIBLE_BYTES)) return;
  const needs = `needs about ${Number((bytes / 2 ** 30).toPrecision(2))} GB`;
  const limit = memoryBytes === undefined ? "this machine has" : "memory allows";
  throw new FirstGridTooLarge(`${needs}, which is more than ${limit}`);
}
