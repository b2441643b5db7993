import { treeLeaves } from "@jumpcut/autodiff";

import { InputError } from "@jumpcut/geometry";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { resolveSettings } from "../../options/settings.ts";
import { portableProblem } from "../../problem/portable.ts";
import { prepare } from "../../problem/prepare.ts";
import type { Problem } from "../../problem/problem.ts";
import { bySide } from "../../problem/sides.ts";
import { partition } from "../points/partition.ts";
import { createPointSet } from "../points/point-set.ts";
import type { Scheme } from "../residuals/scheme.ts";
import { type Assembly, assemblePart, type Order } from "./assembly.ts";
import { unpack } from "./messages.ts";
import { WorkerPool } from "./worker-pool.ts";

// Each call of `unpack` is a reply from a worker.
vi.mock("./messages.ts", { spy: true });
const replies = vi.mocked(unpack).mock;
beforeEach(() => void vi.mocked(unpack).mockClear());

const domain = { min: [-1, -1, -1], max: [1, 1, 1] };
const ball: Problem = {
  domain,
  interface: "x^2 + y^2 + z^2 - 0.3",
  inside: { mu: "2 + x * z", nonlinear: "sinh(u)", exact: "sin(x + y) * z" },
  outside: { exact: "cos(x * z)" },
};
const tetrahedron = {
  vertices: Float64Array.of(-0.6, -0.6, -0.6, 0.8, -0.5, -0.5, -0.5, 0.8, -0.5, -0.5, -0.5, 0.8),
  triangles: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
};
const meshed: Problem = { ...ball, interface: { mesh: tetrahedron, resolution: 12 } };

/** Bricks and runs of a permutation, each stored and streamed. */
function workOf(problem: Problem): { scheme: Scheme; orders: Order[] } {
  const { equation } = prepare(problem);
  const settings = resolveSettings({ resolution: 9, levels: 2, model: "mlp" });
  const points = createPointSet(equation, settings);
  const frames = bySide(
    () => ({ centre: [0, 0.1, 0], scale: [1, 2, 1], offset: 3, amplitude: 2 }) as const,
  );
  const orders = [undefined, 400]
    .map((batchSize) => partition(points, { batchSize, seed: 0 }, 2).part(0, 0))
    .flatMap((part) => [{ part }, { part, streamed: { isChecked: false } }]);
  const { cell } = points;
  return { scheme: { equation, settings, frames, unit: 2, cell, dtype: "float32" }, orders };
}

async function run(pool: WorkerPool, orders: readonly Order[]): Promise<Assembly[]> {
  const found = [];
  for await (const assembly of pool.assemble(orders.length, (at) => orders[at]))
    found.push(assembly);
  return found;
}

const contents = (assembly: Assembly): string =>
  JSON.stringify(assembly, (key, value) => (key === "id" || key === "values" ? undefined : value)) +
  treeLeaves(assembly).map((leaf) => Buffer.from(leaf.data().buffer).toString("base64"));

const rest = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 200));

describe("a worker pool", () => {
  it.each([ball, meshed])("gives the main thread's bits, in order: %#", async (problem) => {
    const { scheme, orders } = workOf(problem);
    const expected = orders.map((order) => contents(assemblePart(scheme, order)));
    const pool = new WorkerPool(scheme, 2, 0);
    // This thread takes the first order and rests after each, which leaves the others to the worker.
    const many = [0, 0, 1, 2, 3, 0, 1, 2, 3];
    while (replies.calls.length < many.length) {
      let at = 0;
      for await (const assembly of pool.assemble(many.length, (index) => orders[many[index]])) {
        expect(contents(assembly) === expected[many[at++]]).toBe(true);
        await rest();
      }
      expect(at).toBe(many.length);
    }
  });

  it("passes on a worker's InputError as it is, and goes on afterwards", async () => {
    const dip = "1 - 2 * exp(-1e5 * ((x + 0.125)^2 + (y + 0.75)^2 + (z + 0.75)^2))";
    const { scheme, orders } = workOf({ domain, outside: { mu: dip } });
    const [bad, good] = [orders[0], { part: { centres: Float64Array.of(0.5, 0.5, 0.5) } }];
    const expected = await run(new WorkerPool(scheme, 1), [bad]).catch((error) => error);
    expect(expected).toMatchObject({ key: "outside.mu", message: /must be positive/ });

    const pool = new WorkerPool(scheme, 2, 0);
    let error: unknown;
    do {
      await rest();
      error = await run(pool, [bad, bad, bad]).catch((thrown) => thrown);
    } while (!replies.results.some(({ value }) => value.error === error));
    expect(error).toBeInstanceOf(InputError);
    expect(error).toEqual(expected);
    expect(await run(pool, [good, good])).toHaveLength(2);
  });

  it.each<[string, Problem, number | undefined]>([
    ["little work", { domain }, undefined],
    ["a JavaScript function", { domain, outside: { f: (x) => x } }, 0],
  ])("starts no worker for %s", async (_, problem, patience) => {
    const started = vi.fn();
    process.on("worker", started);
    const order = { part: { centres: Float64Array.of(0.5, 0.5, 0.5) } };
    expect(
      await run(new WorkerPool(workOf(problem).scheme, 2, patience), [order, order]),
    ).toHaveLength(2);
    await rest();
    process.off("worker", started);
    expect(started).not.toHaveBeenCalled();
  });

  it("shares a mesh's level set, and sends no triangles", () => {
    const { problem, geometry } = portableProblem(prepare(meshed).equation);
    expect(problem.interface).toBeUndefined();
    expect(geometry && "grid" in geometry && geometry.grid.values.buffer).toBeInstanceOf(
      SharedArrayBuffer,
    );
  });
});
