import { type Box, field } from "@jumpcut/geometry";
import type { PointFunction } from "@jumpcut/geometry/internal";
import { piecewise } from "@jumpcut/nbm/internal";
import type { Fields } from "../../fields.ts";

export const CUBE: Box = { min: [-1, -1, -1], max: [1, 1, 1] };

export const ball =
  (radius: number, [a, b, c] = [0, 0, 0]): PointFunction =>
  (x, y, z) =>
    Math.hypot(x - a, y - b, z - c) - radius;

type Source = PointFunction | number;

/** Fields from plain functions, so that a test knows the right picture without solving. */
export function closedForm(
  sources: { levelSet: Source; inside: Source; outside: Source; error?: Source },
  box = CUBE,
): Fields {
  const make = (source: Source) => field(source, { scale: box.max[0] - box.min[0] });
  const levelSet = make(sources.levelSet);
  const sides = { inside: make(sources.inside), outside: make(sources.outside) };
  const { values } = make(sources.error ?? 0);
  return {
    box,
    levelSet,
    sides,
    solution: piecewise(levelSet, sides),
    error: { kind: "estimated", values },
  };
}
