import { type Group, type Tensor, treeLeaves } from "@jumpcut/autodiff";
import { centresOf, type Partition, partition } from "../points/partition.ts";
import type { PointSet } from "../points/point-set.ts";
import { weighted } from "../residuals/cells.ts";
import { pinnBlocks } from "../residuals/pinn.ts";
import { type Block, cellSizes, type Scheme } from "../residuals/scheme.ts";
import { sparseBlocks, storedBlock } from "../residuals/sparse.ts";
import { observationRows } from "../residuals/values.ts";
import { packRows } from "../residuals/written.ts";
import type { CellRows } from "../rows/rows.ts";
import type { Assembly, Order } from "./assembly.ts";
import type { Memo } from "./labels.ts";
import type { FarCells } from "./split.ts";
import { type Template, templateOf } from "./template.ts";
import { type Cells, hasFormulas, uncutBlock } from "./uncut.ts";
import { WorkerPool } from "./worker-pool.ts";

/** About what a stored seven-point row takes in float32: on a lattice, and with its own points. */
const ROW_BYTES = { shared: 85, alone: 150 };

/** Larger bricks have fewer nodes in common, so they are used where memory is not short. */
const LARGE_BRICK = 1 << 17;

/** One rank's share of the residuals, built part by part and kept as far as memory allows. */
export class TrainingSet {
  readonly partition: Partition;
  /** The observations, which only the first rank holds. They belong to every batch. */
  readonly observed: CellRows;
  /** The same as blocks. */
  readonly common: readonly Block[];
  private readonly cache = new Map<number, readonly Block[]>();
  private freeBytes: number;
  private unchecked: number;
  /** True when the stored rows would not fit the memory. */
  private readonly isStreamed: boolean;
  private readonly memos = new Map<number, Memo>();
  private readonly templates = new Map<string, Template>();
  private readonly pool: WorkerPool;

  constructor(
    readonly scheme: Scheme,
    points: PointSet,
    readonly threads: number,
    readonly group?: Group,
  ) {
    const { equation, settings, cell } = scheme;
    const { rank = 0, size = 1 } = group ?? {};
    const sharesPoints =
      points.lattice !== undefined && (settings.batchSize ?? Infinity) >= points.count;
    const fits = storedBytes(scheme, points.count, sharesPoints) / size <= settings.cacheBytes;
    const mostPoints = fits && sharesPoints && settings.levels === 1 ? LARGE_BRICK : undefined;
    this.partition = partition(points, settings, threads * size, mostPoints);
    const { batches, partsPerBatch } = this.partition;
    this.freeBytes = settings.cacheBytes;
    this.unchecked = batches * Math.ceil(partsPerBatch / size);
    this.isStreamed = !fits && canStream(scheme);
    this.pool = new WorkerPool(scheme, threads);
    // Each batch holds all the observations, so over an epoch they must not count more.
    const observationWeight = settings.observationWeight / Math.sqrt(batches);
    const observed = observationRows(equation, { ...settings, observationWeight });
    this.observed = rank === 0 ? weighted(scheme, observed, cell) : packRows([], equation.box);
    this.common = sparseBlocks(scheme, this.observed);
  }

  /** The numbers of this rank's parts in each batch. */
  *ownParts(): Generator<number> {
    const { rank = 0, size = 1 } = this.group ?? {};
    for (let index = rank; index < this.partition.partsPerBatch; index += size) yield index;
  }

  /** The number of residuals in a batch, over all ranks. */
  rowsIn(batch: number): number {
    return this.partition.pointsIn(batch) * this.scheme.settings.levels;
  }

  /** The blocks of each of this rank's parts in a batch, in order. */
  async *partsOf(batch: number): AsyncGenerator<readonly Block[]> {
    const { scheme, partition, cache } = this;
    const first = batch * partition.partsPerBatch;
    const indices = [...this.ownParts()];
    const missing = indices.filter((index) => !cache.has(first + index));
    const assemblies = this.pool.assemble(missing.length, (at) => this.orderOf(batch, missing[at]));
    const build = async (index: number): Promise<Block[]> => {
      if (scheme.settings.method === "pinn")
        return pinnBlocks(scheme, centresOf(partition.part(batch, index)));
      const { far, stored, memo }: Assembly = (await assemblies.next()).value;
      if (memo !== undefined) this.memos.set(index, memo);
      return [
        ...far.flatMap((cells) => this.farBlocks(cells)),
        ...stored.map((rows) => storedBlock(scheme, rows)),
      ];
    };
    try {
      for (const index of indices)
        yield cache.get(first + index) ?? this.keep(first + index, await build(index));
    } finally {
      await assemblies.return(undefined);
    }
  }

  private orderOf(batch: number, index: number): Order {
    const part = this.partition.part(batch, index);
    if (!this.isStreamed) return { part };
    const isChecked = this.unchecked-- <= 0;
    return { part, streamed: { isChecked, memo: this.memos.get(index) } };
  }

  private farBlocks({ side, brick, loose }: FarCells): Block[] {
    return cellSizes(this.scheme).flatMap((size, level) => {
      const cells = level === 0 && brick ? this.withTemplate(brick) : loose;
      return cells ? [uncutBlock(this.scheme, side, cells, size)] : [];
    });
  }

  private withTemplate({ shape, ...cells }: NonNullable<FarCells["brick"]>): Cells {
    const template = this.templates.get(`${shape}`) ?? templateOf(shape);
    this.templates.set(`${shape}`, template);
    return { ...cells, centres: template.centres, template };
  }

  /**
   * Every epoch visits all the parts, so evicting one for another would gain nothing: those that
   * come first stay, and the rest are rebuilt.
   */
  private keep(key: number, blocks: readonly Block[]): readonly Block[] {
    const shared = new Set(treeLeaves([...this.templates.values()]));
    const bytes = bytesOf([...new Set(treeLeaves(blocks))].filter((leaf) => !shared.has(leaf)));
    if (bytes <= this.freeBytes) {
      this.freeBytes -= bytes;
      this.cache.set(key, blocks);
    }
    return blocks;
  }
}

function canStream({ equation, settings }: Scheme): boolean {
  const { stencil, device, preconditioner } = settings;
  return hasFormulas(equation) && !stencil && device === "cpu" && preconditioner !== "multigrid";
}

function storedBytes({ settings, dtype }: Scheme, count: number, sharesPoints: boolean): number {
  const first = sharesPoints ? ROW_BYTES.shared : ROW_BYTES.alone;
  const perPoint = first + (settings.levels - 1) * ROW_BYTES.alone;
  return count * perPoint * (dtype === "float64" ? 1.5 : 1);
}

/** A tensor's own objects take about this much, which counts where a block holds next to no data. */
const TENSOR_BYTES = 400;

function bytesOf(tensors: readonly Tensor[]): number {
  return tensors.reduce(
    (sum, { size, dtype }) => sum + TENSOR_BYTES + size * (dtype === "float64" ? 8 : 4),
    0,
  );
}
