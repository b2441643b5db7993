// The x86-64 instructions that kernels need, as Intel's manual lists them.

import { bytesOf, type LaneType } from "../../core/dtype.ts";

/** An instruction on 32-bit general registers. */
export interface GeneralOpcode {
  readonly name: string;
  readonly bytes: readonly number[];
  /** What stands in the register field of an instruction that has no operand there. */
  readonly digit?: number;
  readonly immediateBytes?: 1 | 4;
}

/** An instruction with a VEX prefix for AVX2, or an EVEX prefix for AVX-512. */
export interface VectorOpcode {
  readonly name: string;
  readonly prefix: keyof typeof PREFIXES;
  readonly map: keyof typeof MAPS;
  readonly code: number;
  /** The W bit under EVEX; `"always"` sets it under VEX too. */
  readonly wide: boolean | "always";
  readonly digit?: number;
  /** It works on 16 bytes, whatever the target's width. */
  readonly short?: boolean;
  /** The size of its memory operand, if that is not a whole vector. */
  readonly memoryBytes?: number;
  /** The one encoding that it has. */
  readonly only?: "vex" | "evex";
}

export type Opcode = GeneralOpcode | VectorOpcode;

export const PREFIXES = { none: 0, "66": 1, f3: 2, f2: 3 } as const;
export const MAPS = { "0f": 1, "0f38": 2, "0f3a": 3 } as const;

export const GENERAL = {
  load: { name: "mov", bytes: [0x8b] },
  store: { name: "mov", bytes: [0x89] },
  add: { name: "add", bytes: [0x03] },
  or: { name: "or", bytes: [0x0b] },
  and: { name: "and", bytes: [0x23] },
  sub: { name: "sub", bytes: [0x2b] },
  xor: { name: "xor", bytes: [0x33] },
  compare: { name: "cmp", bytes: [0x3b] },
  mul: { name: "imul", bytes: [0x0f, 0xaf] },
  moveIfAbove: { name: "cmova", bytes: [0x0f, 0x47] },
} satisfies Record<string, GeneralOpcode>;

export const IMMEDIATE = {
  load: { name: "mov", bytes: [0xc7], digit: 0, immediateBytes: 4 },
  add: { name: "add", bytes: [0x81], digit: 0, immediateBytes: 4 },
  or: { name: "or", bytes: [0x81], digit: 1, immediateBytes: 4 },
  and: { name: "and", bytes: [0x81], digit: 4, immediateBytes: 4 },
  sub: { name: "sub", bytes: [0x81], digit: 5, immediateBytes: 4 },
  xor: { name: "xor", bytes: [0x81], digit: 6, immediateBytes: 4 },
  compare: { name: "cmp", bytes: [0x81], digit: 7, immediateBytes: 4 },
  left: { name: "shl", bytes: [0xc1], digit: 4, immediateBytes: 1 },
  right: { name: "shr", bytes: [0xc1], digit: 5, immediateBytes: 1 },
} satisfies Record<string, GeneralOpcode>;

/** The low bits of a conditional jump. Flipping the last one gives the opposite condition. */
export const JUMPS = { below: 2, atLeast: 3, equal: 4, unequal: 5 } as const;

/** The immediate of a vector comparison: all are false for NaN, and raise nothing. */
export const PREDICATES = { equal: 0x00, less: 0x11, lessEqual: 0x12 } as const;

