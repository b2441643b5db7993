import { at, type Code, type Int, int, Module, type Procedure } from "../kernels/code.ts";
import { type Lanes, lanesOf } from "../kernels/lanes.ts";
import { type Binary, binaryFor } from "../runtime/binaries.ts";

/** A call's frame is one chunk: its first item, its end, and in the next cache line its sums. */
export const CHUNK = { bytes: 128, sums: 64 };
/** A call's scratch memory starts with its arguments: up to ten integers, and then two floats. */
export const ARGUMENTS = { bytes: 64, floats: 48 };

/** What a kernel's author works with. */
export interface Writer {
  readonly procedure: Procedure;
  readonly lanes: Lanes;
  readonly first: Int;
  readonly end: Int;
  /** The addresses of the chunk's sums, of the float arguments, and of the thread's own memory. */
  readonly sums: Int;
  readonly floats: Int;
  readonly scratch: Int;
}

/** A float64 kernel over the items of a chunk, with named integer arguments. */
export class Kernel<Name extends string> {
  constructor(
    private readonly name: string,
    readonly parameters: readonly Name[],
    private readonly write: (writer: Writer, args: Record<Name, Int>) => Code,
  ) {}

  get binary(): Binary {
    return binaryFor(`sparse ${this.name}`, (_, machine) => {
      const module = new Module();
      module.define(2, (procedure) => {
        const [chunk, memory] = procedure.parameters;
        const word = (base: Int, i: number): Int => procedure.hoistInt(int.load(at(base, 4 * i)));
        const args = Object.fromEntries(this.parameters.map((name, i) => [name, word(memory, i)]));
        const writer = {
          procedure,
          lanes: lanesOf("float64", machine),
          first: word(chunk, 0),
          end: word(chunk, 1),
          sums: int.add(chunk, CHUNK.sums),
          floats: int.add(memory, ARGUMENTS.floats),
          scratch: int.add(memory, ARGUMENTS.bytes),
        };
        return this.write(writer, args as Record<Name, Int>);
      });
      return module;
    });
  }
}

/** The address of a float64 in an array. */
export function element(array: Int, index: Int): Int {
  return int.add(int.shiftLeft(index, 3), array);
}

/** An integer from an array of them, `ahead` places past an index. */
export function entry(array: Int, index: Int, ahead = 0): Int {
  return int.load(at(int.add(int.shiftLeft(index, 2), array), 4 * ahead));
}

/** Runs `body` for the chunk's items: upwards if `step` is 1, and downwards if it is −1. */
export function inOrder(
  { procedure, first, end }: Writer,
  step: Int,
  body: (item: Int) => Code,
): Code {
  const count = int.sub(end, first);
  const start = int.add(first, int.mul(int.shiftRight(step, 31), int.sub(count, 1)));
  return procedure.walk(count, [[start, step]], body);
}
