import { bytesOf, type LaneType } from "../core/dtype.ts";
import { range, sizeOf } from "../core/shape.ts";
import { blockFits } from "../kernels/block.ts";
import type { Adjacent } from "../kernels/pack.ts";
import {
  PRODUCT_FRAME,
  type ProductForm,
  SLAB,
  TALLEST_BLOCK,
  writeProduct,
} from "../kernels/product.ts";
import { target } from "../targets/target.ts";
import { type Binary, binaryFor } from "./binaries.ts";

/** A matrix in the heap. All strides here are in elements. */
interface Matrix<Address> {
  readonly address: Address;
  /** From one row of the left operand, or one column of the right, to the next. */
  readonly stride: number;
  /** Along the inner axis. */
  readonly inner: number;
}

/** target[rows × columns] = left · right. */
export interface Product<Address> {
  readonly dtype: LaneType;
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  readonly left: Matrix<Address>;
  readonly right: Matrix<Address>;
  readonly target: Address;
  readonly targetStride: number;
  /** Axes along which it is repeated, with the strides of left, right and target. */
  readonly batch?: readonly { readonly length: number; readonly strides: readonly number[] }[];
  /** Makes it += or −= instead. */
  readonly mode?: "add" | "subtract";
  readonly upper?: ProductForm["upper"];
}

/** With fewer multiplications for each byte of a vector, waking a thread costs more than it saves. */
const WORK_A_THREAD = 16_000;

/** The largest block that the registers hold, of those no wider than the product. */
function blockOf({
  dtype,
  columns,
}: Product<unknown>): Pick<ProductForm, "height" | "vectors" | "lastVectors"> {
  const machine = target();
  const needed = Math.ceil((columns * bytesOf(dtype)) / machine.vectorBytes);
  const vectors = Math.min(machine.loadsFirst ? 3 : machine.registers / 8, needed);
  let height = TALLEST_BLOCK;
  while (!blockFits(height, vectors, machine)) height--;
  return { height, vectors, lastVectors: needed % vectors || vectors };
}

export function productBinary(product: Product<unknown>): Binary {
  const { dtype, batch = [], mode, upper } = product;
  const [left, right] = [product.left, product.right].map(
    ({ stride, inner }): Adjacent => (inner === 1 ? "inner" : stride === 1 ? "lines" : "none"),
  );
  const subtracts = mode === "subtract";
  return binaryFor(
    { dtype, left, right, ...blockOf(product), batchAxes: batch.length, subtracts, upper },
    writeProduct,
  );
}

/** One frame for each thread. No cut changes the order of any sum. */
export function productFrames<Address>(
  product: Product<Address>,
  threads: number,
): (Address | number)[][] {
  const { rows, columns, depth, left, right, batch = [], mode, upper } = product;
  const bytes = bytesOf(product.dtype);
  const lengths = [rows, columns, ...batch.map(({ length }) => length)];
  const work = (sizeOf(lengths) * depth) / (upper ? 2 : 1) / target().vectorBytes;
  const parts = Math.max(1, Math.min(threads, Math.floor(work / WORK_A_THREAD)));
  const batchAxis = lengths.findIndex((length, axis) => axis > 1 && length >= parts);
  const axis = batchAxis > 0 ? batchAxis : upper || columns >= rows ? 1 : 0;
  const { height, vectors } = blockOf(product);
  const grain = [height, (vectors * target().vectorBytes) / bytes][axis] ?? 1;
  const cuts = cutsOf(lengths[axis], parts, grain, upper && axis === 1 ? rows : 0);

  return range(parts).map((part) => {
    const [[firstRow, endRow], [firstColumn, endColumn], ...ranges] = lengths.map((length, i) =>
      i === axis ? [cuts[part], cuts[part + 1]] : [0, length],
    );
    const frame = {
      ...{ firstRow, endRow, firstColumn, endColumn, depth },
      slabDepth: Math.ceil(depth / Math.ceil(depth / SLAB.depth)),
      keeps: Number(!!mode),
      left: left.address,
      leftStride: left.stride * bytes,
      leftInner: left.inner * bytes,
      right: right.address,
      rightStride: right.stride * bytes,
      rightInner: right.inner * bytes,
      target: product.target,
      targetStride: product.targetStride * bytes,
    };
    return [
      ...PRODUCT_FRAME.map((name) => frame[name]),
      ...batch.flatMap(({ strides }, i) => [...ranges[i], ...strides.map((n) => n * bytes)]),
    ];
  });
}

/** Cuts a length into parts of equal work, where the work grows over the first `triangle` places. */
function cutsOf(length: number, parts: number, grain: number, triangle: number): number[] {
  const workBefore = (place: number): number =>
    Math.min(place, triangle) ** 2 / 2 + Math.max(place - triangle, 0) * Math.max(triangle, 1);
  let place = 0;
  return range(parts + 1).map((part) => {
    while (place < length && workBefore(place) * parts < workBefore(length) * part) place += grain;
    return part === parts ? length : Math.min(place, length);
  });
}
