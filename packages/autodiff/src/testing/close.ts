import { expect } from "vitest";
import { treeLeaves } from "../index.ts";

/**
 * Two trees have the same shapes and dtypes, and differ by at most tolerance · (1 + |expected|).
 * An infinity must be met exactly, and NaN passes only where it is expected and allowed.
 */
export function expectClose(
  actual: unknown,
  expected: unknown,
  tolerance: number,
  { nan = false } = {},
): void {
  const [got, wanted] = [treeLeaves(actual), treeLeaves(expected)];
  expect(got.map(({ shape, dtype }) => [shape, dtype])).toEqual(
    wanted.map(({ shape, dtype }) => [shape, dtype]),
  );
  const agree = (a: number, b: number): boolean =>
    Number.isFinite(b)
      ? Math.abs(a - b) <= tolerance * (1 + Math.abs(b))
      : a === b || (nan && Object.is(a, b));
  for (const [leaf, x] of got.entries()) {
    const [a, b] = [x.data(), wanted[leaf].data()];
    const at = a.findIndex((value, i) => !agree(value, b[i]));
    expect(at, `tensor ${leaf}, element ${at}: ${a[at]} should be ${b[at]}`).toBe(-1);
  }
}
