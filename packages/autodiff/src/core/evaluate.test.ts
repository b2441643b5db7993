import { afterEach, describe, expect, test, vi } from "vitest";
import { grad, hessian, jit, Random, tensor, valueAndGrad, vjp, vmap } from "../index.ts";
import { Program } from "../runtime/program.ts";
import { expectClose } from "../testing/close.ts";
import { interpreted } from "./evaluate.ts";

const random = new Random(9);
const [small, large] = [random.normal([3]), random.normal([300, 201])];

afterEach(() => vi.restoreAllMocks());

/** What `body` gives, checked against the interpreter, and the programs that it ran. */
function programsOf(body) {
  const run = vi.spyOn(Program.prototype, "run");
  const result = body();
  const programs = [...run.mock.contexts];
  run.mockRestore();
  expectClose(result, interpreted(body), 1e-12);
  return programs;
}

describe("outside jit", () => {
  test("small work is interpreted, and so is a glance at a large tensor", () => {
    expect(programsOf(() => grad((x) => x.sin().sum())(small))).toEqual([]);
    expect(
      programsOf(() => [large.at(7).exp(), large.gather([1, 2]), large.transpose().at(0)]),
    ).toEqual([]);
  });

  test("a large operation reads its views in place, in a program that serves any values", () => {
    const f = (scale) => () => large.transpose().slice(1).mul(scale);
    const [first, second] = [programsOf(f(2)), programsOf(f(-0.5))];
    expect(first).toHaveLength(1);
    expect(second[0]).toBe(first[0]);
  });

  test("operations that differ only in their operands' pattern do not share a program", () => {
    const other = large.cos();
    for (const f of [() => large.sub(large), () => large.sub(other), () => other.sub(large)])
      expect(programsOf(f)).toHaveLength(1);
  });

  test("a large gradient is one program, which sees what the function closes over now", () => {
    let scale = 1;
    const step = valueAndGrad(([x, w]) => x.matmul(w).mul(scale).tanh().mean());
    const args = [large, random.normal([201, 40])];
    const first = programsOf(() => step(args));
    scale = 3;
    expect(programsOf(() => step(args))).toEqual(first);
    expect(first).toHaveLength(1);
  });

  test("an index out of range is an error at once", () => {
    const rows = tensor(new Int32Array(300).fill(300));
    expect(() => large.gather(rows)).toThrow("outside 0 to 299");
    expect(() => grad((x) => x.gather(rows).sum())(large)).toThrow("outside 0 to 299");
    expect(small.add(1).values).toBeDefined();
  });
});

describe("a compiled function", () => {
  const plain = (x) => x.sin().mul(x).sum();

  test.each([grad, valueAndGrad, vmap, hessian, (f) => vmap(grad(f))])(
    "stays compiled under a transform, and is traced once: %#",
    (transform) => {
      const traced = vi.fn(plain);
      const f = jit(traced);
      for (const _ of [1, 2]) expectClose(transform(f)(small), transform(plain)(small), 1e-14);
      expect(traced).toHaveBeenCalledOnce();
      expect(programsOf(() => transform(f)(small))).toHaveLength(1);
    },
  );

  test("stays compiled as a part of a transformed function", () => {
    const f = jit(plain);
    expect(programsOf(() => grad((x) => f(x).square())(small))).toHaveLength(1);
    expect(programsOf(() => vjp(f, small)[1](tensor(2)))).toHaveLength(2);
  });
});
