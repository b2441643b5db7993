// The language that kernels are written in, once for all targets. It has 32-bit integers, which
// also serve as addresses in the heap, and vectors of the target's width. A single float travels
// in the first lane of a vector.

import type { LaneType } from "../core/dtype.ts";

export interface Variable<Type extends "int" | "vector" = "int" | "vector"> {
  readonly op: "variable";
  readonly type: Type;
  readonly id: number;
}

export interface Address {
  readonly base: Int;
  readonly offset: number;
}

export type IntOperator = "add" | "sub" | "mul" | "and" | "or" | "xor" | "min";

export type Int =
  | Variable<"int">
  | { readonly op: "int"; readonly value: number }
  | { readonly op: "loadInt"; readonly at: Address }
  | { readonly op: "arithmetic"; readonly fn: IntOperator; readonly a: Int; readonly b: Int }
  | { readonly op: "shiftInt"; readonly left: boolean; readonly a: Int; readonly bits: number }
  /** The first float64 lane, which must be below 2³¹, rounded towards zero. */
  | { readonly op: "toInt"; readonly a: Vector };

/** `quickMin` and `quickMax` give their first operand where either is NaN. */
export type BinaryOperator =
  | ("add" | "sub" | "mul" | "div" | "quickMin" | "quickMax")
  | ("and" | "or" | "xor" | "addBits" | "subBits");

/** `spread` copies the first lane to all. `convert` turns it from the other float type. */
export type UnaryOperator = "sqrt" | "floor" | "spread" | "convert";

type OfLanes<Node> = Readonly<Node & { dtype: LaneType }>;

export type Vector =
  | Variable<"vector">
  /** These 32-bit words, repeated to fill the vector. */
  | { readonly op: "constant"; readonly words: readonly number[] }
  | { readonly op: "load"; readonly at: Address }
  /** An integer as the first float64 lane. */
  | { readonly op: "fromInt"; readonly a: Int }
  | OfLanes<{ op: "splat"; at: Address }>
  | OfLanes<{ op: "unary"; fn: UnaryOperator; a: Vector }>
  | OfLanes<{ op: "binary"; fn: BinaryOperator; a: Vector; b: Vector }>
  | OfLanes<{ op: "fma"; a: Vector; b: Vector; c: Vector }>
  | OfLanes<{ op: "shift"; left: boolean; a: Vector; bits: number }>
  | OfLanes<{ op: "select"; test: Test; a: Vector; b: Vector }>
  /** The even or odd parts of a, then of b: lanes within each 16 bytes, or whole such blocks. */
  | OfLanes<{ op: "unzip"; blocks: boolean; odd: boolean; a: Vector; b: Vector }>;

/** A question about each lane. `negative` asks for the sign bit. */
export type Test =
  | OfLanes<{ fn: "less" | "lessEqual" | "equal"; a: Vector; b: Vector }>
  | OfLanes<{ fn: "negative"; a: Vector }>;

/** Integers compare as unsigned. */
export type Condition =
  | { readonly fn: "below" | "atLeast" | "equal" | "unequal"; readonly a: Int; readonly b: Int }
  | { readonly fn: "any"; readonly test: Test };

/** Functions that have no vector form here. */
export const LIBRARY = ["sin", "cos", "tan", "pow"] as const;
export type LibraryFunction = (typeof LIBRARY)[number];

export type Statement =
  | { readonly op: "setInt"; readonly to: Variable<"int">; readonly value: Int }
  | { readonly op: "set"; readonly to: Variable<"vector">; readonly value: Vector }
  | { readonly op: "storeInt"; readonly at: Address; readonly value: Int }
  | { readonly op: "store"; readonly at: Address; readonly value: Vector }
  | OfLanes<{ op: "storeFirst"; at: Address; value: Vector }>
  | OfLanes<{ op: "storeWhere"; at: Address; value: Vector; test: Test }>
  | { readonly op: "when"; readonly holds: Condition; readonly body: Code; readonly rest?: Code }
  | { readonly op: "doWhile"; readonly body: Code; readonly holds: Condition }
  | { readonly op: "call"; readonly procedure: number; readonly args: readonly Int[] }
  /** Replaces the float64 at an address by a function of it, and for `pow` of the next one. */
  | { readonly op: "library"; readonly fn: LibraryFunction; readonly at: Address };

/** Statements, nested freely. */
export type Code = Statement | readonly Code[];

export function eachStatement(code: Code, visit: (statement: Statement) => void): void {
  if ("op" in code) visit(code);
  else for (const part of code) eachStatement(part, visit);
}

export type IntLike = Int | number;

function asInt(x: IntLike): Int {
  return typeof x === "number" ? { op: "int", value: x | 0 } : x;
}

export function at(base: IntLike, offset = 0): Address {
  return { base: asInt(base), offset };
}

export function past({ base, offset }: Address, bytes: number): Address {
  return { base, offset: offset + bytes };
}

const arithmetic =
  (fn: IntOperator) =>
  (a: IntLike, b: IntLike): Int => ({ op: "arithmetic", fn, a: asInt(a), b: asInt(b) });

const comparison =
  (fn: Exclude<Condition["fn"], "any">) =>
  (a: IntLike, b: IntLike): Condition => ({ fn, a: asInt(a), b: asInt(b) });

