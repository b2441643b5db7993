import {
  type Address,
  at,
  type Code,
  type Condition,
  type Definition,
  eachStatement,
  type Int,
  int,
  type Statement,
  type Test,
  type Variable,
  type Vector,
} from "../../kernels/code.ts";
import { Label, type Memory, RBP, RSP } from "./assembler.ts";
import { type InHeap, type Instruction, type Operation, Register } from "./instructions.ts";
import { GENERAL, IMMEDIATE, JUMPS, type Opcode, PREDICATES, UNTYPED, VECTOR } from "./opcodes.ts";

const MASK = 1;
/** Towards −∞, with no exception. */
const ROUND_DOWN = 9;

/** The instructions of a procedure. `pool` gives the place of a constant. */
export function select(
  definition: Definition,
  vectorBytes: number,
  pool: (words: readonly number[]) => Label,
): Instruction[] {
  const selector = new Selector(definition, vectorBytes === 64, pool);
  selector.block(definition.body);
  return selector.instructions;
}

/** Whether a variable occurs anywhere in an expression. */
function mentions(node: object, variable: Variable): boolean {
  if (node === variable) return true;
  return Object.values(node).some((part) => typeof part === "object" && mentions(part, variable));
}

class Selector {
  readonly instructions: Instruction[] = [];
  private readonly variables: Register[];
  /** How often each variable is set. */
  private readonly settings: number[];

  constructor(
    { arity, variables, body }: Definition,
    private readonly hasMasks: boolean,
    private readonly pool: (words: readonly number[]) => Label,
  ) {
    this.variables = variables.map(({ type }) => new Register(type));
    this.settings = variables.map(() => 0);
    this.countSettings(body);
    for (const [index, to] of this.variables.slice(0, arity).entries()) {
      to.home = { base: RBP, offset: 16 + 8 * index };
      this.move(to, to.home);
    }
  }

  block(code: Code): void {
    eachStatement(code, (statement) => this.statement(statement));
  }

  private countSettings(code: Code): void {
    eachStatement(code, (s) => {
      if (s.op === "set") this.settings[s.to.id]++;
      if (s.op === "when" || s.op === "doWhile") this.countSettings(s.body);
      if (s.op === "when" && s.rest) this.countSettings(s.rest);
    });
  }

  private statement(s: Statement): void {
    switch (s.op) {
      case "setInt":
      case "set":
        this.assign(s.to, s.value);
        break;
      case "storeInt":
        this.emit(GENERAL.store, { reg: this.register(s.value), rm: this.heap(s.at) });
        break;
      case "store":
        this.emit(VECTOR.float32.store, { reg: this.register(s.value), rm: this.heap(s.at) });
        break;
      case "storeFirst":
        this.emit(VECTOR[s.dtype].storeFirst, { reg: this.register(s.value), rm: this.heap(s.at) });
        break;
      case "storeWhere": {
        const [reg, rm, extra] = [this.register(s.value), this.heap(s.at), this.test(s.test)];
        if (extra) this.emit(VECTOR[s.dtype].storeBySigns, { reg, extra, rm });
        else this.emit(VECTOR[s.dtype].store, { reg, rm, masked: "merge" });
        break;
      }
      case "when": {
        const [otherwise, end] = [new Label(), new Label()];
        this.push({ kind: "jump", label: otherwise, condition: this.condition(s.holds) ^ 1 });
        this.block(s.body);
        if (s.rest) this.push({ kind: "jump", label: end });
        this.push({ kind: "label", label: otherwise });
        this.block(s.rest ?? []);
        this.push({ kind: "label", label: end });
        break;
      }
      case "doWhile": {
        const label = new Label();
        this.push({ kind: "label", label, startsLoop: true });
        this.block(s.body);
        this.push({ kind: "jump", label, condition: this.condition(s.holds) });
        break;
      }
      case "call":
        for (const [index, arg] of s.args.entries())
          this.emit(GENERAL.store, {
            reg: this.register(arg),
            rm: { base: RSP, offset: 8 * index },
          });
        this.push({ kind: "call", callee: s.procedure });
        break;
      case "library": {
        const { pointer, offset } = this.heap(s.at);
        const { loadFirst, storeFirst } = VECTOR.float64;
        for (const reg of [0, 1])
          this.emit(loadFirst, { reg, rm: { pointer, offset: offset + 8 * reg } });
        this.push({ kind: "call", callee: s.fn });
        this.emit(storeFirst, { reg: 0, rm: { pointer, offset } });
      }
    }
  }