function vectorOpcodes(dtype: LaneType) {
  const wide = dtype === "float64";
  const either = <T>(narrow: T, broad: T): T => (wide ? broad : narrow);
  const opcode = (
    name: string,
    map: VectorOpcode["map"],
    code: number,
    more?: Partial<VectorOpcode>,
  ): VectorOpcode => ({ name, prefix: "66", map, code, wide, ...more });
  const [floats, integers, float] = [either("ps", "pd"), either("d", "q"), either("ss", "sd")];
  const packed = (stem: string, code: number): VectorOpcode =>
    opcode(`v${stem}${floats}`, "0f", code, { prefix: either("none", "66") });
  const one = { memoryBytes: bytesOf(dtype) };
  const scalar = { ...one, short: true, prefix: either("f3", "f2") } as const;
  const fused = { wide: wide && "always" } as const;
  return {
    load: packed("movu", 0x10),
    store: packed("movu", 0x11),
    loadFirst: opcode(`vmov${float}`, "0f", 0x10, scalar),
    storeFirst: opcode(`vmov${float}`, "0f", 0x11, scalar),
    spread: opcode(`vbroadcast${float}`, "0f38", either(0x18, 0x19), one),
    sqrt: packed("sqrt", 0x51),
    and: packed("and", 0x54),
    or: packed("or", 0x56),
    xor: packed("xor", 0x57),
    add: packed("add", 0x58),
    mul: packed("mul", 0x59),
    sub: packed("sub", 0x5c),
    quickMin: packed("min", 0x5d),
    div: packed("div", 0x5e),
    quickMax: packed("max", 0x5f),
    compare: packed("cmp", 0xc2),
    shuffle: packed("shuf", 0xc6),
    round: opcode(`vround${floats}`, "0f3a", either(0x08, 0x09)),
    /** The first operand times the second, plus the third. */
    scaleAndAdd: opcode(`vfmadd213${floats}`, "0f38", 0xa8, fused),
    /** The first operand, plus the second times the third. */
    addProduct: opcode(`vfmadd231${floats}`, "0f38", 0xb8, fused),
    addBits: opcode(`vpadd${integers}`, "0f", either(0xfe, 0xd4)),
    subBits: opcode(`vpsub${integers}`, "0f", either(0xfa, 0xfb)),
    left: opcode(`vpsll${integers}`, "0f", either(0x72, 0x73), { digit: 6 }),
    right: opcode(`vpsrl${integers}`, "0f", either(0x72, 0x73), { digit: 2 }),
    convert: wide
      ? opcode("vcvtps2pd", "0f", 0x5a, {
          prefix: "none",
          wide: false,
          short: true,
          memoryBytes: 8,
        })
      : opcode("vcvtpd2ps", "0f", 0x5a, { wide: true, short: true }),
    blendBySigns: opcode(`vblendv${floats}`, "0f3a", either(0x4a, 0x4b), { only: "vex" }),
    storeBySigns: opcode(`vmaskmov${floats}`, "0f38", either(0x2e, 0x2f), { only: "vex" }),
    testSigns: opcode(`vtest${floats}`, "0f38", either(0x0e, 0x0f), { only: "vex" }),
    blendByMask: opcode(`vblendm${floats}`, "0f38", 0x65, { only: "evex" }),
    maskOfSigns: opcode(`vpmov${integers}2m`, "0f38", 0x39, { prefix: "f3", only: "evex" }),
  };
}

export const VECTOR = { float32: vectorOpcodes("float32"), float64: vectorOpcodes("float64") };

const SHORT = { map: "0f", wide: false, short: true } as const;
const BLOCKS = { prefix: "66", map: "0f3a", wide: false } as const;

/** Those that are the same for both float types. */
export const UNTYPED = {
  fromGeneral: { ...SHORT, name: "vmovd", prefix: "66", code: 0x6e, memoryBytes: 4 },
  intToFloat64: { ...SHORT, name: "vcvtdq2pd", prefix: "f3", code: 0xe6, memoryBytes: 8 },
  float64ToInt: { ...SHORT, name: "vcvttsd2si", prefix: "f2", code: 0x2c, memoryBytes: 8 },
  testMask: { ...SHORT, name: "kortestw", prefix: "none", code: 0x98, only: "vex" },
  shuffleHalves: { ...BLOCKS, name: "vperm2f128", code: 0x06, only: "vex" },
  shuffleQuarters: { ...BLOCKS, name: "vshuff32x4", code: 0x23, only: "evex" },
} satisfies Record<string, VectorOpcode>;
