import fc from "fast-check";
import { expect, it } from "vitest";
import { type Box, byAxis, cornersOf, type Vec3 } from "../box.ts";
import { formulaField } from "../fields/field.ts";
import { between, CUBE, scatter, triple } from "../testing/points.ts";
import { boundsOf } from "./bounds.ts";
import { formulaOf, parseTerm, scopeOf } from "./formula.ts";
import { FUNCTIONS } from "./operations.ts";
import { COORDINATES, type Term } from "./terms.ts";

const termOf = (text: string): Term => parseTerm(text, scopeOf({}), COORDINATES);

const FORMULAS = [
  ...[...FUNCTIONS].map(
    ([name, { arity }]) => `${name}(${COORDINATES.slice(0, arity === "many" ? 3 : arity)})`,
  ),
  ...["+", "-", "*", "/", "^", "<", "<=", ">", ">="].map((operator) => `x ${operator} y`),
  ...[1, 2, 3, 4, -1, -2, -3, 0.5, 1.5, -0.5, 0.3].map((exponent) => `x^(${exponent})`),
  "-x",
  "2^x",
  "where(x < y, sin(5 * z), x * x) / (1 + abs(y))",
  "hypot(x, y) - 0.5 - 0.1 * cos(5 * atan2(y, x))",
  "1 / max(x, 0) + floor(y) * z",
];

const boxes = fc
  .tuple(triple(between(-4, 4)), triple(between(0, 1)), fc.constantFrom(1e-3, 0.3, 2, 8))
  .map(
    ([min, size, scale]): Box => ({ min, max: byAxis((axis) => min[axis] + scale * size[axis]) }),
  );

it.each(FORMULAS)("the bounds of %s enclose its values, and give the value at a point", (text) => {
  const [bounds, { values }] = [boundsOf(termOf(text)), formulaField(formulaOf(termOf(text)))];
  const slack = (value: number): number => 1e-9 * (1 + Math.abs(value));
  fc.assert(
    fc.property(boxes, (box) => {
      const { min, max } = box;
      const inner = scatter(24).map(
        (t, at) => min[at % 3] + ((t + 1) / 2) * (max[at % 3] - min[at % 3]),
      );
      const points = Float64Array.of(...inner, ...cornersOf(box));
      const [low, high] = bounds(box);
      expect(low).toBeLessThanOrEqual(high);
      const found = values(points);
      const strays = found.filter(
        (value) => value < low - slack(value) || value > high + slack(value),
      );
      expect([...strays]).toEqual([]);
      if (!Number.isFinite(found[0])) return;
      const point: Vec3 = [points[0], points[1], points[2]];
      for (const end of bounds({ min: point, max: point })) {
        expect(Math.abs(end - found[0])).toBeLessThan(slack(found[0]));
      }
    }),
  );
});

it.each(FORMULAS)("the bounds of %s are never NaN", (text) => {
  const bounds = boundsOf(termOf(text));
  const ends = fc.constantFrom(-Infinity, -1e308, -1, -0, 0, 1, 1e308, Infinity);
  fc.assert(
    fc.property(triple(ends), triple(ends), (a, b) => {
      const [low, high] = bounds({
        min: byAxis((i) => Math.min(a[i], b[i])),
        max: byAxis((i) => Math.max(a[i], b[i])),
      });
      expect(low).toBeLessThanOrEqual(high);
    }),
  );
});

it.each([
  ["x^2", 0, 1],
  ["(x - 0.5) * (x - 0.5)", 0, 2.25],
  ["hypot(x, y - 3)", 2, Math.sqrt(17)],
  ["abs(x - 0.5)", 0, 1.5],
  ["(x + 3)^-2", 1 / 16, 1 / 4],
  ["sin(x + 1)", 0, 1],
  ["cos(x + 3)", -1, Math.cos(2)],
  ["atan2(y + 2, x)", Math.PI / 4, (3 * Math.PI) / 4],
])("the bounds of %s are tight", (text, low, high) => {
  expect(boundsOf(termOf(text))(CUBE)).toEqual([expect.closeTo(low, 14), expect.closeTo(high, 14)]);
});
