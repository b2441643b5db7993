import { type Shape, sizeOf, stridesOf } from "../core/shape.ts";

/** gpu.js computes indices in float32, which counts exactly up to here. */
export const MAX_ELEMENTS = 2 ** 24;
/** WebGPU promises a kernel eight buffers, and the result is one of them. */
export const MAX_BUFFERS = 7;
/** The loop that a thread runs where we have the choice: sums and maxima go in stages of this. */
export const STAGE = 256;
/** Above any loop that we write, and below the 65,535 turns at which OpenGL ES stops a thread. */
export const MAX_TURNS = 2 ** 14;

/** A gpu.js kernel, with one thread for each of `size` results. */
export interface Kernel {
  /** Takes the buffers and then the numbers. It holds no length, so all shapes share a shader. */
  readonly source: string;
  readonly numbers: readonly number[];
  readonly size: number;
}

/** Writes a kernel line by line. Values and indices are the names of its variables. */
export class Shader {
  private readonly lines: string[] = [];
  private readonly names = new Map<string, string>();
  private readonly numbers: number[] = [];
  /** The buffers that the kernel reads, in the order of its arguments. */
  readonly slots: number[] = [];
  readonly thread: string = this.name("this.thread.x");

  /** A variable that holds `expression`. The same text is computed once. */
  name(expression: string): string {
    const known = this.names.get(expression);
    if (known) return known;
    const name = `v${this.names.size}`;
    this.names.set(expression, name);
    this.lines.push(`const ${name} = ${expression};`);
    return name;
  }

  /** An argument that holds `value`. Unlike a literal, it may be infinite or NaN. */
  number(value: number): string {
    const known = this.numbers.findIndex((other) => Object.is(other, value));
    return `n${known < 0 ? this.numbers.push(value) - 1 : known}`;
  }

  read(slot: number, index: string): string {
    if (!this.slots.includes(slot)) this.slots.push(slot);
    return this.name(`b${this.slots.indexOf(slot)}[${index}]`);
  }

  /** The quotient and the remainder of an index. */
  divide(index: string, divisor: number): [string, string] {
    if (divisor === 1) return [index, this.number(0)];
    const quotient = this.name(`quotient(${index}, ${this.number(divisor)})`);
    return [quotient, this.name(`${index} - ${quotient} * ${this.number(divisor)}`)];
  }

  /** `start` + `index` · `stride` */
  advance(start: string, index: string, stride: number): string {
    return this.name(`${start} + ${index}${stride === 1 ? "" : ` * ${this.number(stride)}`}`);
  }

  /** Where element `index` of an array of `shape` lies, in storage with these strides. */
  locate(index: string, shape: Shape, strides: readonly number[], start = this.number(0)): string {
    const dense = stridesOf(shape);
    if (shape.every((length, axis) => length === 1 || strides[axis] === dense[axis])) {
      return sizeOf(shape) === 1 ? start : this.advance(start, index, 1);
    }
    let [place, rest] = [start, index];
    const last = strides.findLastIndex((stride, axis) => stride !== 0 && shape[axis] > 1);
    for (let axis = 0; axis <= last; axis++) {
      if (shape[axis] === 1) continue;
      const [coordinate, remainder] = this.divide(rest, dense[axis]);
      if (strides[axis] !== 0) place = this.advance(place, coordinate, strides[axis]);
      rest = remainder;
    }
    return place;
  }

  /** The kernel's one loop, which must come last: folds `term(k)` for k = first, first + step, … */
  fold(
    combine: (total: string, term: string) => string,
    identity: number,
    [first, end, step]: readonly [string, string, string],
    term: (k: string) => string,
  ): string {
    this.lines.push(`let total = ${this.number(identity)};`, `let k = ${first};`);
    this.lines.push(`while (k < ${end}) {`);
    const next = combine("total", term("k"));
    this.lines.push(`total = ${next};`, `k += ${step};`, "}");
    return "total";
  }

  finish(result: string, size: number): Kernel {
    const parameters = [
      ...this.slots.map((_, i) => `b${i}`),
      ...this.numbers.map((_, i) => `n${i}`),
    ];
    const source = `function (${parameters.join(", ")}) {\n${this.lines.join("\n")}\nreturn ${result};\n}`;
    return { source, numbers: this.numbers, size };
  }
}