export const int = {
  of: asInt,
  set: (to: Variable<"int">, value: IntLike): Code => ({ op: "setInt", to, value: asInt(value) }),
  increase: (to: Variable<"int">, step: IntLike): Code => int.set(to, int.add(to, step)),
  load: (at: Address): Int => ({ op: "loadInt", at }),
  store: (at: Address, value: IntLike): Code => ({ op: "storeInt", at, value: asInt(value) }),
  add: arithmetic("add"),
  sub: arithmetic("sub"),
  mul: arithmetic("mul"),
  and: arithmetic("and"),
  or: arithmetic("or"),
  xor: arithmetic("xor"),
  /** Unsigned, like the comparisons and `shiftRight`. */
  min: arithmetic("min"),
  shiftLeft: (a: Int, bits: number): Int => ({ op: "shiftInt", left: true, a, bits }),
  shiftRight: (a: Int, bits: number): Int => ({ op: "shiftInt", left: false, a, bits }),
  below: comparison("below"),
  atLeast: comparison("atLeast"),
  equal: comparison("equal"),
  unequal: comparison("unequal"),
  /** base + Σ index · stride. */
  offset: (base: Int, ...terms: [IntLike, IntLike][]): Int =>
    terms.reduce((sum, [index, stride]) => int.add(sum, int.mul(index, stride)), base),
};

export function set(to: Variable<"vector">, value: Vector): Code {
  return { op: "set", to, value };
}

export function load(at: Address): Vector {
  return { op: "load", at };
}

export function store(at: Address, value: Vector): Code {
  return { op: "store", at, value };
}

export function when(holds: Condition, body: Code, rest?: Code): Code {
  return { op: "when", holds, body, rest };
}

export function doWhile(body: Code, holds: Condition): Code {
  return { op: "doWhile", body, holds };
}

export function whileTrue(holds: Condition, body: Code): Code {
  return when(holds, doWhile(body, holds));
}

/** Equal for expressions that are written alike. */
export function keyOf(value: Int | Vector): string {
  return value.op === "variable" ? `${value.id}` : JSON.stringify(value);
}

/**
 * A function of integers, with no result, as it is being written. A variable that carries a value
 * from one turn of a loop to the next must be set before that loop.
 */
export class Procedure {
  /** The parameters come first. */
  readonly variables: Variable[] = [];
  readonly parameters: readonly Int[];
  readonly prologue: Code[] = [];
  private readonly hoistedInts = new Map<string, Int>();
  private readonly hoistedVectors = new Map<string, Vector>();

  constructor(arity: number) {
    this.parameters = Array.from({ length: arity }, () => this.variable("int"));
  }

  variable<Type extends Variable["type"]>(type: Type): Variable<Type> {
    const variable = { op: "variable", type, id: this.variables.length } as const;
    this.variables.push(variable);
    return variable;
  }

  /** Computes an integer once, on entry. */
  hoistInt(value: Int): Int {
    return this.hoisted(this.hoistedInts, value, () => {
      const variable = this.variable("int");
      this.prologue.push(int.set(variable, value));
      return variable;
    });
  }

  /** Computes a vector once, on entry. */
  hoist(value: Vector): Vector {
    return this.hoisted(this.hoistedVectors, value, () => {
      const variable = this.variable("vector");
      this.prologue.push(set(variable, value));
      return variable;
    });
  }

  /** Computes integers here, and runs `body` with them. */
  let(values: readonly IntLike[], body: (...names: Variable<"int">[]) => Code): Code {
    const names = values.map(() => this.variable("int"));
    return [names.map((name, i) => int.set(name, values[i])), body(...names)];
  }

  /** Computes a vector here, and runs `body` with it. */
  letVector(value: Vector, body: (name: Variable<"vector">) => Code): Code {
    const name = this.variable("vector");
    return [set(name, value), body(name)];
  }

  /** Runs `body` for start, start + step, … below `end`. */
  count(start: IntLike, end: IntLike, step: IntLike, body: (index: Int) => Code): Code {
    return this.let([start], (index) =>
      whileTrue(int.below(index, end), [body(index), int.increase(index, step)]),
    );
  }

  /** Runs `body` `times` times, and at least once, moving each pointer on by its step. */
  walk(
    times: IntLike,
    cursors: readonly (readonly [start: Int, step: IntLike])[],
    body: (...pointers: Int[]) => Code,
  ): Code {
    return this.let([times, ...cursors.map(([start]) => start)], (left, ...pointers) => {
      const advance = pointers.map((pointer, i) => int.increase(pointer, cursors[i][1]));
      return doWhile([body(...pointers), advance, int.increase(left, -1)], int.unequal(left, 0));
    });
  }

  /** The words of the frame that is the first parameter, by name. */
  readFrame<Name extends string>(names: readonly Name[]): Record<Name, Int> {
    const words = names.map((name, i) => [name, int.load(at(this.parameters[0], 4 * i))]);
    return Object.fromEntries(words);
  }

  private hoisted<Value extends Int | Vector>(
    known: Map<string, Value>,
    value: Value,
    make: () => Value,
  ): Value {
    const key = keyOf(value);
    const result = known.get(key) ?? make();
    known.set(key, result);
    return result;
  }
}

export interface Definition {
  readonly arity: number;
  readonly variables: readonly Variable[];
  readonly body: Code;
}

export type Callee = (...args: IntLike[]) => Code;

/** A kernel's procedures. The last one is its entry, and takes a frame and scratch memory. */
export class Module {
  readonly definitions: Definition[] = [];

  /** Adds a procedure, and returns how to call it. */
  define(arity: number, write: (procedure: Procedure) => Code): Callee {
    const writer = new Procedure(arity);
    const code = write(writer);
    const { variables, prologue } = writer;
    const procedure = this.definitions.push({ arity, variables, body: [prologue, code] }) - 1;
    return (...args) => ({ op: "call", procedure, args: args.map(asInt) });
  }
}
