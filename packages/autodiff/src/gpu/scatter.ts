import type { Values } from "../core/dtype.ts";
import { MAP_SOURCES } from "./functions.ts";
import { type Kernel, Shader, STAGE } from "./shader.ts";

// gpu.js has no atomic addition, so a scatter runs backwards: each row gathers its own updates.

/** Sum `i` takes the updates `order[starts[i]]` up to `order[starts[i + 1]]`, in their order. */
export interface Pass {
  readonly order: Int32Array;
  readonly starts: Int32Array;
}

/** Sorts updates by row. A row with many is summed in parts, and a further pass adds the parts. */
export function scatterPasses(rows: Values, length: number): Pass[] {
  const starts = new Int32Array(length + 1);
  for (const row of rows) starts[row + 1]++;
  const fitsOnePass = starts.every((count) => count <= STAGE);
  for (let row = 0; row < length; row++) starts[row + 1] += starts[row];
  const next = starts.slice();
  const order = new Int32Array(rows.length);
  for (let update = 0; update < rows.length; update++) order[next[rows[update]]++] = update;
  if (fitsOnePass) return [{ order, starts }];

  const [partStarts, partRows]: number[][] = [[], []];
  for (let row = 0; row < length; row++) {
    for (let start = starts[row]; start < starts[row + 1]; start += STAGE) {
      partStarts.push(start);
      partRows.push(row);
    }
  }
  partStarts.push(rows.length);
  const first = { order, starts: Int32Array.from(partStarts) };
  return [first, ...scatterPasses(Int32Array.from(partRows), length)];
}

/** One pass, on updates of `width` numbers. Its buffers are starts, order and updates. */
export function scatterKernel(sums: number, width: number): Kernel {
  const [STARTS, ORDER, UPDATES] = [0, 1, 2];
  const shader = new Shader();
  const [sum, column] = shader.divide(shader.thread, width);
  const [first, end] = [sum, shader.name(`${sum} + 1`)].map((at) => shader.read(STARTS, at));
  const total = shader.fold(
    (a, b) => MAP_SOURCES.add(a, b, ""),
    0,
    [first, end, "1"],
    (k) => shader.read(UPDATES, shader.advance(column, shader.read(ORDER, k), width)),
  );
  return shader.finish(total, sums * width);
}
