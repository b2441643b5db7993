import fc from "fast-check";
import { expect, test } from "vitest";
import { extent, LEVELS, pack, unpack } from "./packing.ts";

const roundTrip = async <Data>(data: Data): Promise<Data> => unpack<Data>(await pack(data));

test("text and indices arrive exactly, and floats to half a step", async () => {
  const floats = fc.float64Array({ min: -1e12, max: 1e12, noNaN: true, maxLength: 50 });
  const indices = fc.uint32Array({ max: 2 ** 28, maxLength: 50 });
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: "binary" }), indices, floats, async (text, ints, values) => {
      const back = await roundTrip({ text, nested: [{ ints }, values] as const });
      expect(back.text).toBe(text);
      expect(back.nested[0].ints).toEqual(ints);
      expect(back.nested[1]).toHaveLength(values.length);
      const [low, high] = extent(values);
      values.forEach((value, i) => {
        const allowed = (0.501 * (high - low)) / LEVELS + 1e-15 * Math.abs(value) + 1e-300;
        expect(Math.abs(back.nested[1][i] - value)).toBeLessThanOrEqual(allowed);
      });
    }),
    { numRuns: 50 },
  );
});

test("a small variation on a large value survives", async () => {
  const [first, , last] = await roundTrip(Float64Array.of(300, 300 + 4e-8, 300 + 1e-7));
  expect((last - first) / 1e-7).toBeCloseTo(1, 4);
});

test("a smooth field takes under half a letter a value", async () => {
  const wave = Float64Array.from({ length: 100_000 }, (_, i) => Math.sin(i / 200));
  expect((await pack(wave)).length).toBeLessThan(50_000);
});

test("a value that is not finite is refused", async () => {
  await expect(pack(Float64Array.of(1, Number.NaN))).rejects.toThrow("not finite");
});
