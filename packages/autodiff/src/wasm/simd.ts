import type { DType } from "../core/dtype.ts";
import type { LaneType } from "../fusion/fuse.ts";
import { host } from "../runtime/host.node.ts";
import { type Code, i32, instruction, loader, ModuleWriter, storer, unsigned } from "./binary.ts";

type Instruction = (...operands: Code[]) => Code;

const vector = (opcode: number): Instruction => instruction(0xfd, unsigned(opcode));

export const v128 = {
  load: loader(0xfd, 0x00),
  store: storer(0xfd, 0x0b),
  of: (lanes: ArrayBufferView): Code => [0xfd, 0x0c, [...new Uint8Array(lanes.buffer)]],
  and: vector(0x4e),
  or: vector(0x50),
  xor: vector(0x51),
  /** (a, b, mask): a where the mask is set. */
  select: vector(0x52),
  any: vector(0x53),
};

const ZERO = v128.of(new Int32Array(4));

function probeFma(): boolean {
  const writer = new ModuleWriter();
  writer.define(0, (procedure) => procedure.local("v128").set(vector(0x105)(ZERO, ZERO, ZERO)));
  const probe = writer.encode(false);
  if (!WebAssembly.validate(probe)) host.enableRelaxedSimd();
  return WebAssembly.validate(probe);
}

let fused: boolean | undefined;

export function hasFma(): boolean {
  fused ??= probeFma();
  return fused;
}

/** Vector instructions for one float type. */
export type Lanes = ReturnType<typeof lanesOf>;

export function lanesOf(dtype: LaneType, fma = hasFma()) {
  const wide = dtype === "float64";
  const either = (narrow: number, broad: number): Instruction => vector(wide ? broad : narrow);
  const [add, mul] = [either(0xe4, 0xf0), either(0xe6, 0xf2)];
  return {
    dtype,
    count: wide ? 2 : 4,
    bytes: wide ? 8 : 4,
    fused: fma,
    zero: ZERO,
    of: (x: number): Code =>
      v128.of(wide ? new Float64Array(2).fill(x) : new Float32Array(4).fill(x)),
    ofBits: (bits: bigint): Code =>
      v128.of(wide ? new BigUint64Array(2).fill(bits) : new Uint32Array(4).fill(Number(bits))),
    splat: loader(0xfd, wide ? 0x0a : 0x09),
    extract: (x: Code, lane: number): Code => [either(0x1f, 0x21)(x), lane],
    replace: (x: Code, lane: number, scalar: Code): Code => [either(0x20, 0x22)(x, scalar), lane],
    add,
    mul,
    /** a·b + c, in one rounding where the machine can. */
    fma: (a: Code, b: Code, c: Code): Code =>
      fma ? either(0x105, 0x107)(a, b, c) : add(mul(a, b), c),
    sub: either(0xe5, 0xf1),
    div: either(0xe7, 0xf3),
    abs: either(0xe0, 0xec),
    neg: either(0xe1, 0xed),
    sqrt: either(0xe3, 0xef),
    floor: either(0x68, 0x75),
    min: either(0xe8, 0xf4),
    max: either(0xe9, 0xf5),
    /** One machine instruction each. Where either operand is NaN, they give the first. */
    quickMin: either(0xea, 0xf6),
    quickMax: either(0xeb, 0xf7),
    equal: either(0x41, 0x47),
    less: either(0x43, 0x49),
    lessEqual: either(0x45, 0x4b),
    addBits: either(0xae, 0xce),
    subBits: either(0xb1, 0xd1),
    shiftLeft: (x: Code, bits: number): Code => either(0xab, 0xcb)(x, i32.of(bits)),
    /** All ones where the sign bit is set. */
    spreadSign: (x: Code): Code => (wide ? vector(0xd8)(x, ZERO) : vector(0xac)(x, i32.of(31))),
    shiftRight: (x: Code, bits: number): Code => either(0xad, 0xcd)(x, i32.of(bits)),
  };
}

export const SCALARS = {
  float32: {
    load: loader(0x2a),
    store: storer(0x38),
    add: instruction(0x92),
    sub: instruction(0x93),
    max: instruction(0x97),
  },
  float64: {
    load: loader(0x2b),
    store: storer(0x39),
    add: instruction(0xa0),
    sub: instruction(0xa1),
    max: instruction(0xa5),
  },
  int32: { load: i32.load, store: i32.store, add: i32.add },
} as const;

export function scalarOf(x: number, dtype: LaneType): Code {
  return convert([0x44, [...new Uint8Array(Float64Array.of(x).buffer)]], "float64", dtype);
}

export function convert(x: Code, from: DType, to: DType): Code {
  if (from === to) return x;
  const wide = [x, { float32: 0xbb, int32: 0xb7, float64: [] }[from]];
  return [wide, { float32: 0xb6, int32: [0xfc, 0x02], float64: [] }[to]];
}