  private assign(variable: Variable, value: Int | Vector): void {
    const to = this.variables[variable.id];
    if (value.op === "constant" && this.settings[variable.id] === 1)
      to.home = this.pool(value.words);
    // Some instructions build their result in place, and would spoil an operand that they still need.
    const inPlace =
      value.op === "fma"
        ? value.c
        : (value.op === "arithmetic" || value.op === "shiftInt") && value.a;
    if (inPlace && inPlace !== variable && mentions(value, variable))
      this.move(to, this.register(value));
    else this.compute(to, value);
  }

  private register(x: Int | Vector): Register {
    if (x.op === "variable") return this.variables[x.id];
    const isInt = ["int", "loadInt", "arithmetic", "shiftInt", "toInt"].includes(x.op);
    const to = new Register(isInt ? "int" : "vector");
    this.compute(to, x);
    return to;
  }

  /** A register or memory, as the last operand of an instruction may be. */
  private operand(x: Int | Vector): Register | InHeap | Memory {
    if (x.op === "constant") return this.pool(x.words);
    return x.op === "load" || x.op === "loadInt" ? this.heap(x.at) : this.register(x);
  }

  private heap({ base, offset }: Address): InHeap {
    // A displacement is signed, so a far one would lead out of the heap.
    if (Math.abs(offset) >= 2 ** 30) return this.heap(at(int.add(base, offset)));
    return { pointer: this.register(base), offset };
  }

  private compute(to: Register, x: Int | Vector): void {
    switch (x.op) {
      case "variable":
      case "constant":
      case "load":
      case "loadInt":
        this.move(to, this.operand(x));
        break;
      case "int":
        this.emit(IMMEDIATE.load, { rm: to, immediate: x.value, writes: "rm" });
        break;
      case "arithmetic":
        this.arithmetic(to, x);
        break;
      case "shiftInt":
        this.compute(to, x.a);
        this.update(IMMEDIATE[x.left ? "left" : "right"], to, x.bits);
        break;
      case "toInt":
        this.produce(UNTYPED.float64ToInt, to, { rm: this.operand(x.a) });
        break;
      case "fromInt":
        this.produce(UNTYPED.fromGeneral, to, { rm: this.operand(x.a) });
        this.produce(UNTYPED.intToFloat64, to, { rm: to });
        break;
      case "splat":
        this.produce(VECTOR[x.dtype].spread, to, { rm: this.heap(x.at) });
        break;
      case "unary": {
        const rm = this.operand(x.a);
        if (x.fn === "floor")
          this.produce(VECTOR[x.dtype].round, to, { rm, immediate: ROUND_DOWN });
        else this.produce(VECTOR[x.dtype][x.fn], to, { rm });
        break;
      }
      case "binary": {
        // The machine's minimum and maximum give their second operand for NaN.
        const [a, b] = x.fn === "quickMin" || x.fn === "quickMax" ? [x.b, x.a] : [x.a, x.b];
        this.produce(VECTOR[x.dtype][x.fn], to, { extra: this.register(a), rm: this.operand(b) });
        break;
      }
      case "fma":
        this.fma(to, x);
        break;
      case "shift": {
        const fields = {
          extra: to,
          rm: this.register(x.a),
          immediate: x.bits,
          registersOnly: true,
        };
        this.emit(VECTOR[x.dtype][x.left ? "left" : "right"], { ...fields, writes: "extra" });
        break;
      }
      case "select":
        this.blend(to, x);
        break;
      case "unzip":
        this.unzip(to, x);
    }
  }

  private arithmetic(to: Register, { fn, a, b }: Int & { op: "arithmetic" }): void {
    if (b.op === "int" && fn !== "mul" && fn !== "min") {
      this.compute(to, a);
      this.update(IMMEDIATE[fn], to, b.value);
      return;
    }
    const rm = this.operand(b);
    this.compute(to, a);
    if (fn === "min") this.emit(GENERAL.compare, { reg: to, rm });
    this.produce(GENERAL[fn === "min" ? "moveIfAbove" : fn], to, { rm, updates: true });
  }

