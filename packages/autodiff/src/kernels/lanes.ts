import { bytesOf, type DType, type LaneType } from "../core/dtype.ts";
import { range } from "../core/shape.ts";
import type { Machine } from "../targets/machine.ts";
import {
  type Address,
  type BinaryOperator,
  type Code,
  type Condition,
  type Int,
  int,
  type Test,
  type UnaryOperator,
  type Vector,
} from "./code.ts";

export const IDENTITY = { add: 0, max: Number.NEGATIVE_INFINITY } as const;

/** Vector operations on one float type. */
export type Lanes = ReturnType<typeof lanesOf>;

function constant(lanes: ArrayBufferView): Vector {
  return { op: "constant", words: [...new Int32Array(lanes.buffer)] };
}

export function lanesOf(dtype: LaneType, machine: Machine) {
  const wide = dtype === "float64";
  const Floats = wide ? Float64Array : Float32Array;
  const count = machine.vectorBytes / bytesOf(dtype);
  const unary =
    (fn: UnaryOperator) =>
    (a: Vector): Vector => ({ op: "unary", fn, dtype, a });
  const binary =
    (fn: BinaryOperator) =>
    (a: Vector, b: Vector): Vector => ({ op: "binary", fn, dtype, a, b });
  const compare =
    (fn: Exclude<Test["fn"], "negative">) =>
    (a: Vector, b: Vector): Test => ({ fn, dtype, a, b });
  const shift =
    (left: boolean) =>
    (a: Vector, bits: number): Vector => ({ op: "shift", left, dtype, a, bits });
  const select = (test: Test, a: Vector, b: Vector): Vector => ({
    op: "select",
    dtype,
    test,
    a,
    b,
  });
  const [add, mul, and, or] = [binary("add"), binary("mul"), binary("and"), binary("or")];
  const [quickMin, quickMax, equal] = [binary("quickMin"), binary("quickMax"), compare("equal")];
  const [spread, convert] = [unary("spread"), unary("convert")];
  return {
    dtype,
    machine,
    count,
    bytes: bytesOf(dtype),
    of: (x: number): Vector => constant(Floats.of(x)),
    ofBits: (bits: bigint): Vector =>
      constant(wide ? BigUint64Array.of(bits) : Uint32Array.of(Number(bits))),
    /** An integer in every lane. */
    ofInt: (a: Int): Vector => spread(wide ? { op: "fromInt", a } : convert({ op: "fromInt", a })),
    /** The lanes' own numbers, counted from `first`. */
    numbered: (first = 0): Vector => constant(Floats.from(range(count, first))),
    splat: (at: Address): Vector => ({ op: "splat", dtype, at }),
    storeFirst: (at: Address, value: Vector): Code => ({ op: "storeFirst", dtype, at, value }),
    storeWhere: (test: Test, at: Address, value: Vector): Code => ({
      op: "storeWhere",
      dtype,
      test,
      at,
      value,
    }),
    add,
    mul,
    /** a·b + c, in one rounding where the machine can. */
    fma: (a: Vector, b: Vector, c: Vector): Vector =>
      machine.fused ? { op: "fma", dtype, a, b, c } : add(mul(a, b), c),
    sub: binary("sub"),
    div: binary("div"),
    sqrt: unary("sqrt"),
    floor: unary("floor"),
    /** As in Math. The two orders differ only for NaN and ±0, which their bits then settle. */
    min: (a: Vector, b: Vector): Vector => or(quickMin(a, b), quickMin(b, a)),
    max: (a: Vector, b: Vector): Vector =>
      select(equal(a, b), and(a, b), or(quickMax(a, b), quickMax(b, a))),
    quickMin,
    quickMax,
    and,
    or,
    xor: binary("xor"),
    addBits: binary("addBits"),
    subBits: binary("subBits"),
    shiftLeft: shift(true),
    shiftRight: shift(false),
    equal,
    less: compare("less"),
    lessEqual: compare("lessEqual"),
    negative: (a: Vector): Test => ({ fn: "negative", dtype, a }),
    any: (test: Test): Condition => ({ fn: "any", test }),
    /** `a` where the test holds, and `b` elsewhere. */
    select,
    spread,
    convert,
    unzip: (a: Vector, b: Vector, parts: { blocks: boolean; odd: boolean }): Vector => ({
      op: "unzip",
      dtype,
      a,
      b,
      ...parts,
    }),
  };
}

/** One number of any dtype from memory, in the first lane. */
export function loadOne(lanes: Lanes, dtype: DType, at: Address): Vector {
  const value: Vector =
    dtype === "int32" ? { op: "fromInt", a: int.load(at) } : { op: "splat", dtype, at };
  return (dtype === "float32") === (lanes.dtype === "float32") ? value : lanes.convert(value);
}

/** The first lane to memory, as any dtype. An int32 comes from float64 lanes, and saturates. */
export function storeOne(lanes: Lanes, dtype: DType, at: Address, value: Vector): Code {
  if (dtype === "int32") {
    const number = lanes.select(lanes.equal(value, value), value, lanes.of(0));
    return int.store(at, { op: "toInt", a: lanes.quickMin(number, lanes.of(2 ** 31 - 1)) });
  }
  const converted: Vector = { op: "unary", fn: "convert", dtype, a: value };
  return { op: "storeFirst", dtype, at, value: dtype === lanes.dtype ? value : converted };
}
