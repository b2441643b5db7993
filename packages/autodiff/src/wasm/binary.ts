// The WebAssembly binary format, as far as the kernels need it.

/** Bytes, nested freely. An expression leaves its value on the stack. */
export type Code = number | readonly Code[];

export const TYPES = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b } as const;
export type Type = keyof typeof TYPES;

/** Kernels may call these, for what has no vector form. */
const MATH_IMPORTS = ["sin", "cos", "tan", "asin", "acos", "sinh", "cosh", "log1p", "pow"] as const;
export type MathImport = (typeof MATH_IMPORTS)[number];

export const MAXIMUM_PAGES = 65536;

export function unsigned(n: number): Code {
  return n < 0x80 ? n : [(n % 0x80) | 0x80, unsigned(Math.floor(n / 0x80))];
}

function signed(n: number): Code {
  return n >= -0x40 && n < 0x40 ? n & 0x7f : [(n & 0x7f) | 0x80, signed(n >> 7)];
}

/** An instruction that takes its operands from the stack. */
export function instruction(...opcode: Code[]): (...operands: Code[]) => Code {
  return (...operands) => [operands, opcode];
}

export function loader(...opcode: Code[]): (address: Code, offset?: number) => Code {
  return (address, offset = 0) => [address, opcode, 0, unsigned(offset)];
}

export function storer(...opcode: Code[]): (address: Code, value: Code, offset?: number) => Code {
  return (address, value, offset = 0) => [address, value, opcode, 0, unsigned(offset)];
}

const select = instruction(0x1b);

export const i32 = {
  of: (n: number): Code => [0x41, signed(n | 0)],
  load: loader(0x28),
  store: storer(0x36),
  isZero: instruction(0x45),
  equal: instruction(0x46),
  /** Unsigned, like `atLeast` and `min`. */
  below: instruction(0x49),
  atLeast: instruction(0x4f),
  add: instruction(0x6a),
  sub: instruction(0x6b),
  mul: instruction(0x6c),
  and: instruction(0x71),
  or: instruction(0x72),
  min: (a: Code, b: Code): Code => select(a, b, i32.below(a, b)),
};

export const TRAP: Code = 0x00;

export function when(condition: Code, body: Code, otherwise?: Code): Code {
  return [condition, 0x04, 0x40, body, otherwise === undefined ? [] : [0x05, otherwise], 0x0b];
}

export function doWhile(body: Code, condition: Code): Code {
  return [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];
}

export function callMath(name: MathImport, ...args: Code[]): Code {
  return [args, 0x10, MATH_IMPORTS.indexOf(name)];
}

export interface Local {
  readonly get: Code;
  set(value: Code): Code;
}

/** A function of `arity` integers, with no result, as it is being written. */
export class Procedure {
  readonly parameters: Code[];
  private readonly locals: Code[] = [];
  private readonly prologue: Code[] = [];
  private readonly hoisted = new Map<string, Code>();

  constructor(readonly arity: number) {
    this.parameters = Array.from({ length: arity }, (_, index) => [0x20, index]);
  }

  local(type: Type): Local {
    const index = unsigned(this.arity + this.locals.push([1, TYPES[type]]) - 1);
    return { get: [0x20, index], set: (value) => [value, 0x21, index] };
  }

  /** Computes a value once, on entry. */
  hoist(type: Type, value: Code): Code {
    const key = String(value);
    const known = this.hoisted.get(key);
    if (known) return known;
    const local = this.local(type);
    this.prologue.push(local.set(value));
    this.hoisted.set(key, local.get);
    return local.get;
  }

  /** Runs `body` for start, start + step, … below `end`. */
  count(start: Code, end: Code, step: number, body: (index: Code) => Code): Code {
    const index = this.local("i32");
    const more = i32.below(index.get, end);
    const turn = [body(index.get), index.set(i32.add(index.get, i32.of(step)))];
    return [index.set(start), when(more, doWhile(turn, more))];
  }

  encode(body: Code): Code {
    return sized([list(this.locals), this.prologue, body, 0x0b]);
  }
}

export class ModuleWriter {
  private readonly procedures: { arity: number; code: Code }[] = [];

  /** Adds a procedure, and returns how to call it. The last one is exported as `run`. */
  define(arity: number, write: (procedure: Procedure) => Code): (...args: Code[]) => Code {
    const procedure = new Procedure(arity);
    const code = procedure.encode(write(procedure));
    const index = MATH_IMPORTS.length + this.procedures.push({ arity, code }) - 1;
    return instruction(0x10, unsigned(index));
  }

  encode(shared: boolean): Uint8Array<ArrayBuffer> {
    const { i32: int, f64 } = TYPES;
    const signature = (inputs: Code[], outputs: Code[]): Code => [
      0x60,
      list(inputs),
      list(outputs),
    ];
    const arities = [...new Set(this.procedures.map(({ arity }) => arity))];
    const types = [
      signature([f64], [f64]),
      signature([f64, f64], [f64]),
      ...arities.map((arity) => signature(new Array(arity).fill(int), [])),
    ];
    const imports = [
      ...MATH_IMPORTS.map((fn) => [name("math"), name(fn), 0, Math[fn].length - 1]),
      [name("heap"), name("memory"), 2, shared ? 3 : 1, 1, unsigned(MAXIMUM_PAGES)],
    ];
    const last = MATH_IMPORTS.length + this.procedures.length - 1;
    const section = (id: number, entries: Code[]): Code => [id, sized(list(entries))];
    return new Uint8Array(
      flatten([
        [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
        section(1, types),
        section(2, imports),
        section(
          3,
          this.procedures.map(({ arity }) => 2 + arities.indexOf(arity)),
        ),
        section(7, [[name("run"), 0, unsigned(last)]]),
        section(
          10,
          this.procedures.map(({ code }) => code),
        ),
      ]),
    );
  }
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (const part of code) flatten(part, bytes);
  return bytes;
}

function list(entries: readonly Code[]): Code {
  return [unsigned(entries.length), entries];
}

function sized(code: Code): Code {
  return list(flatten(code));
}

function name(text: string): Code {
  return list([...text].map((letter) => letter.charCodeAt(0)));
}
