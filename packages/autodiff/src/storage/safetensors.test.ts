import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fromSafetensors, tensor, toSafetensors, treeMap, zeros } from "../index.ts";

const weights = {
  layers: [
    { bias: tensor([0.1, -0, Number.NaN]), weights: tensor([[1, 2]], { dtype: "float32" }) },
  ],
  order: tensor(Int32Array.of(3, -1), { dtype: "int32" }),
  step: tensor(7),
  empty: zeros([0, 3]),
};

/** A file put together from the format's specification, as another program would. */
function file(header: unknown, data: readonly number[] = []): Uint8Array {
  const json = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(json.length));
  return Buffer.concat([length, json, Buffer.from(Float32Array.from(data).buffer)]);
}

const entry = (shape: number[], start: number, end: number, dtype = "F32"): unknown => ({
  dtype,
  shape,
  data_offsets: [start, end],
});

describe("safetensors", () => {
  it("gives back a tree bit for bit, with its metadata", () => {
    const like = treeMap((leaf) => zeros(leaf.shape, leaf), weights);
    const { tensors, metadata } = fromSafetensors(toSafetensors(weights, { note: "µ" }), like);
    expect(metadata).toEqual({ note: "µ" });
    expect(tensors.layers[0].bias.data()).toEqual(Float64Array.of(0.1, -0, Number.NaN));
    expect(toSafetensors(tensors)).toEqual(toSafetensors(weights));
  });

  it("writes the layout of the specification", () => {
    const bytes = Buffer.from(toSafetensors({ a: [tensor([[1.5, 2]], { dtype: "float32" })] }));
    const start = 8 + Number(bytes.readBigUInt64LE());
    expect(JSON.parse(bytes.toString("utf8", 8, start))["a.0"]).toEqual(entry([1, 2], 0, 8));
    expect([start % 8, bytes.readFloatLE(start), bytes.length]).toEqual([0, 1.5, start + 8]);
  });

  it("reads another program's file, unaligned and in any order", () => {
    const { tensors } = fromSafetensors(
      file({ b: entry([2], 4, 12), a: entry([], 0, 4) }, [1, 2, 3]),
    );
    expect([tensors.a.item(), tensors.b.toArray()]).toEqual([1, [2, 3]]);
  });

  it("refuses every truncation, and every changed byte of the numbers", () => {
    const bytes = toSafetensors(weights);
    for (let length = 0; length < bytes.length; length++) {
      expect(() => fromSafetensors(bytes.subarray(0, length))).toThrow(/Not a whole safetensors/);
    }
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 48 }),
        fc.integer({ min: 1, max: 255 }),
        (back, bits) => {
          const changed = bytes.slice();
          changed[bytes.length - back] ^= bits;
          expect(() => fromSafetensors(changed)).toThrow(/checksum/);
        },
      ),
    );
  });

  it.each([
    [file([]), /not an object/],
    [file({ a: entry([-1], 0, 4) }, [1]), /"a" lacks/],
    [file({ a: entry([2 ** 40], 0, 2 ** 42) }, [1]), /ends before the end of "a"/],
    [file({ a: entry([2], 0, 8), b: entry([1], 4, 8) }, [1, 2]), /offsets of "b"/],
    [file({ a: entry([1], 0, 4) }, [1, 2]), /goes on after/],
    [file({ a: entry([2], 0, 4, "BF16") }, [1]), /holds BF16/],
    [file({ __metadata__: { "jumpcut.version": "2" } }), /format 2/],
  ])("names the fault in file %#", (bytes, message) => {
    expect(() => fromSafetensors(bytes)).toThrow(message);
  });

  it("refuses weights of another model, and names that collide", () => {
    const bytes = toSafetensors({ a: zeros([2]) });
    expect(() => fromSafetensors(bytes, { a: zeros([3]) })).toThrow(/\[2\] in the file.*\[3\]/);
    expect(() => fromSafetensors(bytes, { a: zeros([2]), b: zeros([]) })).toThrow(/"b" is missing/);
    expect(() => fromSafetensors(bytes, {})).toThrow(/holds "a"/);
    expect(() => toSafetensors({ "a.b": zeros([]), a: { b: zeros([]) } })).toThrow(/"a.b"/);
  });
});
