import { type Box, type Field, field } from "@jumpcut/geometry";
import type { PointFunction } from "@jumpcut/geometry/internal";
import type { Problem } from "@jumpcut/nbm";
import { bySide, modelView, pose, twoSidedView, type View } from "@jumpcut/nbm/internal";

export const CUBE: Box = { min: [-1, -1, -1], max: [1, 1, 1] };

export const ball =
  (radius: number, [a, b, c] = [0, 0, 0]): PointFunction =>
  (x, y, z) =>
    Math.hypot(x - a, y - b, z - c) - radius;

type Source = PointFunction | number;

const fieldIn = (box: Box, source: Source): Field =>
  field(source, { scale: box.max[0] - box.min[0] });

/** A view of plain functions, so that a test knows the right picture without solving. */
export function closedForm(
  sources: { levelSet: Source; inside: Source; outside: Source; error?: Source },
  box = CUBE,
): View {
  const error = fieldIn(box, sources.error ?? 0).values;
  const materials = bySide((side) => ({ u: fieldIn(box, sources[side]), error }));
  return twoSidedView({ box, levelSet: fieldIn(box, sources.levelSet) }, materials);
}

/** The same for a problem's regions, with a function for each material by its name. */
export function closedFormIn(problem: Problem, sources: Readonly<Record<string, Source>>): View {
  const { model } = pose(problem);
  const error = fieldIn(model.box, 0).values;
  const materials = model.regions.map(({ name }) =>
    name in sources ? { u: fieldIn(model.box, sources[name]), error } : undefined,
  );
  return modelView(model, materials);
}
