import type { Field } from "@jumpcut/geometry";
import fc from "fast-check";
import type { Equation } from "../problem/equation.ts";
import { jumpsOf } from "../problem/manufactured.ts";
import { type BySide, bySide, piecewise } from "../problem/sides.ts";

/** a + b x + c y + d z, without compiling anything. */
function linear([a, ...slope]: readonly number[]): Field {
  return {
    values: (p) =>
      new Float64Array(p.length / 3).map(
        (_, i) => a + slope[0] * p[3 * i] + slope[1] * p[3 * i + 1] + slope[2] * p[3 * i + 2],
      ),
    gradients: (p) => p.map((_, at) => slope[at % 3]),
  };
}

const four = (item: fc.Arbitrary<number>) => fc.tuple(item, item, item, item);
const real = fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 1e6);
/** Round numbers put nodes, corners and whole faces exactly on the plane. */
const round = fc.constantFrom(0, 0, 1, -1, 0.5, 0.25);
const plane = fc
  .oneof(four(real), four(round))
  .filter(([, x, y, z]) => Math.hypot(x, y, z) > 0.01)
  .map(([offset, ...normal]) => linear([offset / 2, ...normal]));
const exponent = fc.integer({ min: -30, max: 30 }).map((n) => n / 10);

/** Piecewise linear solutions across any plane, at contrasts up to 1e±6. */
export const planeProblems: fc.Arbitrary<{ equation: Equation; exact: BySide<Field> }> = fc
  .record({
    levelSet: plane,
    u: fc.tuple(four(real), four(real)),
    mu: fc.tuple(exponent, exponent),
  })
  .map(({ levelSet, u, mu }) => {
    const exact = bySide((_, side) => linear(u[side]));
    const zero = linear([0, 0, 0, 0]);
    const sides = bySide((_, side) => ({
      mu: linear([10 ** mu[side], 0, 0, 0]),
      k: zero,
      f: zero,
    }));
    const box = { min: [-1, -1, -1], max: [1, 1, 1] } as const;
    const [jump, boundary] = [jumpsOf(sides, exact), piecewise(levelSet, exact)];
    return { equation: { box, levelSet, ...sides, jump, boundary }, exact };
  });
