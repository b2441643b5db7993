// Renders kernels in the WebAssembly binary format.

import type { LaneType } from "../core/dtype.ts";
import { range } from "../core/shape.ts";
import {
  type Address,
  type Code,
  type Condition,
  type Definition,
  eachStatement,
  type Int,
  LIBRARY,
  Module,
  type Statement,
  store,
  type Test,
  type Vector,
} from "../kernels/code.ts";
import { MAXIMUM_PAGES } from "../runtime/heap.ts";
import { host } from "../runtime/host.node.ts";
import type { Entry, Target } from "./machine.ts";

/** Nested freely. An expression leaves its value on the stack. */
type Bytes = number | readonly Bytes[];

const TYPES = { int: 0x7f, float64: 0x7c, vector: 0x7b } as const;
const [GET, SET, IF, ELSE, LOOP, BRANCH_IF, CALL, END] = [0x20, 0x21, 4, 5, 3, 0x0d, 0x10, 0x0b];
const [NO_RESULT, INT_CONSTANT, SELECT, LOAD_FLOAT64, STORE_FLOAT64] = [
  0x40, 0x41, 0x1b, 0x2b, 0x39,
];

const INT_OPCODES = {
  ...{ load: 0x28, store: 0x36, add: 0x6a, sub: 0x6b, mul: 0x6c, and: 0x71, or: 0x72, xor: 0x73 },
  ...{ left: 0x74, right: 0x76, equal: 0x46, unequal: 0x47, below: 0x49, atLeast: 0x4f },
};

/** For float32 lanes and, where it differs, for float64. */
const VECTOR_OPCODES = {
  ...{ load: [0x00], store: [0x0b], constant: [0x0c], shuffle: [0x0d], splat: [0x09, 0x0a] },
  ...{ storeLane: [0x5a, 0x5b], extract: [0x1f, 0x21], fromScalar: [0x13, 0x14] },
  ...{ add: [0xe4, 0xf0], sub: [0xe5, 0xf1], mul: [0xe6, 0xf2], div: [0xe7, 0xf3] },
  ...{ quickMin: [0xea, 0xf6], quickMax: [0xeb, 0xf7], sqrt: [0xe3, 0xef], floor: [0x68, 0x75] },
  ...{ and: [0x4e], or: [0x50], xor: [0x51], select: [0x52], any: [0x53], fma: [0x105, 0x107] },
  ...{ addBits: [0xae, 0xce], subBits: [0xb1, 0xd1], left: [0xab, 0xcb], right: [0xad, 0xcd] },
  ...{ equal: [0x41, 0x47], less: [0x43, 0x49], lessEqual: [0x45, 0x4b], lessInt: [0x39, 0xd8] },
  ...{ signs: [0xa4, 0xc4], convert: [0x5e, 0x5f] },
};

function unsigned(n: number): Bytes {
  return n < 0x80 ? n : [(n % 0x80) | 0x80, unsigned(Math.floor(n / 0x80))];
}

function signed(n: number): Bytes {
  return n >= -0x40 && n < 0x40 ? n & 0x7f : [(n & 0x7f) | 0x80, signed(n >> 7)];
}

function simd(name: keyof typeof VECTOR_OPCODES, dtype: LaneType = "float32"): Bytes {
  const [narrow, wide = narrow] = VECTOR_OPCODES[name];
  return [0xfd, unsigned(dtype === "float32" ? narrow : wide)];
}

const number = (n: number): Bytes => [INT_CONSTANT, signed(n)];
const laneCount = (dtype: LaneType): number => (dtype === "float32" ? 4 : 2);

/** A load, or with a value a store. The format's own offsets cannot be negative. */
function access(opcode: Bytes, { base, offset }: Address, value: Bytes = []): Bytes {
  const address = offset < 0 ? [integer(base), number(offset), INT_OPCODES.add] : integer(base);
  return [address, value, opcode, 0, unsigned(Math.max(offset, 0))];
}

