import { type Tensor, tensor, treeLeaves } from "@jumpcut/autodiff";
import { byAxis } from "@jumpcut/geometry/internal";
import { type Brick, centresAt, type Part } from "../points/partition.ts";
import { indicesOf, SIDES, type Side } from "../problem/sides.ts";
import { looseRows, weighted } from "../residuals/cells.ts";
import { joinRows } from "../residuals/join.ts";
import { type Block, cellSizes, type Scheme } from "../residuals/scheme.ts";
import { sparseBlocks } from "../residuals/sparse.ts";
import { valueRows } from "../residuals/values.ts";
import { latticeRows } from "../rows/assemble.ts";
import { coordinate } from "../rows/lattice.ts";
import type { CellRows } from "../rows/rows.ts";
import { labelBrick, labelCells, labelPlainBrick, NEAR, ON_WALL } from "./labels.ts";
import { type Template, templateOf } from "./template.ts";
import { type Cells, uncutBlock } from "./uncut.ts";

/**
 * A cell alone takes seven evaluations, and one in a brick under two. So a side with a smaller
 * share of a brick than this is cheaper cell by cell than as the whole brick with a mask.
 */
const LEAST_SHARE = 1 / 5;

/** Builds blocks in which only the cells on walls and near the interface have stored coefficients. */
export class Splitter {
  private readonly templates = new Map<string, Template>();
  /** The side of each brick that the interface is known to miss, by its first node. */
  private readonly plainBricks = new Map<string, number>();

  constructor(private readonly scheme: Scheme) {}

  /** `isNew` has the far cells' data checked, which a kernel cannot do. */
  blocksOf(part: Part, isNew: boolean): Block[] {
    const labels = this.labelsOf(part);
    const far = SIDES.flatMap((side, label) => {
      const cells = indicesOf(labels, label);
      if (cells.length === 0) return [];
      if (isNew) this.check(side, centresAt(part, cells));
      const sizes = cellSizes(this.scheme);
      const fillsBrick = "block" in part && cells.length >= LEAST_SHARE * labels.length;
      const whole = fillsBrick ? this.brickCells(part, cells, labels.length) : undefined;
      const apart = whole && sizes.length === 1 ? whole : looseCells(centresAt(part, cells));
      return sizes.map((size, level) =>
        uncutBlock(this.scheme, side, (level === 0 && whole) || apart, size),
      );
    });
    return [...far, ...sparseBlocks(this.scheme, this.storedRows(part, labels))];
  }

  private labelsOf(part: Part): Uint8Array {
    const { equation, cell } = this.scheme;
    if (!("block" in part)) return labelCells(equation, part.centres, cell);
    const key = `${part.block.start}`;
    const side = this.plainBricks.get(key);
    if (side !== undefined) return labelPlainBrick(side, part);
    const { labels, only } = labelBrick(equation.levelSet, part);
    if (only !== undefined) this.plainBricks.set(key, only);
    return labels;
  }

  private check(side: Side, points: Float64Array): void {
    const { mu, k, f } = this.scheme.equation[side];
    for (const data of [mu, k, f]) if (data.constant === undefined) data.values(points);
  }

  private brickCells({ lattice, block }: Brick, cells: Int32Array, count: number): Cells {
    const key = `${block.shape}`;
    const template = this.templates.get(key) ?? templateOf(block.shape);
    this.templates.set(key, template);
    return {
      origin: tensor(byAxis((axis) => coordinate(lattice, axis, block.start[axis]))),
      spacing: tensor(this.scheme.cell),
      centres: template.centres,
      template,
      mask: cells.length < count ? maskOf(count, cells) : undefined,
    };
  }

  private storedRows(part: Part, labels: Uint8Array): CellRows {
    const { scheme } = this;
    const { equation, settings } = scheme;
    const { bias, extrapolation } = settings;
    const [nodes, walls] = [indicesOf(labels, NEAR), centresAt(part, indicesOf(labels, ON_WALL))];
    const onWalls = weighted(
      scheme,
      valueRows(equation, walls, equation.boundary.values(walls)),
      scheme.cell,
    );
    const levels = cellSizes(scheme).flatMap((size, level) => {
      if (nodes.length === 0) return [onWalls];
      if (level > 0 || !("block" in part))
        return [onWalls, looseRows(scheme, centresAt(part, nodes), size)];
      const options = { block: part.block, nodes, bias, extrapolation };
      return [onWalls, weighted(scheme, latticeRows(equation, part.lattice, options), size)];
    });
    return joinRows(levels);
  }

  /** Tensors that many blocks have in common, and that cost a cached block nothing. */
  isShared(leaf: Tensor): boolean {
    return [...this.templates.values()].some((template) => treeLeaves(template).includes(leaf));
  }
}

/** Pads the list to one of a few lengths, since each length is traced anew. */
function looseCells(points: Float64Array): Cells {
  const count = points.length / 3;
  const grain = 2 ** Math.max(6, Math.floor(Math.log2(count)) - 4);
  const length = grain * Math.ceil(count / grain);
  const padded = new Float64Array(3 * length);
  padded.set(points);
  for (let cell = count; cell < length; cell++) padded.copyWithin(3 * cell, 0, 3);
  return {
    origin: tensor([0, 0, 0]),
    spacing: tensor([1, 1, 1]),
    centres: tensor(padded, { shape: [length, 3] }),
    mask: tensor(new Float32Array(length).fill(1, 0, count)),
  };
}

function maskOf(length: number, cells: Int32Array): Tensor {
  const mask = new Float32Array(length);
  for (let i = 0; i < cells.length; i++) mask[cells[i]] = 1;
  return tensor(mask);
}
