import { Random } from "@jumpcut/autodiff";
import type { Problem } from "../../../problem/problem.ts";

export interface Heater {
  readonly radius: number;
  readonly mu: number;
}

export const TRUE_HEATER: Heater = { radius: 0.5, mu: 4 };

/**
 * A disc or a ball with a unit source, in a material with μ = 1. The walls hold the true heater's
 * field whatever the parameters are, as measured walls would.
 */
export function heated(dimension: 2 | 3, start: Heater): Problem {
  const corner = (x: number): number[] => Array(dimension).fill(x);
  const { radius } = TRUE_HEATER;
  return {
    domain: { min: corner(-1), max: corner(1) },
    parameters: { ...start },
    constants: { r: dimension === 2 ? "sqrt(x^2 + y^2)" : "sqrt(x^2 + y^2 + z^2)" },
    regions: [
      { name: "block", mu: 1 },
      { name: "heater", shape: "r - radius", mu: "mu", f: 1 },
    ],
    walls: {
      others: {
        value: dimension === 2 ? `-${radius}^2 / 2 * log(r / 2)` : `${radius}^3 / (3 * r)`,
      },
    },
  };
}

/** The closed form, for the true heater. */
export function temperature(point: readonly number[]): number {
  const { radius, mu } = TRUE_HEATER;
  const r = Math.hypot(...point);
  const far = Math.max(r, radius);
  const outside =
    point.length === 2 ? (-(radius ** 2) / 2) * Math.log(far / 2) : radius ** 3 / (3 * far);
  return outside + Math.max(radius ** 2 - r ** 2, 0) / (2 * point.length * mu);
}

/** Seeded points, spread evenly over the box. */
export function scattered(count: number, dimension: 2 | 3, seed = 1): number[][] {
  const random = new Random(seed);
  return Array.from({ length: count }, () =>
    Array.from({ length: dimension }, () => 2 * random.next() - 1),
  );
}

/** A seeded source of standard normal numbers. */
export function noise(seed: number): () => number {
  const random = new Random(1000 + seed);
  return () => Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
}