function integer(x: Int): Bytes {
  switch (x.op) {
    case "variable":
      return [GET, unsigned(x.id)];
    case "int":
      return number(x.value);
    case "loadInt":
      return access(INT_OPCODES.load, x.at);
    case "arithmetic": {
      const both = [integer(x.a), integer(x.b)];
      return x.fn === "min" ? [both, both, INT_OPCODES.below, SELECT] : [both, INT_OPCODES[x.fn]];
    }
    case "shiftInt":
      return [integer(x.a), number(x.bits), INT_OPCODES[x.left ? "left" : "right"]];
    case "toInt": {
      const truncate = [0xfc, 0x02];
      return [vector(x.a), simd("extract", "float64"), 0, truncate];
    }
  }
}

function constant(words: readonly number[]): Bytes {
  const all = Int32Array.from(range(4), (i) => words[i % words.length]);
  return [simd("constant"), [...new Uint8Array(all.buffer)]];
}

/** Picks lanes of two vectors, numbered through both. */
function shuffle(a: Bytes, b: Bytes, dtype: LaneType, pick: (lane: number) => number): Bytes {
  const bytes = 16 / laneCount(dtype);
  const places = range(laneCount(dtype)).map((lane) => range(bytes, pick(lane) * bytes));
  return [a, b, simd("shuffle"), places];
}

function vector(x: Vector): Bytes {
  switch (x.op) {
    case "variable":
      return [GET, unsigned(x.id)];
    case "constant":
      return constant(x.words);
    case "load":
      return access(simd("load"), x.at);
    case "splat":
      return access(simd("splat", x.dtype), x.at);
    case "fromInt": {
      const toFloat64 = 0xb7;
      return [integer(x.a), toFloat64, simd("fromScalar", "float64")];
    }
    case "unary":
      if (x.fn !== "spread") return [vector(x.a), simd(x.fn, x.dtype)];
      return [vector(x.a), simd("extract", x.dtype), 0, simd("fromScalar", x.dtype)];
    case "binary":
      return [vector(x.a), vector(x.b), simd(x.fn, x.dtype)];
    case "fma":
      return [vector(x.a), vector(x.b), vector(x.c), simd("fma", x.dtype)];
    case "shift":
      return [vector(x.a), number(x.bits), simd(x.left ? "left" : "right", x.dtype)];
    case "select":
      if (x.b.op === "constant" && !x.b.words.some(Boolean))
        return [vector(x.a), mask(x.test), simd("and")];
      return [vector(x.a), vector(x.b), mask(x.test), simd("select")];
    case "unzip":
      return shuffle(vector(x.a), vector(x.b), x.dtype, (lane) => 2 * lane + Number(x.odd));
  }
}

function mask(test: Test): Bytes {
  return test.fn === "negative"
    ? [vector(test.a), constant([0]), simd("lessInt", test.dtype)]
    : [vector(test.a), vector(test.b), simd(test.fn, test.dtype)];
}

function condition(holds: Condition): Bytes {
  if (holds.fn === "any") return [mask(holds.test), simd("any")];
  return [integer(holds.a), integer(holds.b), INT_OPCODES[holds.fn]];
}

function branch(holds: Bytes, body: Bytes, rest?: Bytes): Bytes {
  return [holds, IF, NO_RESULT, body, rest === undefined ? [] : [ELSE, rest], END];
}

/** WebAssembly has no masked store, so unless all lanes go, they go one by one. */
function storeWhere({ test, at, value, dtype }: Statement & { op: "storeWhere" }): Bytes {
  const count = laneCount(dtype);
  const signs = [mask(test), simd("signs", dtype)];
  const lanes = range(count).map((lane) => {
    const place = { base: at.base, offset: at.offset + (16 / count) * lane };
    const one = [access(simd("storeLane", dtype), place, vector(value)), lane];
    return branch([signs, number(1 << lane), INT_OPCODES.and], one);
  });
  const all = [signs, number(2 ** count - 1), INT_OPCODES.equal];
  return branch(all, block(store(at, value)), lanes);
}

