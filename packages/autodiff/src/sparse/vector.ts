import { at, type Code, type Int, int, load, set, store, type Vector } from "../kernels/code.ts";
import { aligned } from "../runtime/heap.ts";
import { target } from "../targets/target.ts";
import { Kernel, type Writer } from "./kernel.ts";
import { Schedule } from "./schedule.ts";
import type { Workspace } from "./workspace.ts";

const GRAIN_BYTES = 2 ** 17;

/** Float64s in the heap, at first zeros. More zeros fill its last cache line, so kernels need no tail. */
export class HeapVector {
  private readonly address: number;
  private readonly schedule: Schedule;

  constructor(
    private readonly workspace: Workspace,
    readonly length: number,
  ) {
    const bytes = aligned(8 * length);
    this.address = workspace.takeLines(bytes);
    this.schedule = new Schedule(workspace, { count: bytes, grain: GRAIN_BYTES });
    this.clear();
  }

  /** Valid until the heap next grows. */
  get values(): Float64Array {
    return this.workspace.floats.subarray(this.address / 8, this.address / 8 + this.length);
  }

  /** Its address, for a kernel that takes it to have this length. */
  addressFor(length: number): number {
    this.workspace.check();
    if (length === this.length) return this.address;
    throw new RangeError(`A vector must have ${length} elements here, but has ${this.length}`);
  }

  clear(): void {
    this.schedule.run(CLEAR, { x: this.address });
  }

  /** Becomes `kept` times itself, plus `added` times y. */
  combine(kept: number, added: number, y: HeapVector): void {
    this.schedule.run(COMBINE, { x: this.address, y: y.addressFor(this.length) }, [kept, added]);
  }

  dot(y: HeapVector): number {
    this.schedule.run(DOT, { x: this.address, y: y.addressFor(this.length) });
    return this.schedule.total(target().vectorBytes / 8);
  }

  /** Σ weight · x². */
  weightedSquare(weights: HeapVector): number {
    this.schedule.run(WEIGHTED_SQUARE, { x: this.address, y: weights.addressFor(this.length) });
    return this.schedule.total(target().vectorBytes / 8);
  }
}

function eachVector({ procedure, lanes, first, end }: Writer, body: (byte: Int) => Code): Code {
  return procedure.count(first, end, lanes.machine.vectorBytes, body);
}

const read = (array: Int, byte: Int): Vector => load(at(int.add(array, byte)));

/** Leaves the sums of the products of two factors, lane by lane. */
function sumProducts(writer: Writer, factors: (byte: Int) => [Vector, Vector]): Code {
  const { procedure, lanes, sums } = writer;
  return procedure.letVector(lanes.of(0), (sum) => [
    eachVector(writer, (byte) => set(sum, lanes.fma(...factors(byte), sum))),
    store(at(sums), sum),
  ]);
}

const CLEAR = new Kernel("clear", ["x"], (writer, { x }) =>
  eachVector(writer, (byte) => store(at(int.add(x, byte)), writer.lanes.of(0))),
);

const COMBINE = new Kernel("combine", ["x", "y"], (writer, { x, y }) => {
  const { procedure, lanes, floats } = writer;
  const [kept, added] = [0, 8].map((offset) => procedure.hoist(lanes.splat(at(floats, offset))));
  return eachVector(writer, (byte) =>
    store(at(int.add(x, byte)), lanes.fma(added, read(y, byte), lanes.mul(kept, read(x, byte)))),
  );
});

const DOT = new Kernel("dot", ["x", "y"], (writer, { x, y }) =>
  sumProducts(writer, (byte) => [read(x, byte), read(y, byte)]),
);

const WEIGHTED_SQUARE = new Kernel("weighted square", ["x", "y"], (writer, { x, y }) =>
  sumProducts(writer, (byte) => [writer.lanes.mul(read(y, byte), read(x, byte)), read(x, byte)]),
);
