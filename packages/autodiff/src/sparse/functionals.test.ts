import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Functionals } from "./functionals.ts";
import { Workspace } from "./workspace.ts";

const workspace = new Workspace();
afterAll(() => workspace.release());

const SIZE = 16;
const basis = Array.from({ length: SIZE }, (_, i) =>
  [0, 1, 2].map((axis) => [0, 1, 2, 3].map((n) => Math.sin((1 + i + 17 * axis) * (n + 2) ** 2))),
);
const functionals = new Functionals(workspace, basis);

const cubic = ([a, b, c, d], x) => a + x * (b + x * (c + x * d));
const slope = ([, b, c, d], x) => b + x * (2 * c + 3 * x * d);

function vectorOf(record) {
  return basis.map((factors) => {
    const product = (along) =>
      factors.reduce(
        (all, own, axis) => all * (axis === along ? slope : cubic)(own, record[axis]),
        1,
      );
    return [-1, 0, 1, 2].reduce((sum, along) => sum + record[4 + along] * product(along), 0);
  });
}

test.each([1, 2])("sums over functionals of %d sides are those of plain arithmetic", (sides) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 150 }), fc.nat(1000), (count, seed) => {
      const records = Array.from({ length: sides * count }, (_, i) =>
        Array.from({ length: 8 }, (_, field) => Math.sin(seed + (8 * i + field) ** 2)),
      );
      const terms = Array.from({ length: count }, (_, i) => ({
        weight: records[sides * i][7],
        vector: records.slice(sides * i, sides * (i + 1)).flatMap(vectorOf),
      }));
      const summed = (kind) => {
        functionals.start(kind, sides);
        for (const record of records)
          functionals.add(Float64Array.from(record), 0, ...record.slice(3));
        return functionals.finish().slice();
      };
      const [sum, squares] = [summed("sum"), summed("squares")];
      const total = (of) => terms.reduce((all, { weight, vector }) => all + weight * of(vector), 0);
      const width = sides * SIZE;
      for (let row = 0; row < width; row++) {
        expect(sum[row]).toBeCloseTo(
          total((v) => v[row]),
          9,
        );
        for (let column = 0; column <= row; column++)
          expect(squares[width * row + column]).toBeCloseTo(
            total((v) => v[row] * v[column]),
            8,
          );
      }
    }),
    { numRuns: 6 },
  );
});
