import { PRODUCT_SCRATCH } from "../kernels/product.ts";
import { Arena, aligned, heap } from "./heap.ts";
import { runTasks } from "./pool.ts";
import { type Product, productBinary, productFrames } from "./products.ts";

const FRAME_BYTES = 64;
const THREAD_BYTES = FRAME_BYTES + aligned(PRODUCT_SCRATCH);

/** Adjacent columns of a float64 matrix in the heap. */
export interface Columns {
  readonly address: number;
  readonly count: number;
  /** The length of the matrix's rows. */
  readonly pitch: number;
}

/**
 * A square float64 matrix, kept in the heap until `release`. Threads share its updates by columns,
 * so every entry is the same to the last bit on any number of them.
 */
export class Square {
  private readonly arena: Arena;
  private readonly address: number;

  constructor(
    readonly size: number,
    private readonly threads: number,
  ) {
    this.arena = new Arena(aligned(8 * size * size) + threads * THREAD_BYTES);
    this.address = heap().claim(this.arena).address;
  }

  /** Row by row. Valid until the heap's next claim. */
  entries(): Float64Array {
    return heap().view("float64", this.address, this.size ** 2) as Float64Array;
  }

  /** `count` columns, from one entry down and to the right. */
  columns(row: number, column: number, count: number): Columns {
    return { address: this.address + 8 * (row * this.size + column), count, pitch: this.size };
  }

  /**
   * Adds or subtracts leftᵀ · right over `depth` rows, with its first entry at (`row`, `column`).
   * On the diagonal, only the upper triangle counts.
   */
  update(
    [row, column]: readonly [number, number],
    mode: Product<number>["mode"],
    [left, right]: readonly [Columns, Columns],
    depth: number,
  ): void {
    const { size, address, threads } = this;
    const product: Product<number> = {
      dtype: "float64",
      rows: left.count,
      columns: right.count,
      depth,
      left: { address: left.address, stride: 1, inner: left.pitch },
      right: { address: right.address, stride: 1, inner: right.pitch },
      target: address + 8 * (row * size + column),
      targetStride: size,
      mode,
      upper: row === column ? "only" : undefined,
    };
    const tasks = productFrames(product, threads).map((words, thread) => {
      const frame = address + aligned(8 * size * size) + thread * THREAD_BYTES;
      heap().view("int32", frame, words.length).set(words);
      return [{ binary: productBinary(product), frame, scratch: frame + FRAME_BYTES }];
    });
    runTasks(tasks, threads);
  }

  release(): void {
    heap().evict(this.arena);
  }
}