function statement(s: Statement): Bytes {
  switch (s.op) {
    case "setInt":
      return [integer(s.value), SET, unsigned(s.to.id)];
    case "set":
      return [vector(s.value), SET, unsigned(s.to.id)];
    case "storeInt":
      return access(INT_OPCODES.store, s.at, integer(s.value));
    case "store":
      return access(simd("store"), s.at, vector(s.value));
    case "storeFirst":
      return [access(simd("storeLane", s.dtype), s.at, vector(s.value)), 0];
    case "storeWhere":
      return storeWhere(s);
    case "when":
      return branch(condition(s.holds), block(s.body), s.rest && block(s.rest));
    case "doWhile":
      return [LOOP, NO_RESULT, block(s.body), condition(s.holds), BRANCH_IF, 0, END];
    case "call":
      return [s.args.map(integer), CALL, unsigned(LIBRARY.length + s.procedure)];
    case "library": {
      const args = range(Math[s.fn].length).map((i) =>
        access(LOAD_FLOAT64, { base: s.at.base, offset: s.at.offset + 8 * i }),
      );
      return access(STORE_FLOAT64, s.at, [args, CALL, LIBRARY.indexOf(s.fn)]);
    }
  }
}

function block(code: Code): Bytes {
  const bytes: Bytes[] = [];
  eachStatement(code, (each) => bytes.push(statement(each)));
  return bytes;
}

function flatten(bytes: Bytes, flat: number[] = []): number[] {
  if (typeof bytes === "number") flat.push(bytes);
  else for (const part of bytes) flatten(part, flat);
  return flat;
}

const list = (entries: readonly Bytes[]): Bytes => [unsigned(entries.length), entries];
const sized = (bytes: Bytes): Bytes => list(flatten(bytes));
const name = (text: string): Bytes => list([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, entries: Bytes[]): Bytes => [id, sized(list(entries))];
const signature = (inputs: Bytes[], outputs: Bytes[]): Bytes => [0x60, list(inputs), list(outputs)];

function procedure({ arity, variables, body }: Definition): Bytes {
  const locals = variables.slice(arity).map(({ type }) => [1, TYPES[type]]);
  return sized([list(locals), block(body), END]);
}

function encode({ definitions }: Module): Uint8Array<ArrayBuffer> {
  const { int, float64 } = TYPES;
  const arities = [...new Set(definitions.map(({ arity }) => arity))];
  const types = [
    signature([float64], [float64]),
    signature([float64, float64], [float64]),
    ...arities.map((arity) => signature(new Array(arity).fill(int), [])),
  ];
  const imports = [
    ...LIBRARY.map((fn) => [name("math"), name(fn), 0, Math[fn].length - 1]),
    [name("heap"), name("memory"), 2, host.hasThreads ? 3 : 1, 1, unsigned(MAXIMUM_PAGES)],
  ];
  const functions = definitions.map(({ arity }) => 2 + arities.indexOf(arity));
  const entry = [name("run"), 0, unsigned(LIBRARY.length + definitions.length - 1)];
  return new Uint8Array(
    flatten([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, types),
      section(2, imports),
      section(3, functions),
      section(7, [entry]),
      section(10, definitions.map(procedure)),
    ]),
  );
}

function hasFma(): boolean {
  const module = new Module();
  const a: Vector = { op: "constant", words: [0] };
  const value: Vector = { op: "fma", dtype: "float32", a, b: a, c: a };
  module.define(0, (writer) => writer.letVector(value, () => []));
  const probe = encode(module);
  if (!WebAssembly.validate(probe)) host.enableRelaxedSimd();
  return WebAssembly.validate(probe);
}

export function wasmTarget(): Target {
  return {
    name: "wasm",
    vectorBytes: 16,
    registers: 15,
    loadsFirst: true,
    fused: hasFma(),
    compile(module, memory) {
      const shared = new WebAssembly.Module(encode(module));
      const imports = { math: Math as unknown as WebAssembly.ModuleImports, heap: { memory } };
      return { shared, run: new WebAssembly.Instance(shared, imports).exports.run as Entry };
    },
  };
}
