import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  fromVector,
  type LbfgsState,
  lbfgsStart,
  lbfgsStep,
  type Objective,
  tensor,
  toVector,
} from "../index.ts";
import { type Trial, wolfeSearch } from "./line-search.ts";

const rosenbrock: Objective = async ([x, y]) => ({
  value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
  gradient: Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)),
});

async function advance(objective: Objective, from: LbfgsState, steps: number): Promise<LbfgsState> {
  let state = from;
  for (let step = 0; step < steps; step++) state = await lbfgsStep(objective, state);
  return state;
}

describe("L-BFGS", () => {
  it("solves Rosenbrock's problem, says when it has stalled, and resumes exactly", async () => {
    const start = await lbfgsStart(rosenbrock, Float64Array.of(-1.2, 1));
    const middle = await advance(rosenbrock, start, 20);
    const end = await advance(rosenbrock, start, 40);
    expect([...end.point]).toEqual([expect.closeTo(1, 7), expect.closeTo(1, 7)]);
    expect(await advance(rosenbrock, structuredClone(middle), 20)).toEqual(end);
    expect([middle.stalled, (await advance(rosenbrock, end, 20)).stalled]).toEqual([false, true]);
  });

  it("backs out of a region where the objective is NaN", async () => {
    const barrier: Objective = ([x]) => ({
      value: 100 * x - Math.log(x),
      gradient: Float64Array.of(100 - 1 / x),
    });
    const end = await advance(barrier, await lbfgsStart(barrier, Float64Array.of(0.3)), 20);
    expect(end.point[0]).toBeCloseTo(0.01, 8);
    await expect(lbfgsStart(barrier, Float64Array.of(-1))).rejects.toThrow(/not finite/);
  });

  it("finds steps that meet both strong Wolfe conditions, from any first length", async () => {
    const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    await fc.assert(
      fc.asyncProperty(between(0.1, 30), between(0.01, 9), between(-6, 6), async (k, c, power) => {
        const at = (t: number): Trial => ({
          length: t,
          value: c * t * t - Math.sin(k * t),
          slope: 2 * c * t - k * Math.cos(k * t),
        });
        const found = await wolfeSearch(async (t) => at(t), at(0), 10 ** power);
        expect(found?.value).toBeLessThanOrEqual(-1e-4 * k * (found?.length ?? 0));
        expect(Math.abs(found?.slope ?? Infinity)).toBeLessThanOrEqual(0.9 * k);
      }),
    );
  });

  it("reaches trees through vectors", () => {
    const like = { a: tensor([[1, 2]], { dtype: "float32" }), b: [tensor(3)] };
    expect([...toVector(like)]).toEqual([1, 2, 3]);
    const { a, b } = fromVector(Float64Array.of(4, 5, 6), like);
    expect([a.toArray(), a.dtype, b[0].item()]).toEqual([[[4, 5]], "float32", 6]);
    expect(() => fromVector(new Float64Array(2), like)).toThrow(/3 numbers/);
  });
});