  /** The result replaces the addend if that is a running sum, and else a factor, as in Horner's rule. */
  private fma(to: Register, { dtype, a, b, c }: Vector & { op: "fma" }): void {
    const isSum = c.op === "variable" ? this.variables[c.id] === to : a.op === "variable";
    const [first, second, third] = isSum ? [c, a, b] : [a, b, c];
    const [extra, rm] = [this.register(second), this.operand(third)];
    this.compute(to, first);
    this.produce(VECTOR[dtype][isSum ? "addProduct" : "scaleAndAdd"], to, {
      extra,
      rm,
      updates: true,
    });
  }

  private blend(to: Register, { dtype, test, a, b }: Vector & { op: "select" }): void {
    const opcodes = VECTOR[dtype];
    const rm = this.operand(a);
    const clears = b.op === "constant" && !b.words.some(Boolean);
    if (clears && (this.hasMasks || test.fn !== "negative")) {
      const extra = this.test(test);
      if (extra) this.produce(opcodes.and, to, { extra, rm });
      else this.produce(opcodes.load, to, { rm, masked: "zero" });
      return;
    }
    const [extra, selector] = [this.register(b), this.test(test)];
    if (selector) this.produce(opcodes.blendBySigns, to, { extra, rm, selector });
    else this.produce(opcodes.blendByMask, to, { extra, rm, masked: "merge" });
  }

  private unzip(to: Register, { dtype, blocks, odd, a, b }: Vector & { op: "unzip" }): void {
    const ofFour = odd ? 0xdd : 0x88;
    const [opcode, immediate] = !blocks
      ? [VECTOR[dtype].shuffle, dtype === "float32" ? ofFour : odd ? 0xff : 0]
      : this.hasMasks
        ? [UNTYPED.shuffleQuarters, ofFour]
        : [UNTYPED.shuffleHalves, odd ? 0x31 : 0x20];
    this.produce(opcode, to, { extra: this.register(a), rm: this.operand(b), immediate });
  }

  /** Leaves the answers in the mask register, or under AVX2 in the signs of the vector returned. */
  private test(test: Test): Register | undefined {
    const { compare, maskOfSigns } = VECTOR[test.dtype];
    const a = this.register(test.a);
    if (test.fn === "negative") {
      if (!this.hasMasks) return a;
      this.emit(maskOfSigns, { reg: MASK, rm: a, registersOnly: true });
      return undefined;
    }
    const fields = { extra: a, rm: this.operand(test.b), immediate: PREDICATES[test.fn] };
    const signs = this.hasMasks ? undefined : new Register("vector");
    if (signs) this.produce(compare, signs, fields);
    else this.emit(compare, { reg: MASK, ...fields });
    return signs;
  }

  /** Sets the flags, and returns the jump that is taken if the condition holds. */
  private condition(holds: Condition): number {
    if (holds.fn === "any") {
      const signs = this.test(holds.test);
      if (signs) this.emit(VECTOR[holds.test.dtype].testSigns, { reg: signs, rm: signs });
      else this.emit(UNTYPED.testMask, { reg: MASK, rm: MASK });
      return JUMPS.unequal;
    }
    const { a, b } = holds;
    if (b.op === "int") this.emit(IMMEDIATE.compare, { rm: this.operand(a), immediate: b.value });
    else this.emit(GENERAL.compare, { reg: this.register(a), rm: this.operand(b) });
    return JUMPS[holds.fn];
  }

  private move(to: Register, from: Register | InHeap | Memory): void {
    if (to !== from) this.push({ kind: "move", to, from });
  }

  private update(opcode: Opcode, rm: Register, immediate: number): void {
    this.emit(opcode, { rm, immediate, writes: "rm", updates: true });
  }

  private produce(opcode: Opcode, reg: Register, fields: Omit<Operation, "kind" | "opcode">): void {
    this.emit(opcode, fields, reg);
  }

  /** Every operation gets every field, so that they all have one shape in V8. */
  private emit(
    opcode: Opcode,
    fields: Omit<Operation, "kind" | "opcode">,
    result?: Register,
  ): void {
    const { reg = result, extra, rm, selector, immediate, masked, updates, registersOnly } = fields;
    const writes = result ? "reg" : fields.writes;
    this.push({
      kind: "operation",
      opcode,
      reg,
      extra,
      rm,
      selector,
      immediate,
      masked,
      writes,
      updates,
      registersOnly,
    });
  }

  private push(instruction: Instruction): void {
    this.instructions.push(instruction);
  }
}
