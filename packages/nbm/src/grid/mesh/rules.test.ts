import { expect, test } from "vitest";
import { TETRAHEDRA, TRIANGLES } from "./rules.ts";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** All lists of so many powers whose sum is at most `degree`. */
const powers = (count, degree) =>
  count === 0
    ? [[]]
    : Array.from({ length: degree + 1 }, (_, first) =>
        powers(count - 1, degree - first).map((rest) => [first, ...rest]),
      ).flat();

test.each([
  ...Object.entries(TRIANGLES).map(([degree, rule]) => [2, +degree, rule]),
  ...Object.entries(TETRAHEDRA).map(([degree, rule]) => [3, +degree, rule]),
])("a simplex's rule in %d dimensions is exact to degree %d", (dimension, degree, rule) => {
  for (const own of powers(dimension, degree)) {
    let mean = 0;
    for (let at = 0; at < rule.length; at += dimension + 1)
      mean += own.reduce((all, n, axis) => all * rule[at + axis] ** n, rule[at + dimension]);
    const sum = own.reduce((all, n) => all + n);
    const right = own.reduce((all, n) => all * factorial(n), factorial(dimension));
    expect(mean).toBeCloseTo(right / factorial(sum + dimension), 13);
  }
});
