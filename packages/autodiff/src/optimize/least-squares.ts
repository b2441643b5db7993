import { Cache } from "../core/cache.ts";
import { ones } from "../core/create.ts";
import { range, showShape } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { trace } from "../core/trace.ts";
import { treeLeaves, treeMap, treeSignature } from "../core/tree.ts";
import { graphOf } from "../graph/simplify.ts";
import { concat } from "../primitives/layout.ts";
import { plan } from "../runtime/plan.ts";
import { Program } from "../runtime/program.ts";
import type { Square } from "../runtime/square.ts";
import type { Group } from "../transforms/device.ts";
import { grad, valueAndGrad, vjp } from "../transforms/grad.ts";
import { pmap } from "../transforms/pmap.ts";
import { rowsOf } from "../transforms/shards.ts";
import { commonLength, vmap } from "../transforms/vmap.ts";
import { addProducts, FixedProducts, merged, type Run, sumOverGroup } from "./gram.ts";
import { parameterCount, toVector } from "./vector.ts";

/** One residual, from the parameters and one row of data. */
export type Residual<Parameters, Row> = (parameters: Parameters, row: Row) => Tensor;

/**
 * The Jacobian exists this many rows at a time. Tiles do not depend on the threads, so neither does
 * any sum; and all but a batch's last have one shape, so more rows need little new tracing.
 */
const TILE_ROWS = 576;
/** A longer batch gets longer tiles, up to this many times. */
const MOST_TILES = 64;
const LONGEST_TILE = 8 * TILE_ROWS;
const MOST_PROGRAMS = 32;

/** How a batch's residuals depend on the parameters. */
interface Dependence {
  /** The leaves that they depend on. */
  readonly leaves: number[];
  /** The leaves by which their slopes depend on any. */
  readonly varying: number[];
}

/** What a batch's rows have in common. */
interface Layout<Row> extends Dependence {
  /** Changes when the batch is given other tensors, or the parameters another structure. */
  readonly key: string;
  readonly rows: number;
  readonly tiles: Row[];
}

/** At some parameters: a matrix's transpose times their residuals, and the squared residuals. */
export interface Projection {
  readonly slope: Float64Array;
  readonly squares: number;
}

/** The sums over all rows that least squares needs, compiled and spread over threads and processes. */
export class LeastSquares<Parameters, Row> {
  private readonly layouts = new WeakMap<object, Layout<Row>>();
  private readonly programs = new Cache<Program>(MOST_PROGRAMS, (program) => program.drop());
  private readonly pull;
  private fixed?: { readonly key: string; readonly products: FixedProducts };

  constructor(
    private readonly residual: Residual<Parameters, Row>,
    private readonly threads: number,
    private readonly group?: Group,
  ) {
    const pull = ([here, there]: Parameters[], rows: Row): [Parameters[], Tensor] => {
      const all = (parameters: Parameters): Tensor =>
        vmap((row: Row) => residual(parameters, row))(rows);
      const values = all(there);
      return [vjp(all, here)[1](values), values.square().sum()];
    };
    this.pull = pmap(pull, { threads, reduce: "sum", inAxes: [null, "shards"] });
  }

