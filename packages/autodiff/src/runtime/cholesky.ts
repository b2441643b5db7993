import { PRODUCT_SCRATCH, productFrames } from "../wasm/product.ts";
import { Arena, aligned, heap } from "./heap.ts";
import { productBinary } from "./plan.ts";
import { runTasks } from "./pool.ts";

/** Fewer rows than this are factored by plain loops. */
const SMALLEST_BLOCK = 6;
const FRAME_BYTES = 64;
const THREAD_BYTES = FRAME_BYTES + aligned(PRODUCT_SCRATCH);

/**
 * The factorization A = UᵀU of a symmetric matrix, kept in the heap until `release`. It halves the
 * rows recursively, so nearly all its work is in the threaded matrix product.
 */
export class Cholesky {
  private readonly arena: Arena;
  private readonly address: number;

  constructor(
    private readonly size: number,
    private readonly threads: number,
  ) {
    this.arena = new Arena(aligned(8 * size * size) + threads * THREAD_BYTES);
    this.address = heap().claim(this.arena).address;
  }

  /** Factors `matrix` + diag(`shift`), from the upper triangle. False if not positive definite. */
  factor(matrix: Float64Array, shift: Float64Array): boolean {
    const { size } = this;
    const u = this.entries();
    for (let row = 0; row < size; row++) {
      const diagonal = row * (size + 1);
      u.set(matrix.subarray(diagonal, (row + 1) * size), diagonal);
      u[diagonal] += shift[row];
    }
    return this.factorRows(0, size);
  }

  /** A⁻¹ b. */
  solve(b: Float64Array): Float64Array {
    const { size } = this;
    const [u, x] = [this.entries(), b.slice()];
    for (let i = 0, row = 0; i < size; i++, row += size) {
      const known = x[i] / u[row + i];
      x[i] = known;
      for (let j = i + 1; j < size; j++) x[j] -= known * u[row + j];
    }
    for (let i = size - 1, row = i * size; i >= 0; i--, row -= size) {
      let rest = x[i];
      for (let j = i + 1; j < size; j++) rest -= u[row + j] * x[j];
      x[i] = rest / u[row + i];
    }
    return x;
  }

  release(): void {
    heap().evict(this.arena);
  }

  private entries(): Float64Array {
    return heap().view("float64", this.address, this.size ** 2) as Float64Array;
  }

  private factorRows(start: number, end: number): boolean {
    if (end - start <= SMALLEST_BLOCK) return this.eliminate(start, end);
    const middle = start + SMALLEST_BLOCK * Math.ceil((end - start) / (2 * SMALLEST_BLOCK));
    if (!this.factorRows(start, middle)) return false;
    this.update(start, middle, end);
    return this.factorRows(middle, end);
  }

  private eliminate(start: number, end: number): boolean {
    const { size } = this;
    const u = this.entries();
    for (let i = start, row = i * size; i < end; i++, row += size) {
      for (let above = start * size; above < row; above += size) {
        const factor = u[above + i];
        for (let j = i; j < size; j++) u[row + j] -= factor * u[above + j];
      }
      if (!(u[row + i] > 0)) return false;
      const scale = 1 / Math.sqrt(u[row + i]);
      for (let j = i; j < size; j++) u[row + j] *= scale;
    }
    return true;
  }

  /** Takes what the finished rows start…middle contribute out of the rows middle…end. */
  private update(start: number, middle: number, end: number): void {
    const { size, address, threads } = this;
    const finished = { address: address + 8 * (start * size + middle), stride: 1, inner: size };
    const frames = productFrames(
      {
        dtype: "float64",
        rows: end - middle,
        columns: size - middle,
        depth: middle - start,
        left: finished,
        right: finished,
        target: address + 8 * middle * (size + 1),
        targetStride: size,
        subtract: true,
        upper: "only",
      },
      threads,
    );
    const tasks = frames.map((words, thread) => {
      const frame = address + aligned(8 * size * size) + thread * THREAD_BYTES;
      heap().view("int32", frame, words.length).set(words);
      return [{ binary: productBinary("float64"), frame, scratch: frame + FRAME_BYTES }];
    });
    runTasks(tasks, threads);
  }
}
