import { expect } from "vitest";
import { treeLeaves } from "../index.ts";

/** Two trees have the same shapes and dtypes, and differ by at most tolerance · (1 + |expected|). */
export function expectClose(actual: unknown, expected: unknown, tolerance: number): void {
  const [got, wanted] = [treeLeaves(actual), treeLeaves(expected)];
  expect(got.map(({ shape, dtype }) => [shape, dtype])).toEqual(
    wanted.map(({ shape, dtype }) => [shape, dtype]),
  );
  for (const [leaf, x] of got.entries()) {
    const [a, b] = [x.data(), wanted[leaf].data()];
    const at = a.findIndex(
      (value, i) => value !== b[i] && !(Math.abs(value - b[i]) <= tolerance * (1 + Math.abs(b[i]))),
    );
    expect(at, `tensor ${leaf}, element ${at}: ${a[at]} should be ${b[at]}`).toBe(-1);
  }
}