  /**
   * Fills the upper triangle of `gram` with [J r]ᵀ[J r], which holds JᵀJ and one more column.
   * Returns Jᵀr, rᵀr and the number of rows.
   */
  linearize(
    parameters: Parameters,
    batches: readonly Row[],
    gram: Square,
  ): Projection & { rows: number } {
    const layouts = batches.map((batch) => this.layoutOf(parameters, batch));
    const runs = runsOf(treeLeaves(parameters), layouts);
    const residuals = { place: gram.size - 1, count: 1, isFixed: false };
    const key = layouts.map((layout) => layout.key).join();
    if (this.fixed?.key !== key) this.fixed = undefined;
    gram.entries().fill(0);
    for (const { tiles, leaves } of layouts) {
      const held = merged([...leaves.map((leaf) => runs[leaf]), residuals]);
      for (const tile of tiles) {
        const program = this.programFor([parameters, tile, leaves]);
        const [{ shape }] = program.plan.outputs;
        program.lend(treeLeaves([parameters, tile]), this.threads, ([{ byteOffset }]) =>
          addProducts(gram, { address: byteOffset, shape }, held, this.fixed !== undefined),
        );
      }
    }
    if (this.fixed) this.fixed.products.writeTo(gram);
    else this.fixed = { key, products: new FixedProducts(gram, runs) };

    const own = layouts.reduce((sum, layout) => sum + layout.rows, 0);
    const rows = this.group ? sumOverGroup(this.group, gram, own) : own;
    const [sums, { size }] = [gram.entries(), gram];
    const slope = new Float64Array(size - 1).map((_, i) => sums[i * size + size - 1]);
    return { slope, squares: sums[sums.length - 1], rows };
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

  /** It computes [J r], with the columns of some leaves only. */
  private programFor(args: [Parameters, Row, leaves: number[]]): Program {
    const jacobian = (parameters: Parameters, rows: Row, leaves: number[]): Tensor => {
      const perRow = vmap(valueAndGrad(this.residual), { inAxes: [null, 0] });
      const [values, gradients] = perRow(parameters, rows);
      const slopes = treeLeaves(gradients);
      const columns = [...leaves.map((leaf) => slopes[leaf]), values];
      return concat(
        columns.map((x) => x.reshape([values.size, -1]).astype("float64")),
        1,
      );
    };
    return this.programs.get(
      treeSignature(args),
      () => new Program(plan(graphOf(trace("least squares", jacobian, args)), this.threads)),
    );
  }

  private layoutOf(parameters: Parameters, batch: Row): Layout<Row> {
    const rows = commonLength("least squares", treeLeaves(batch));
    const key = `${treeSignature([parameters, batch])}${treeLeaves(batch).map(({ id }) => id)}`;
    const known = this.layouts.get(batch as object);
    if (known?.key === key) return known;
    const length = Math.min(TILE_ROWS * Math.ceil(rows / (MOST_TILES * TILE_ROWS)), LONGEST_TILE);
    const tiles: Row[] = [];
    for (let start = 0; start < rows; start += length)
      tiles.push(treeMap((x) => rowsOf(x, start, Math.min(start + length, rows)), batch));
    const layout = { key, rows, tiles, ...this.dependenceOf(parameters, batch) };
    this.layouts.set(batch as object, layout);
    return layout;
  }

  private dependenceOf(parameters: Parameters, batch: Row): Dependence {
    const row = treeMap((x) => ones(x.shape.slice(1), { dtype: x.dtype }), batch);
    const residual = (x: Parameters): Tensor => this.residual(x, row);
    const { inputs, steps, result } = trace("least squares", residual, [parameters]);
    if (!(result instanceof Tensor) || result.shape.length > 0) {
      const got = result instanceof Tensor ? `shape ${showShape(result.shape)}` : "no tensor";
      throw new TypeError(`The residual of one row must be a scalar tensor, but it gave ${got}`);
    }
    const used = new Set([result, ...steps.flatMap((step) => step.inputs)]);
    const slopes = trace("least squares", grad(residual), [parameters]);
    const varies = new Set([...slopes.inputs, ...slopes.steps.map((step) => step.output)]);
    return {
      leaves: range(inputs.length).filter((leaf) => used.has(inputs[leaf])),
      varying: range(inputs.length).filter((leaf) => varies.has(slopes.outputs[leaf])),
    };
  }
}

/** A run for each leaf. It is fixed unless some batch's slopes by it depend on the parameters. */
function runsOf(leaves: readonly Tensor[], layouts: readonly Dependence[]): Run[] {
  let end = 0;
  return leaves.map(({ size }, leaf) => {
    end += size;
    const isFixed = !layouts.some(({ varying }) => varying.includes(leaf));
    return { place: end - size, count: size, isFixed };
  });
}
