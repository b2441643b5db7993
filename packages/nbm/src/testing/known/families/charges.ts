// The potential of point charges in a uniform material. In the plane they are lines.

import type { Vec3 } from "@jumpcut/geometry/internal";
import { distance, distanceFormula, type Frame } from "../frame.ts";
import { formula } from "../statement.ts";

export interface Charge {
  readonly at: Vec3;
  readonly strength: number;
}

/** In the plane, a line's potential is 0 at this distance, which lies beyond the box. */
export const GROUND = 2;

export function potential(frame: Frame, charges: readonly Charge[], point: Vec3): number {
  const kernel = (r: number): number =>
    frame.form === "plane" ? Math.log(GROUND / r) / (2 * Math.PI) : 1 / (4 * Math.PI * r);
  return charges.reduce((sum, { at, strength }) => sum + strength * kernel(distance(point, at)), 0);
}

export function potentialFormula(frame: Frame, charges: readonly Charge[]): string {
  return charges
    .map(({ at, strength }) =>
      frame.form === "plane"
        ? formula`${strength} * ln(${GROUND} / ${distanceFormula(frame, at)}) / (2 * pi)`
        : formula`${strength} / (4 * pi * ${distanceFormula(frame, at)})`,
    )
    .join(" + ");
}

/** What flows in through the wall `ymin`: each charge's share is the angle that the wall fills. */
export function flowThroughFloor({ form, size }: Frame, charges: readonly Charge[]): number {
  const share = ([x, y, z]: Vec3): number => {
    if (form === "axisymmetric") return (1 - y / Math.hypot(y, size[0])) / 2;
    const widths = [x, size[0] - x];
    if (form === "plane") return sum(widths.map((a) => Math.atan(a / y))) / (2 * Math.PI);
    const quarters = widths.flatMap((a) =>
      [z, size[2] - z].map((b) => Math.atan((a * b) / (y * Math.hypot(a, b, y)))),
    );
    return sum(quarters) / (4 * Math.PI);
  };
  return -sum(charges.map(({ at, strength }) => strength * share(at)));
}

function sum(values: readonly number[]): number {
  return values.reduce((a, b) => a + b, 0);
}
