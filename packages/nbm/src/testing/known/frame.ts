// The box of a generated problem, and points and distances in it, as numbers and as formulas.

import { type Box, byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import { formula } from "./statement.ts";

export type Form = "space" | "plane" | "axisymmetric";
export const FORMS: readonly Form[] = ["space", "plane", "axisymmetric"];

/** A box from the origin, with sides of about 1. */
export interface Frame {
  readonly form: Form;
  /** The names of its two or three coordinates. */
  readonly axes: readonly string[];
  /** The last is 0 if there are two. */
  readonly size: Vec3;
}

export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The point `length` times `direction` away. */
export function step(from: Vec3, direction: Vec3, length: number): Vec3 {
  return byAxis((axis) => from[axis] + length * direction[axis]);
}

export function distance(a: Vec3, b: Vec3): number {
  return Math.hypot(...step(a, b, -1));
}

export function distanceFormula({ axes }: Frame, centre: Vec3): string {
  return `hypot(${axes.map((name, axis) => formula`${name} - ${centre[axis]}`).join(", ")})`;
}

/** How far a point lies beyond `origin`, along `direction`. */
export function height(point: Vec3, origin: Vec3, direction: Vec3): number {
  return dot(step(point, origin, -1), direction);
}

export function heightFormula({ axes }: Frame, origin: Vec3, direction: Vec3): string {
  return axes
    .flatMap((name, axis) =>
      direction[axis] === 0 ? [] : [formula`${direction[axis]} * (${name} - ${origin[axis]})`],
    )
    .join(" + ");
}

/** The power of r with which a ball's surface grows: 1 for a disc in the plane, else 2. */
export function ballPower({ form }: Frame): 1 | 2 {
  return form === "plane" ? 1 : 2;
}

/** The surface of a ball of radius 1. */
export function unitSurface(frame: Frame): number {
  return 2 * Math.PI * ballPower(frame);
}

/** The part of the frame within `reach` of a point, along each axis. */
export function boxAround({ size }: Frame, centre: Vec3, reach: number): Box {
  return {
    min: byAxis((axis) => Math.max(centre[axis] - reach, 0)),
    max: byAxis((axis) => Math.min(centre[axis] + reach, size[axis])),
  };
}
