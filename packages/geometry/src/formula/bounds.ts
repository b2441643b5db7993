import type { Bounds } from "../bodies/body.ts";
import type { Box } from "../box.ts";
import { INTERVAL_RULES, type IntervalRule } from "./intervals.ts";
import type { Operation } from "./operations.ts";
import { COORDINATES, foldTerm, type Term } from "./terms.ts";

/** Encloses the values of a term in x, y and z, wherever it is defined, up to rounding. */
export function boundsOf(term: Term): Bounds {
  let program: IntervalProgram | undefined;
  return (box) => {
    program ??= new IntervalProgram(term);
    return program.run(box);
  };
}

/** A term as a flat list of rules. A slot is the place of an interval among the registers. */
class IntervalProgram {
  private readonly rules: IntervalRule[] = [];
  /** Four slots for each rule: its result and its operands. */
  private readonly slots: number[] = [];
  /** The coordinates come first. */
  private readonly initial = [0, 0, 0, 0, 0, 0];
  /** Parts that are written alike share a slot, which is how a product is known for a square. */
  private readonly known = new Map<string, number>();
  private readonly result: number;
  private readonly registers: Float64Array;

  constructor(term: Term) {
    this.result = foldTerm<number>(
      term,
      (leaf) => (typeof leaf === "number" ? this.constant(leaf) : 2 * COORDINATES.indexOf(leaf)),
      (operation, operands) => this.lower(operation, operands),
    );
    this.registers = Float64Array.from(this.initial);
  }

  run({ min, max }: Box): [low: number, high: number] {
    const { registers, rules, slots, result } = this;
    for (let axis = 0; axis < 3; axis++) {
      registers[2 * axis] = min[axis];
      registers[2 * axis + 1] = max[axis];
    }
    for (let step = 0, at = 0; step < rules.length; step++, at += 4) {
      rules[step](registers, slots[at], slots[at + 1], slots[at + 2], slots[at + 3]);
    }
    return [registers[result], registers[result + 1]];
  }

  private lower({ name, exponent = 1 }: Operation, operands: number[]): number {
    const [a, b, c] = operands;
    const chain = (rule: string, all: number[]): number =>
      all.reduce((left, right) => this.emit(rule, left, right));
    switch (name) {
      case "min":
      case "max":
        return chain(name, operands);
      case "clamp":
        return this.emit("min", this.emit("max", a, b), c);
      case "hypot": {
        const squares = operands.map((operand) => this.emit("square", operand));
        return this.emit("sqrt", chain("+", squares));
      }
      case "power": {
        const size = Math.abs(exponent);
        const power = size === 2 ? this.emit("square", a) : this.emit(name, a, this.constant(size));
        return exponent > 0 ? power : this.emit("/", this.constant(1), power);
      }
      default:
        return name === "*" && a === b ? this.emit("square", a) : this.emit(name, a, b, c);
    }
  }

  private constant(value: number): number {
    const [low, high] = Number.isNaN(value) ? [-Infinity, Infinity] : [value, value];
    return this.known.get(String(value)) ?? this.allocate(String(value), low, high);
  }

  private emit(name: string, a: number, b = 0, c = 0): number {
    const key = `${name} ${a} ${b} ${c}`;
    const earlier = this.known.get(key);
    if (earlier !== undefined) return earlier;
    const slot = this.allocate(key, 0, 0);
    this.rules.push(INTERVAL_RULES[name]);
    this.slots.push(slot, a, b, c);
    return slot;
  }

  private allocate(key: string, low: number, high: number): number {
    const slot = this.initial.push(low, high) - 2;
    this.known.set(key, slot);
    return slot;
  }
}
