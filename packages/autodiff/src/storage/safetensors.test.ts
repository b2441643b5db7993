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
function file(header: unknown, data: readonly number[] | ArrayBufferView = []): Uint8Array {
  const json = Buffer.from(JSON.stringify(header));
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(json.length));
  return Buffer.concat([
    length,
    json,
    Buffer.from((Array.isArray(data) ? Float32Array.from(data) : data).buffer),
  ]);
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

  it.each([
    ["F16", Uint16Array.of(0x3c00, 0xc100, 0x0001, 0x7c00), [1, -2.5, 2 ** -24, Infinity]],
    ["BF16", Uint16Array.of(0x3f80, 0xc020), [1, -2.5]],
    ["I64", BigInt64Array.of(-(2n ** 31n), 7n), [-(2 ** 31), 7]],
    ["U64", BigUint64Array.of(2n ** 31n - 1n, 0n), [2 ** 31 - 1, 0]],
    ["BOOL", Uint8Array.of(1, 0), [1, 0]],
  ])("reads %s, and metadata that is null", (dtype, data, values) => {
    const header = { __metadata__: null, a: entry([data.length], 0, data.byteLength, dtype) };
    expect(fromSafetensors(file(header, data)).tensors.a.toArray()).toEqual(values);
  });

  it("reads its own file, and the first release's, once their tensors are saved in another order", () => {
    const ours = Buffer.from(
      toSafetensors({
        b: tensor([1], { dtype: "float32" }),
        a: tensor([2, 3], { dtype: "float32" }),
      }),
    );
    const { __metadata__ } = JSON.parse(ours.toString("utf8", 8, ours.length - 12));
    const chain = [...ours.subarray(-12)].reduce(
      (hash, byte) => Math.imul(hash ^ byte, 0x01000193) >>> 0,
      0x811c9dc5,
    );
    for (const notes of [
      __metadata__,
      { "jumpcut.version": "1", "jumpcut.checksum": chain.toString(16) },
    ]) {
      const header = { __metadata__: notes, a: entry([2], 0, 8), b: entry([1], 8, 12) };
      expect(fromSafetensors(file(header, [2, 3, 1])).tensors.a.toArray()).toEqual([2, 3]);
      expect(() => fromSafetensors(file(header, [2, 4, 1]))).toThrow(/checksum/);
    }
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
    [file({ a: entry([4], 0, 4, "F8_E4M3") }, [1]), /holds F8_E4M3/],
    [
      file({ a: entry([1], 0, 8, "I64") }, BigInt64Array.of(2n ** 31n)),
      /2147483648, which does not fit/,
    ],
    [file({ a: entry([1], 0, 8, "U64") }, BigUint64Array.of(2n ** 63n)), /does not fit/],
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
