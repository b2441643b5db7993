import { type Field, indicesWith, pick } from "@jumpcut/geometry/internal";

/** Inside is where the level set is negative; outside is the rest. */
export type Side = "inside" | "outside";

/** One value for each side of the interface. */
export interface BySide<T> {
  readonly inside: T;
  readonly outside: T;
}

/** Typed arrays hold a side as its index in this list. */
export const SIDES = ["inside", "outside"] as const;
export const INSIDE = 0;
export const OUTSIDE = 1;

export function bySide<T>(make: (side: Side, index: number) => T): BySide<T> {
  return { inside: make("inside", INSIDE), outside: make("outside", OUTSIDE) };
}

/** The side of each point, as `INSIDE` or `OUTSIDE`. */
export function sidesOf(levelSet: Field, points: Float64Array): Uint8Array {
  const levels = levelSet.values(points);
  const sides = new Uint8Array(levels.length);
  for (let i = 0; i < sides.length; i++) sides[i] = levels[i] < 0 ? INSIDE : OUTSIDE;
  return sides;
}

/**
 * Evaluates each side at its own points only, `width` numbers a point. A point whose label is
 * neither side gets zeros.
 */
export function evaluateBySide(
  points: Float64Array,
  sides: Uint8Array,
  evaluate: (side: Side, points: Float64Array) => Float64Array,
  width = 1,
): Float64Array {
  const merged = new Float64Array(width * sides.length);
  SIDES.forEach((side, label) => {
    const indices = indicesWith(sides, label);
    if (indices.length === 0) return;
    const values = evaluate(side, indices.length === sides.length ? points : pick(points, indices));
    for (let i = 0; i < indices.length; i++) {
      for (let c = 0; c < width; c++) merged[width * indices[i] + c] = values[width * i + c];
    }
  });
  return merged;
}

/** The field that follows each side's own field on that side. */
export function piecewise(levelSet: Field, fields: BySide<Field>): Field {
  const evaluate = (part: "values" | "gradients", width: number, points: Float64Array) =>
    evaluateBySide(points, sidesOf(levelSet, points), (side, at) => fields[side][part](at), width);
  return {
    values: (points) => evaluate("values", 1, points),
    gradients: (points) => evaluate("gradients", 3, points),
  };
}
