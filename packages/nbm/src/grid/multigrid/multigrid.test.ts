import { HeapVector, Workspace } from "@jumpcut/autodiff/internal";
import { afterAll, describe, expect, test } from "vitest";
import { ball, HARD_SYSTEMS, solveFromZero, uniformSystem } from "../../testing/hard-systems.ts";
import { residualOf } from "../form/assemble.ts";
import { heldFunction } from "../form/held.ts";
import type { System } from "../form/system.ts";
import { hang } from "../mesh/nodes.ts";
import { LinearSolver } from "../solver/linear.ts";
import { coarsen, type Level } from "./coarsen.ts";
import { Multigrid } from "./cycle.ts";
import { matrixOf } from "./matrix.ts";

const workspace = new Workspace();
afterAll(() => workspace.release());

function levelOf({ grid, operator }: System): Level {
  const trilinear = grid.basis.order === 3 ? grid.nodes : undefined;
  return { topology: grid.mesh, nodes: grid.dofs, operator, trilinear };
}

function noise(length: number, seed: number): HeapVector {
  const vector = new HeapVector(workspace, length);
  vector.values.set(Array.from({ length }, (_, i) => Math.sin(seed * (i + 1) ** 2)));
  return vector;
}

function expectSame(actual: Float64Array, expected: Float64Array): void {
  const largest = (values: Float64Array): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const misses = actual.map((value, i) => value - expected[i]);
  expect(largest(misses) / largest(expected)).toBeLessThan(1e-12);
}

describe.each([
  ["a ball, with odd counts of cells", ball(100), 9, 1],
  ["hanging nodes", HARD_SYSTEMS["open walls, contrast 1e6"], 4, 1],
  ["a conductor", HARD_SYSTEMS["a floating conductor"], 8, 1],
  ["a plane", HARD_SYSTEMS["a disc in a plane, contrast 1e6"], 30, 1],
  ["a cubic conductor", HARD_SYSTEMS["a floating conductor"], 5, 3],
  ["cubic hanging nodes", HARD_SYSTEMS["open walls, contrast 1e6"], 2, 3],
] as const)("%s", (_, problem, cells, order) => {
  const system = uniformSystem(problem, cells, order);
  const level = levelOf(system);
  const { free } = level.nodes;

  test("the matrix is the operator", () => {
    const [x, product] = [noise(free, 1), noise(free, 0)];
    matrixOf(workspace, level).multiply(x, product);
    const u = heldFunction(system.grid);
    u.values.fill(0).set(x.values.map((value) => -value));
    hang(level.nodes, u.values);
    const forces = residualOf(system, u, new Float64Array(u.values.length));
    expectSame(product.values, forces.subarray(0, free));
  });

  test("the coarse matrix is PᵀAP", () => {
    const { coarse, prolongation } = coarsen(workspace, level) ?? expect.unreachable();
    const [x, direct, indirect] = [1, 0, 0].map((seed) => noise(coarse.nodes.free, seed));
    const [fine, zero] = [noise(free, 0), noise(free, 0)];
    matrixOf(workspace, coarse).multiply(x, direct);
    prolongation.prolong(x, fine);
    prolongation.restrictResidual(matrixOf(workspace, level), zero, fine, indirect);
    expectSame(
      direct.values,
      indirect.values.map((value) => -value),
    );
  });

  test("the cycle is symmetric and positive", () => {
    const multigrid = new Multigrid(workspace, level);
    const [a, b, ofA, ofB] = [1, 2, 0, 0].map((seed) => noise(free, seed));
    multigrid.cycle(a, ofA);
    multigrid.cycle(b, ofB);
    expect(Math.min(a.dot(ofA), b.dot(ofB))).toBeGreaterThan(0);
    const scale = Math.sqrt(a.dot(ofA) * b.dot(ofB));
    expect(Math.abs(a.dot(ofB) - b.dot(ofA)) / scale).toBeLessThan(1e-8);
  });
});

test.each([
  ...[1e-6, 1, 1e6].map((contrast) => [`a ball at ${contrast}`, ball(contrast)] as const),
  ...Object.entries(HARD_SYSTEMS),
])("%s takes at most 25 cycles", async (name, problem) => {
  const cells = /box|plane/.test(name) ? 24 : 11;
  const { cycles } = await solveFromZero(uniformSystem(problem, cells));
  expect(cycles).toBeGreaterThan(1);
  expect(cycles).toBeLessThanOrEqual(25);
});

test.each([1e-6, 1e6])(
  "cubic elements take at most 25 cycles for a ball at %d",
  async (contrast) => {
    const { cycles } = await solveFromZero(uniformSystem(ball(contrast), 8, 3));
    expect(cycles).toBeLessThanOrEqual(25);
  },
);

test("a solver gives its memory back with its owner", () => {
  const owner = new Workspace();
  const system = uniformSystem(ball(10), 4);
  const solver = new LinearSolver(system, owner);
  const residual = residualOf(system, heldFunction(system.grid));
  expect(solver.sizeOfChange(residual)).toBeGreaterThan(0);
  owner.release();
  expect(() => solver.sizeOfChange(residual)).toThrow("after its release");
});

test("one thread and two give the same bits", async () => {
  const system = uniformSystem(ball(1e3), 38);
  const [one, two] = [await solveFromZero(system, 1), await solveFromZero(system, 2)];
  expect(one.change.length).toBeGreaterThan(50_000);
  expect(one.change.every((value, i) => value === two.change[i])).toBe(true);
});
