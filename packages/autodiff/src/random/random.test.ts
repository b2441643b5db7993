import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random, type Tensor } from "../index.ts";

const COUNT = 40_000;

function moments(sample: Tensor): { mean: number; deviation: number } {
  const mean = sample.mean().item();
  return { mean, deviation: Math.sqrt(sample.sub(mean).square().mean().item()) };
}

describe("Random", () => {
  it("is xoshiro128**", () => {
    // From the state 1, 2, 3, 4 the algorithm's first words are 11520, 0, 5927040 and 70819200.
    const random = new Random([1, 2, 3, 4]);
    expect(random.next()).toBe((11520 >>> 5) / 2 ** 27);
    expect(random.next()).toBe((5927040 >>> 5) / 2 ** 27 + (70819200 >>> 6) / 2 ** 53);
  });

  it("goes on from a stored state, and differs between seeds", () => {
    fc.assert(
      fc.property(fc.integer(), (seed) => {
        const random = new Random(seed);
        random.normal([3]);
        const copy = new Random(JSON.parse(JSON.stringify(random.state())));
        expect(copy.normal([4]).data()).toEqual(random.normal([4]).data());
        const firsts = [seed, seed + 1, seed + 2 ** 32].map((other) => new Random(other).next());
        expect(new Set(firsts).size).toBe(3);
      }),
    );
  });

  it("has the moments of each distribution", () => {
    const random = new Random(1);
    const near = (mean: number, deviation: number): unknown => ({
      mean: expect.closeTo(mean, 1.7),
      deviation: expect.closeTo(deviation, 1.7),
    });
    expect(moments(random.uniform([COUNT], { min: 1, max: 3 }))).toEqual(near(2, Math.sqrt(1 / 3)));
    expect(moments(random.normal([COUNT], { mean: 5, deviation: 0.5 }))).toEqual(near(5, 0.5));
    const truncated = random.truncatedNormal([COUNT], { deviation: 0.5, dtype: "float32" });
    expect(moments(truncated)).toEqual(near(0, 0.5 * 0.8796));
    expect(truncated.abs().max().item()).toBeLessThanOrEqual(1);
  });

  it("draws every permutation equally often", () => {
    const random = new Random(2);
    const counts = new Map<string, number>();
    for (let draw = 0; draw < 6000; draw++) {
      const key = random.permutation(3).join("");
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    expect([...counts.keys()].sort()).toEqual(["012", "021", "102", "120", "201", "210"]);
    for (const count of counts.values()) expect(Math.abs(count - 1000)).toBeLessThan(120);
  });

  it("refuses a bad seed or state", () => {
    expect(() => new Random(0.5)).toThrow(/integer/);
    expect(() => new Random([0, 0, 0, 0])).toThrow(/not all zero/);
    expect(() => new Random([1, 2, 3])).toThrow(/four/);
  });
});
