import { afterEach, describe, expect, test } from "vitest";
import { range } from "../core/shape.ts";
import { heap } from "../runtime/heap.ts";
import { targetName } from "../targets/target.ts";
import { onEachTarget } from "../testing/targets.ts";
import { Prolongation, SparseMatrix } from "./matrix.ts";
import { type Blocks, Smoother } from "./smoother.ts";
import { HeapVector } from "./vector.ts";
import { HeapFull, trimHeap, Workspace } from "./workspace.ts";

type Row = [column: number, value: number][];

const opened: Workspace[] = [];
afterEach(() => {
  for (const workspace of opened.splice(0)) workspace.release();
});

function open(threads = 1): Workspace {
  return opened[opened.push(new Workspace(threads)) - 1];
}

/** A symmetric, diagonally dominant matrix, whose rows have many lengths. */
function banded(size: number): Row[] {
  return range(size).map((i) => {
    const others = [1, 2, 3, 5, 8, 13, 300]
      .flatMap((step) => [i - step, i + step])
      .filter((j) => j >= 0 && j < size && (i * j) % 5 !== 1);
    return [[i, 15 + Math.sin(i)], ...others.map((j): Row[0] => [j, Math.cos(i + j)])];
  });
}

function interpolation(size: number, width: number): Row[] {
  return range(size).map((i) => range(i % 4).map((k) => [((i >> 1) + k) % width, 1 / (k + 2)]));
}

function filled<Matrix extends SparseMatrix | Prolongation>(matrix: Matrix, rows: Row[]): Matrix {
  for (const row of rows) {
    const [columns, values] = [0, 1].map((part) => row.map((term) => term[part]));
    matrix.add(row.length, Int32Array.from(columns), Float64Array.from(values));
  }
  return matrix;
}

const wave = (size: number, pace: number): number[] => range(size).map((i) => Math.sin(pace * i));
const times = (row: Row, x: number[]): number => row.reduce((sum, [j, a]) => sum + a * x[j], 0);

function vectorOf(workspace: Workspace, values: number[]): HeapVector {
  const vector = new HeapVector(workspace, values.length);
  vector.values.set(values);
  return vector;
}

function blocksOf(sets: number[][]): Blocks {
  let end = 0;
  const starts = Int32Array.of(0, ...sets.map(({ length }) => (end += length)));
  return { starts, members: Int32Array.from(sets.flat()) };
}

function expectClose(actual: HeapVector, expected: number[]): void {
  const misses = Array.from(actual.values, (value, i) => Math.abs(value - expected[i]));
  expect(misses.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-12);
}

onEachTarget("sparse kernels", () => {
  test.each([1, 13, 131_100])("combine and sum %i numbers", (size) => {
    const workspace = open();
    const [x, y] = [wave(size, 1.1), wave(size, 0.3)];
    const [u, v] = [x, y].map((values) => vectorOf(workspace, values));
    const sumOf = (term: (i: number) => number): number => x.reduce((s, _, i) => s + term(i), 0);
    expect(u.dot(v)).toBeCloseTo(
      sumOf((i) => x[i] * y[i]),
      8,
    );
    expect(u.weightedSquare(v)).toBeCloseTo(
      sumOf((i) => x[i] ** 2 * y[i]),
      8,
    );
    u.combine(2, -3, v);
    expectClose(
      u,
      x.map((own, i) => 2 * own - 3 * y[i]),
    );
    expectClose(v, y);
  });

  test("multiply, restrict and prolong", () => {
    const [workspace, size, width] = [open(), 501, 250];
    const [a, p] = [banded(size), interpolation(size, width)];
    const matrix = filled(new SparseMatrix(workspace, size), a);
    const prolongation = filled(new Prolongation(workspace, size, width), p);
    const [x, b] = [wave(size, 1.1), wave(size, 0.3)];
    const [u, loads, out] = [x, b, b].map((values) => vectorOf(workspace, values));
    matrix.multiply(u, out);
    expectClose(
      out,
      a.map((row) => times(row, x)),
    );

    const coarse = vectorOf(workspace, wave(width, 1));
    const restricted = range(width).fill(0);
    for (const [i, row] of p.entries()) {
      for (const [j, weight] of row) restricted[j] += weight * (b[i] - times(a[i], x));
    }
    prolongation.restrictResidual(matrix, loads, u, coarse);
    expectClose(coarse, restricted);
    prolongation.prolong(coarse, u);
    expectClose(
      u,
      p.map((row, i) => x[i] + times(row, restricted)),
    );
  });

  test.each([1, -1] as const)("relax points and overlapping blocks, with step %i", (step) => {
    const [workspace, size] = [open(), 120];
    const a = banded(size);
    const sets = [[7], [9, 3, 4], range(8, 8), range(37, 12).reverse(), range(17, 40)];
    const smoother = new Smoother(filled(new SparseMatrix(workspace, size), a), blocksOf(sets));
    const [x, b] = [wave(size, 1.1), wave(size, 0.3)];
    const u = vectorOf(workspace, x);
    smoother.relax(vectorOf(workspace, b), u, step);

    const points = range(size).filter((i) => !sets.flat().includes(i));
    const all = [...points.map((i) => [i]), ...sets];
    for (const set of step > 0 ? all : all.toReversed()) {
      for (let round = 0; round < 100; round++) {
        for (const i of set) x[i] += (b[i] - times(a[i], x)) / a[i][0][1];
      }
    }
    expectClose(u, x);
  });

  test.each([1, -1] as const)("relax every other row of a stretch first, with step %i", (step) => {
    const [workspace, size] = [open(), 40];
    const a = banded(size);
    const matrix = filled(new SparseMatrix(workspace, size), a);
    const [x, b] = [wave(size, 1.1), wave(size, 0.3)];
    const u = vectorOf(workspace, x);
    new Smoother(matrix, blocksOf([]), 1, "alternate").relax(vectorOf(workspace, b), u, step);
    const order = [...[0, 1].flatMap((odd) => range(16).map((i) => 2 * i + odd)), ...range(8, 32)];
    for (const i of step > 0 ? order : order.toReversed())
      x[i] += (b[i] - times(a[i], x)) / a[i][0][1];
    expectClose(u, x);
  });

  test("read rows back", () => {
    const [a, x] = [banded(50), wave(50, 1.1)];
    const matrix = filled(new SparseMatrix(open(), 50, 1), a);
    const [columns, values] = [new Int32Array(18), new Float64Array(18)];
    for (const [i, row] of a.entries()) {
      const found = range(matrix.read(i, columns, values)).map((k): Row[0] => [
        columns[k],
        values[k],
      ]);
      expect(times(found, x)).toBe(times(row, x));
    }
  });

  test("leave alone an unknown that is empty, or repeats another", () => {
    const workspace = open();
    const rows: Row[] = [
      [[0, 0]],
      [
        [1, 2],
        [2, 2],
      ],
      [
        [2, 2],
        [1, 2],
      ],
    ];
    const smoother = new Smoother(filled(new SparseMatrix(workspace, 3), rows), blocksOf([[1, 2]]));
    const x = new HeapVector(workspace, 3);
    smoother.relax(vectorOf(workspace, [1, 6, 6]), x, 1);
    expectClose(x, [0, 0, 3]);
  });
});

