import { valuesOf } from "../core/apply.ts";
import { ones } from "../core/create.ts";
import { range, showShape } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { trace } from "../core/trace.ts";
import { treeLeaves, treeMap, treeSignature } from "../core/tree.ts";
import { concat } from "../primitives/layout.ts";
import type { Group } from "../transforms/device.ts";
import { valueAndGrad, vjp } from "../transforms/grad.ts";
import { pmap } from "../transforms/pmap.ts";
import { piecesOf } from "../transforms/shards.ts";
import { commonLength, vmap } from "../transforms/vmap.ts";
import { parameterCount, toVector } from "./vector.ts";

/** One residual, from the parameters and one row of data. */
export type Residual<Parameters, Row> = (parameters: Parameters, row: Row) => Tensor;

/** The Jacobian exists this many rows at a time on each thread. */
const TILE_ROWS = 2048;

/** What a batch's rows have in common. */
interface Layout<Row> {
  /** Changes when the batch is given other tensors, or the parameters another structure. */
  readonly key: string;
  readonly rows: number;
  readonly tiles: Row[];
  /** The leaves of the parameters that its residuals depend on. */
  readonly leaves: number[];
}

/** At some parameters: a matrix's transpose times their residuals, and the squared residuals. */
export interface Projection {
  readonly slope: Float64Array;
  readonly squares: number;
}

/** The sums over all rows that least squares needs, compiled and spread over threads and processes. */
export class LeastSquares<Parameters, Row> {
  private readonly layouts = new WeakMap<object, Layout<Row>>();
  private readonly gram;
  private readonly pull;
  private sums = new Float64Array(0);

  constructor(
    private readonly residual: Residual<Parameters, Row>,
    private readonly threads: number,
    private readonly group?: Group,
  ) {
    const options = { threads, reduce: "sum", inAxes: [null, "shards"] } as const;
    // With r as a last column of J, one symmetric product gives JᵀJ, Jᵀr and rᵀr.
    this.gram = pmap(([parameters, leaves]: [Parameters, number[]], rows: Row) => {
      const [values, gradients] = vmap(valueAndGrad(residual), { inAxes: [null, 0] })(
        parameters,
        rows,
      );
      const slopes = treeLeaves(gradients);
      const columns = [...leaves.map((leaf) => slopes[leaf]), values];
      const jacobian = concat(
        columns.map((x) => x.reshape([values.size, -1]).astype("float64")),
        1,
      );
      return jacobian.transpose().matmul(jacobian);
    }, options);
    this.pull = pmap(([here, there]: Parameters[], rows: Row) => {
      const all = (parameters: Parameters): Tensor =>
        vmap((row: Row) => residual(parameters, row))(rows);
      const values = all(there);
      return [vjp(all, here)[1](values), values.square().sum()];
    }, options);
  }

  /** JᵀJ (only its upper triangle, and only until the next call), Jᵀr, rᵀr and the number of rows. */
  async linearize(
    parameters: Parameters,
    batches: readonly Row[],
  ): Promise<Projection & { gram: Float64Array; rows: number }> {
    const sizes = treeLeaves(parameters).map((leaf) => leaf.size);
    const starts = sizes.map((_, leaf) => sizes.slice(0, leaf).reduce((a, b) => a + b, 0));
    const count = parameterCount(parameters);
    const end = count * (count + 1);
    this.sums = this.sums.length === end + 2 ? this.sums.fill(0) : new Float64Array(end + 2);
    const { sums } = this;
    for (const batch of batches) {
      const { tiles, leaves, rows } = this.layoutOf(parameters, batch);
      if (rows === 0) continue;
      const block = valuesOf(await this.gram([parameters, leaves], tiles));
      addBlock(
        sums,
        count,
        block,
        Int32Array.from(leaves.flatMap((leaf) => range(sizes[leaf], starts[leaf]))),
      );
      sums[end] += block[block.length - 1];
      sums[end + 1] += rows;
    }
    this.group?.sum(sums);
    return {
      gram: sums,
      slope: sums.slice(count * count, end),
      squares: sums[end],
      rows: sums[end + 1],
    };
  }

  /** Jᵀr and rᵀr, with J taken `here` and r `there`. */
  async project(here: Parameters, there: Parameters, batches: readonly Row[]): Promise<Projection> {
    const tiles = batches.flatMap((batch) => this.layoutOf(here, batch).tiles);
    const sums =
      tiles.length > 0
        ? toVector(await this.pull([here, there], tiles))
        : new Float64Array(parameterCount(here) + 1);
    this.group?.sum(sums);
    return { slope: sums.subarray(0, -1), squares: sums[sums.length - 1] };
  }

  private layoutOf(parameters: Parameters, batch: Row): Layout<Row> {
    const rows = commonLength("least squares", treeLeaves(batch));
    const key = `${treeSignature([parameters, batch])}${treeLeaves(batch).map(({ id }) => id)}`;
    const known = this.layouts.get(batch as object);
    if (known?.key === key) return known;
    const count = Math.min(rows, this.threads * Math.ceil(rows / (this.threads * TILE_ROWS)));
    const tiles = range(count).map((tile) => treeMap((x) => piecesOf(x, count)[tile], batch));
    const layout = { key, rows, tiles, leaves: this.leavesUsed(parameters, batch) };
    this.layouts.set(batch as object, layout);
    return layout;
  }

  private leavesUsed(parameters: Parameters, batch: Row): number[] {
    const row = treeMap((x) => ones(x.shape.slice(1), { dtype: x.dtype }), batch);
    const { inputs, steps, result } = trace(
      "least squares",
      (x: Parameters) => this.residual(x, row),
      [parameters],
    );
    if (!(result instanceof Tensor) || result.shape.length > 0) {
      const got = result instanceof Tensor ? `shape ${showShape(result.shape)}` : "no tensor";
      throw new TypeError(`The residual of one row must be a scalar tensor, but it gave ${got}`);
    }
    const used = new Set([result, ...steps.flatMap((step) => step.inputs)]);
    return range(inputs.length).filter((leaf) => used.has(inputs[leaf]));
  }
}

/** Adds a batch's [J r]ᵀ[J r], whose columns are the parameters at `places`, to the sums. */
function addBlock(
  sums: Float64Array,
  count: number,
  block: ArrayLike<number>,
  places: Int32Array,
): void {
  const width = places.length + 1;
  for (let i = 0; i < places.length; i++) {
    const [from, to] = [i * width, places[i] * count];
    for (let j = i; j < places.length; j++) sums[to + places[j]] += block[from + j];
    sums[count * count + places[i]] += block[from + width - 1];
  }
}
