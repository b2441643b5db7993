import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  grad,
  jit,
  pmap,
  Random,
  randomKey,
  randomNormal,
  randomUniform,
  scan,
  splitKey,
  type Tensor,
  tensor,
  vmap,
} from "../index.ts";
import { randomWords } from "../primitives/algorithms.ts";
import { onEachTarget } from "../testing/targets.ts";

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

  it("is refused wherever a trace would repeat its numbers", async () => {
    const random = new Random(3);
    const x = tensor([1, 2]);
    const noisy = (y: Tensor): Tensor => y.mul(random.normal([])).sum();
    expect(() => jit(noisy)(x)).toThrow(/same numbers every time inside jit.*randomKey/);
    expect(() => jit(grad(noisy))(x)).toThrow("inside jit");
    expect(() => vmap(noisy)(x)).toThrow("inside vmap");
    expect(() => scan((y: Tensor) => [noisy(y), null], x.at(0), x)).toThrow("inside scan");
    await expect(pmap(noisy, { reduce: "sum" })(x)).rejects.toThrow("inside pmap");
    // These mean the same as they would in plain code.
    expect(grad(noisy)(x).toArray()).not.toEqual(grad(noisy)(x).toArray());
    const seeded = (y: Tensor): Tensor => y.mul(new Random(1).normal([2]));
    expect(jit(seeded)(x).toArray()).toEqual(seeded(x).toArray());
  });

  it("refuses a bad seed or state", () => {
    expect(() => new Random(0.5)).toThrow(/integer/);
    expect(() => new Random([0, 0, 0, 0])).toThrow(/not all zero/);
    expect(() => new Random([1, 2, 3])).toThrow(/four/);
  });
});

onEachTarget("keys", () => {
  it("are Threefry-2×32", () => {
    // Random123's known answer for a key and a counter of zeros.
    const cipher = [0x6b200159, 0x99ba4efe | 0];
    expect(splitKey(randomKey(0), 1).toArray()).toEqual([cipher]);
    const keys = splitKey(randomKey(-5), 3);
    const words = (key: Tensor): Tensor => randomWords(key, 37);
    expect(jit(vmap(words))(keys).toArray()).toEqual(
      [0, 1, 2].map((i) => words(keys.at(i)).toArray()),
    );
  });

  it("give new numbers for each key inside jit and scan, with the right moments", () => {
    const draw = jit((key: Tensor) => [
      randomUniform(key, [COUNT], { min: 1, max: 3, dtype: "float32" }),
      randomNormal(key, [COUNT], { mean: 5, deviation: 0.5 }),
    ]);
    const keys = splitKey(randomKey(2 ** 40));
    const [[uniform, normal], [other]] = [draw(keys.at(0)), draw(keys.at(1))];
    const near = (x: number): unknown => expect.closeTo(x, 1.7);
    expect(moments(uniform)).toEqual({ mean: near(2), deviation: near(Math.sqrt(1 / 3)) });
    expect(moments(normal)).toEqual({ mean: near(5), deviation: near(0.5) });
    expect(uniform.sub(2).mul(other.sub(2)).mean().item()).toEqual(near(0));
    const step = (key: Tensor): [Tensor, Tensor] => [
      splitKey(key).at(0),
      randomUniform(splitKey(key).at(1), []),
    ];
    const [, stream] = scan(step, randomKey(1), null, { length: COUNT });
    expect(moments(stream)).toEqual({ mean: near(0.5), deviation: near(Math.sqrt(1 / 12)) });
    expect(() => randomNormal(keys, [2])).toThrow("needs one key");
  });
});