test("threads change no bit", () => {
  const size = 30_000;
  const [a, p] = [banded(size), interpolation(size, size / 2)];
  const blocks = blocksOf(range(1500).map((i) => range(9, 6 * i)));
  const [one, three] = [1, 3].map((threads) => {
    const workspace = open(threads);
    const matrix = filled(new SparseMatrix(workspace, size), a);
    const prolongation = filled(new Prolongation(workspace, size, size / 2), p);
    const smoother = new Smoother(matrix, blocks);
    const b = vectorOf(workspace, wave(size, 0.3));
    const [x, coarse] = [size, size / 2].map((length) => new HeapVector(workspace, length));
    smoother.relax(b, x, 1);
    prolongation.restrictResidual(matrix, b, x, coarse);
    prolongation.prolong(coarse, x);
    smoother.relax(b, x, -1);
    return Buffer.from(x.values.slice().buffer);
  });
  expect(one.some(Boolean) && one.equals(three)).toBe(true);
});

describe("a workspace", () => {
  test("refuses whatever would lead outside an array", () => {
    const workspace = open();
    const matrix = new SparseMatrix(workspace, 2);
    const [x, long] = [2, 3].map((length) => new HeapVector(workspace, length));
    expect(() => filled(matrix, [[[2, 1]]])).toThrow("Column 2 lies outside 0 to 1");
    expect(() => matrix.multiply(x, x)).toThrow("of 2 rows has only 0");
    filled(matrix, banded(2));
    expect(() => filled(matrix, [[[0, 1]]])).toThrow("already has all its rows");
    expect(() => matrix.multiply(x, long)).toThrow("must have 2 elements");
    const taller = filled(new Prolongation(workspace, 3, 2), interpolation(3, 2));
    expect(() => taller.restrictResidual(matrix, long, long, x)).toThrow("must have 3 rows");
    expect(() => new Smoother(matrix, blocksOf([[2]]))).toThrow("Member 2 lies outside");
    expect(() => new Smoother(matrix, blocksOf([[]]))).toThrow("1 to 1024 members");
    workspace.release();
    expect(() => x.clear()).toThrow("after its release");
  });

  test("gives its memory back, and its children's", () => {
    const sizes = range(3).map(() => {
      const workspace = open();
      workspace.child().take(2 ** 26);
      workspace.release();
      return heap().memory.buffer.byteLength;
    });
    expect(sizes[2]).toBe(sizes[0]);
  });

  test.skipIf(targetName() === "wasm")("trims free pages, and no others", () => {
    const [kept, freed] = [open(), open()];
    const address = freed.take(2 ** 27);
    const neighbours = range(2).map(() => vectorOf(kept, wave(5000, 1)));
    const middle = (address + 2 ** 26) / 8;
    freed.floats[middle] = 1;
    freed.release();
    trimHeap();
    expect(new Float64Array(heap().memory.buffer)[middle]).toBe(0);
    for (const vector of neighbours) expectClose(vector, wave(5000, 1));
  });

  test("says when the heap is full, and works on", () => {
    const workspace = open();
    expect(() => workspace.take(2 ** 32)).toThrow(HeapFull);
    const x = vectorOf(workspace, [3, 4]);
    expect(x.dot(x)).toBe(25);
  });
});
