import { boxSize, byAxis, InputError } from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";
import type { Band } from "../answer.ts";
import { Geometry } from "../cutting/geometry.ts";
import type { Cover } from "../mesh/cover.ts";
import { latticeOf } from "../mesh/frame.ts";
import { latticeCover } from "./survey.ts";

/** About what comes of splitting one cell near a surface, at the peak of a stage. */
const BYTES_PER_SPLIT = 150_000;

/** Trilinear elements, whose coarse cells are twice the spacing near the surfaces, and grow from there. */
export function coverAlong(
  model: Model,
  { spacing, bounds }: Band,
  tolerance: number,
  memoryBytes: number,
): { geometry: Geometry; cover: Cover } {
  const cells = byAxis((axis) => Math.round(boxSize(model.box)[axis] / (2 * spacing)));
  const geometry = new Geometry(model, latticeOf(model, cells, tolerance), 1);
  let bytes = 0;
  const cover = latticeCover(geometry, undefined, undefined, (cell) => {
    const box = geometry.tree.boxOf(cell);
    if (!bounds.map((own) => own(box)).some(([low, high]) => low < 0 && high > 0)) return false;
    bytes += BYTES_PER_SPLIT;
    if (bytes <= memoryBytes) return true;
    const cause = `a spacing of ${Number(spacing.toPrecision(3))} needs more than ${memoryBytes / 2 ** 30} GB`;
    throw new InputError(`${cause}; raise the spacing, or memory`, { key: "spacing" });
  });
  return { geometry, cover };
}
