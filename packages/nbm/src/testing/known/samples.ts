import {
  type Box,
  boxSize,
  byAxis,
  longestSide,
  padBox,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { Draw } from "./draw.ts";

/** A point, and the volume or area that it stands for. */
export interface Sample {
  readonly point: Vec3;
  readonly weight: number;
}

/**
 * Random points for integrals over `extent`, the same at every call. There are up to `count` in
 * `detail`, and as many in each of a nest of ever larger boxes, so that small parts are not missed.
 */
export function samplesOf(extent: Box, detail: Box, count: number): Sample[] {
  const draw = new Draw(0);
  const boxes = [overlap(detail, extent)];
  while (measureOf(boxes[0]) < measureOf(extent)) {
    boxes.unshift(overlap(padBox(boxes[0], longestSide(boxes[0])), extent));
  }
  return boxes.flatMap((box, i) =>
    Array.from({ length: count }, () => draw.point(box))
      .filter((point) => i + 1 === boxes.length || !contains(boxes[i + 1], point))
      .map((point) => ({ point, weight: measureOf(box) / count })),
  );
}

/** The root mean square of values, one for each sample. */
export function rootMeanSquare(samples: readonly Sample[], values: ArrayLike<number>): number {
  const total = samples.reduce((sum, { weight }) => sum + weight, 0);
  return Math.sqrt(
    samples.reduce((sum, { weight }, i) => sum + weight * values[i] ** 2, 0) / total,
  );
}

function overlap(a: Box, b: Box): Box {
  return {
    min: byAxis((axis) => Math.max(a.min[axis], b.min[axis])),
    max: byAxis((axis) => Math.min(a.max[axis], b.max[axis])),
  };
}

function contains({ min, max }: Box, point: Vec3): boolean {
  return point.every((part, axis) => min[axis] <= part && part <= max[axis]);
}

/** The volume, or the area of a flat box. */
function measureOf(box: Box): number {
  return boxSize(box).reduce((product, side) => product * (side || 1), 1);
}
