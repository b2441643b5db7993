import type { Problem } from "../../problem/problem.ts";

/** The ranges that the tests and the benchmark vary. */
export const RANGES = { radius: [0.25, 0.5], contrast: [0.1, 10] } as const;

type Member = Record<keyof typeof RANGES, number>;

/** A disc or a ball in a uniform field along x, with the walls held at the closed form. */
export function inclusion(dimension: 2 | 3): Problem {
  const corner = (x: number) => (dimension === 2 ? ([x, x] as const) : ([x, x, x] as const));
  const r = dimension === 2 ? "sqrt(x^2 + y^2)" : "sqrt(x^2 + y^2 + z^2)";
  const strength = `(contrast - 1) / (contrast + ${dimension - 1})`;
  return {
    domain: { min: corner(-1), max: corner(1) },
    parameters: { radius: 0.4, contrast: 2 },
    regions: [
      { name: "host", mu: 1 },
      { name: "inclusion", shape: `${r} - radius`, mu: "contrast" },
    ],
    walls: { others: { value: `x * (1 - ${strength} * (radius / ${r})^${dimension})` } },
    outputs: { probe: { at: dimension === 2 ? [0.7, 0] : [0.7, 0, 0] } },
  };
}

/** u at a point with two or three coordinates. */
export function inclusionField({ radius, contrast }: Member, point: readonly number[]): number {
  const strength = (contrast - 1) / (contrast + point.length - 1);
  return point[0] * (1 - strength * Math.min(1, radius / Math.hypot(...point)) ** point.length);
}

/** The output `probe`, and its derivatives. */
export function inclusionProbe(member: Member, dimension: 2 | 3): Member & { value: number } {
  const { radius, contrast } = member;
  const reach = 0.7 * (radius / 0.7) ** dimension;
  const strength = (contrast - 1) / (contrast + dimension - 1);
  return {
    value: 0.7 - strength * reach,
    radius: (-dimension * strength * reach) / radius,
    contrast: (-dimension * reach) / (contrast + dimension - 1) ** 2,
  };
}
