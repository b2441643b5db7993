import { InputError } from "@jumpcut/geometry";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { digest, pack, unpack } from "./archive.node.ts";

const key = fc.stringMatching(/^[a-z]{1,4}$/);
const { stored } = fc.letrec((tie) => ({
  stored: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.double(), fc.string(), fc.boolean(), fc.constant(null)),
    fc.oneof(fc.float64Array(), fc.float32Array(), fc.int32Array(), fc.uint8Array()),
    fc.array(tie("stored"), { maxLength: 3 }),
    fc.dictionary(key, tie("stored"), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

describe("an archive", () => {
  const value = { step: 7, layers: [{ weights: Float32Array.of(1, 2) }], sides: Uint8Array.of(1) };

  it("keeps any JSON and typed arrays exactly", () => {
    fc.assert(
      fc.property(stored, (state) => {
        expect(unpack(pack({ state }), "file")).toEqual({ state });
      }),
    );
  });

  it("keeps the numbers that JSON loses", () => {
    const numbers = { list: [Number.NaN, Infinity, -Infinity, -0] };
    expect(unpack(pack(numbers), "file")).toEqual(numbers);
  });

  it("is refused, or reads the same, whichever byte changes", () => {
    const bytes = pack(value);
    for (let index = 0; index < bytes.length; index++) {
      let read: unknown = value;
      try {
        read = unpack(bytes.with(index, bytes[index] ^ 1), "file");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
      expect(read).toEqual(value);
    }
  });

  it("is refused wherever it is cut short", () => {
    const bytes = pack(value);
    for (let length = 0; length < bytes.length; length++) {
      expect(() => unpack(bytes.slice(0, length), "file")).toThrow(/damaged/);
    }
  });

  it("refuses a function, which would be lost", () => {
    expect(() => pack({ mu: () => 1 })).toThrow('"mu" is a function');
  });

  it("has a digest that follows its arrays", () => {
    expect(digest(structuredClone(value))).toBe(digest(value));
    expect(digest({ ...value, sides: Uint8Array.of(0) })).not.toBe(digest(value));
  });
});
