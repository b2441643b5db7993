import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { interpreted } from "../core/evaluate.ts";
import { grad, jit, jvp, pmap, stack, tensor, treeMap, valueAndGrad, vmap } from "../index.ts";
import { expectClose } from "../testing/close.ts";
import { programs } from "../testing/programs.ts";
import { onEachTarget } from "../testing/targets.ts";

const numRuns = Number(process.env.RUNS ?? 100);
const TOLERANCE = { float32: 2e-4, float64: 1e-11 };
const dot = (a, b) => a.map((x, i) => x.mul(b[i]).sum()).reduce((x, y) => x.add(y));

function slope(f, args, direction) {
  const at = (t) => f(args.map((x, i) => x.add(direction[i].mul(t)))).item();
  return (8 * (at(1e-4) - at(-1e-4)) - at(2e-4) + at(-2e-4)) / 12e-4;
}

describe("on random programs", () => {
  test("gradients match finite differences", () => {
    const property = fc.property(programs(), ({ loss, args }) => {
      const direction = args("float64", 1);
      expect(dot(grad(loss)(args()), direction).item()).toBeCloseTo(
        slope(loss, args(), direction),
        7,
      );
    });
    fc.assert(property, { numRuns });
  });

  test("derivatives along a direction match finite differences", () => {
    const property = fc.property(programs({ rows: 9 }), ({ loss, args }) => {
      const direction = args("float64", 1);
      expect(jvp(loss, [args()], [direction])[1].item()).toBeCloseTo(
        slope(loss, args(), direction),
        7,
      );
    });
    fc.assert(property, { numRuns: numRuns / 2 });
  });

  test("second derivatives match finite differences of the gradient", () => {
    const property = fc.property(programs({ rows: 9 }), ({ loss, args }) => {
      const [first, second] = [args("float64", 1), args("float64", 2)];
      const along = (x) => dot(grad(loss)(x), first);
      expect(dot(grad(along)(args()), second).item()).toBeCloseTo(slope(along, args(), second), 6);
    });
    fc.assert(property, { numRuns });
  });
});

onEachTarget("on random programs", () => {
  const numRuns = Number(process.env.RUNS ?? 60);

  test.each(["float32", "float64"])("compiled %s values match the interpreter", (dtype) => {
    const property = fc.property(
      programs({ kinks: true, rows: 150, columns: 40 }),
      ({ fn, args }) => {
        expectClose(
          jit(fn)(args(dtype)),
          interpreted(() => fn(args(dtype))),
          TOLERANCE[dtype],
        );
      },
    );
    fc.assert(property, { numRuns });
  });

  test.each(["float32", "float64"])("compiled %s gradients match the interpreter", (dtype) => {
    const property = fc.property(programs({ rows: 150, columns: 40 }), ({ loss, args }) => {
      const step = valueAndGrad(loss);
      expectClose(
        jit(step)(args(dtype)),
        interpreted(() => step(args(dtype))),
        TOLERANCE[dtype],
      );
    });
    fc.assert(property, { numRuns });
  });

  test("NaN and infinities end up where the interpreter puts them", () => {
    const specials = fc.array(fc.tuple(fc.nat(), fc.constantFrom(NaN, Infinity, -Infinity)), {
      minLength: 1,
      maxLength: 3,
    });
    const all = programs({ kinks: true, matrices: false, columns: 20 });
    const dtypes = fc.constantFrom("float32", "float64");
    const property = fc.property(all, specials, dtypes, ({ fn, args }, changes, dtype) => {
      const [x, ...weights] = args(dtype);
      const values = x.data();
      for (const [place, value] of changes) values[place % x.size] = value;
      const given = [tensor(values, { shape: x.shape }), ...weights];
      expectClose(
        jit(fn)(given),
        interpreted(() => fn(given)),
        TOLERANCE[dtype],
        { nan: true },
      );
    });
    fc.assert(property, { numRuns });
  });

  test("vmap matches a loop, whichever arguments it maps, also compiled", () => {
    const mapped = fc.constantFrom([0, 0, 0], [0, null, null], [null, 0, null], [1, null, 1]);
    const property = fc.property(
      programs({ rows: 6 }),
      mapped,
      fc.constantFrom(1, 3, 21),
      (program, inAxes, size) => {
        const f = (...args) => [program.fn(args), grad(program.loss)(args)];
        const examples = Array.from({ length: size }, (_, seed) =>
          inAxes.map((axis, i) => program.args("float64", axis === null ? 0 : seed)[i]),
        );
        const batch = inAxes.map((axis, i) =>
          axis === null
            ? examples[0][i]
            : stack(
                examples.map((e) => e[i]),
                axis,
              ),
        );
        const looped = treeMap(
          (...parts) => stack(parts),
          ...examples.map((example) => interpreted(() => f(...example))),
        );
        expectClose(vmap(f, { inAxes })(...batch), looped, TOLERANCE.float64);
        expectClose(jit(vmap(f, { inAxes }))(...batch), looped, TOLERANCE.float64);
      },
    );
    fc.assert(property, { numRuns: numRuns / 2 });
  });

  test("pmap matches one shard, on any number of threads", async () => {
    const reductions = fc.constantFrom("sum", "mean", "concat");
    const sizes = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 12 }));
    const property = fc.asyncProperty(
      programs({ rows: 4 }),
      reductions,
      sizes,
      async ({ loss, args }, reduce, [threads, size]) => {
        const batch = stack(Array.from({ length: size }, (_, seed) => args("float64", seed)[0]));
        const each = (weights, xs) => vmap((x) => loss([x, ...weights]))(xs);
        const f =
          reduce === "concat" ? each : valueAndGrad((weights, xs) => each(weights, xs)[reduce]());
        const weights = args().slice(1);
        const sharded = pmap(f, { inAxes: [null, 0], reduce, threads });
        expectClose(await sharded(weights, batch), f(weights, batch), TOLERANCE.float64);
      },
    );
    await fc.assert(property, { numRuns: numRuns / 2 });
  });
});
