import {
  type Body,
  type Box,
  boxCentre,
  boxSize,
  type Curved,
  type Faceted,
  isInSolid,
  longestSide,
  type Surface,
} from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";
import type { Order } from "../functions/basis.ts";
import { append } from "../lists.ts";
import type { Lattice } from "../mesh/frame.ts";
import { type Filler, MIXED, Octree } from "../mesh/octree.ts";
import { type CutCell, cutCell, planeIn } from "./cut-cell.ts";
import { cornerLevels, rangeOf, samplePoints } from "./levels.ts";
import { type Layout, type Medium, mediaOf, restrict, surfacesIn } from "./media.ts";
import { simplicesOf } from "./simplices.ts";
import { isSheet, planesOf, type Shard, shardsIn } from "./triangles.ts";

/** Faces nearer than these shares of their size coincide. A mesh file has about seven digits. */
const COINCIDENT = { meshes: 1e-6, formulas: 1e-11 };
/** In cells: thinner slivers would cost the matrix its digits, and a wider slack the shape. */
const SLACK = { least: 1e-8, most: 1e-2 };

/** A level set with no bounds is sampled in cells of no more than this share of the domain. */
const SAMPLED = 1 / 15;

/** How much of a mesh one cell follows exactly. */
interface Detail {
  /** A cell with more triangles is taken to have more planes too. */
  readonly shards: number;
  /** Planes: of a smooth sheet, for which a level set can stand, and of anything else. */
  readonly ofSheet: number;
  readonly ofEdge: number;
  /** Triangles whose mean normal is shorter than this are too rough for a level set. */
  readonly flatness: number;
}

const SCAN_TRIANGLES = 100_000;

/** A scan is rough at every size, with no edge worth its cost. */
export function isScan({ solid }: Faceted): boolean {
  return solid.tree.corners.length > 9 * SCAN_TRIANGLES;
}

export function detailOf(mesh: Faceted): Detail {
  return isScan(mesh)
    ? { shards: 24, ofSheet: 6, ofEdge: 12, flatness: 0.2 }
    : { shards: 400, ofSheet: 32, ofEdge: 128, flatness: 0.75 };
}

/** A model's regions on an octree: what fills each cell, and the pieces of those that are cut. */
export class Geometry implements Filler {
  readonly media: readonly Medium[];
  readonly layout: Layout;
  readonly curved: readonly Curved[];
  readonly tree: Octree;
  /** Of the mixed cells, with only the surfaces that may pass through. */
  readonly layouts = new Map<number, Layout>();
  readonly cuts = new Map<number, CutCell>();
  /** Whether facets take the normals and areas of the curved surfaces that they stand for. */
  isLanded = true;
  private readonly flats: readonly Surface[];
  private readonly coincident: number;

  constructor(
    readonly model: Model,
    readonly lattice: Lattice,
    readonly order: Order,
    /** What fills the cells, where the regions' bodies do not say. It leaves no leaf mixed. */
    fill?: Filler["fill"],
  ) {
    ({ media: this.media, layout: this.layout } = mediaOf(model));
    const surfaces = [...surfacesIn(this.layout)];
    this.curved = surfaces.filter((surface) => surface.kind === "curved");
    this.flats = surfaces.filter((surface) => surface.kind !== "curved");
    const reach = ({ min, max }: Box): number => Math.max(...[...min, ...max].map(Math.abs));
    const meshes = this.flats.flatMap((surface) =>
      surface.kind === "faceted" ? [surface.solid.bounds] : [],
    );
    this.coincident = Math.max(
      COINCIDENT.formulas * reach(model.box),
      ...meshes.map(
        (box) => COINCIDENT.meshes * Math.min(reach(box) + longestSide(box), 30 * longestSide(box)),
      ),
    );
    this.tree = new Octree(
      lattice.frame,
      fill ? { fill, isVoid: (own) => this.isVoid(own) } : this,
    );
  }

  isVoid(medium: number): boolean {
    return this.media[medium].zone === undefined;
  }

  fill(tree: Octree, cell: number): number {
    const above = this.layouts.get(tree.parent.data[cell]) ?? this.layout;
    const isSmall = tree.sizeOf(cell) < SAMPLED * longestSide(this.model.box);
    const layout = this.layoutIn(tree.boxOf(cell), above, isSmall);
    if (layout.length === 1) return layout[0].medium;
    this.layouts.set(cell, layout);
    return MIXED;
  }

  /** A layout less the surfaces that stay out of a box. Samples count as proof only if trusted. */
  layoutIn(box: Box, layout: Layout, trustsSamples = false): Layout {
    const slack = this.slackIn(box);
    const sides = new Map<Surface, Body>();
    return restrict(layout, (surface) => {
      const side = sides.get(surface) ?? sideOf(surface, box, slack, trustsSamples);
      sides.set(surface, side);
      return side;
    });
  }

  /** Whether a plane or a mesh passes through a cell, or along one of its faces. */
  hasFlatsAt(cell: number): boolean {
    const box = this.tree.boxOf(cell, 4 * SLACK.most);
    const slack = this.slackIn(box);
    return this.flats.some((surface) => sideOf(surface, box, slack, false) === surface);
  }

  slackIn(box: Box): number {
    const [x, y, z] = boxSize(box);
    const slack = this.coincident / Math.min(x, y, z || x);
    return Math.min(Math.max(slack, SLACK.least), SLACK.most);
  }

  /** The mixed cells that are yet to be cut, in batches. */
  *uncutAmong(leaves: Int32Array): Generator<number[]> {
    const isUncut = (cell: number): boolean =>
      this.tree.medium.data[cell] === MIXED && !this.cuts.has(cell);
    const cells = leaves.filter(isUncut);
    for (let start = 0; start < cells.length; start += BATCH)
      yield Array.from(cells.subarray(start, start + BATCH));
  }

  /** Adds some mixed cells to `cuts`. Level sets are evaluated for all at once. */
  cut(cells: readonly number[]): void {
    const { tree, curved } = this;
    const listed = this.order === 3 ? this.model.dimension : undefined;
    const users = new Map<Curved | Faceted, number[]>();
    const jobs = cells.map((cell, job) => {
      const [box, layout] = [tree.boxOf(cell), this.layouts.get(cell) as Layout];
      const slack = this.slackIn(box);
      const shards = new Map<Surface, Shard[]>();
      for (const surface of surfacesIn(layout)) {
        if (surface.kind === "plane") continue;
        const followed = surface.kind === "faceted" && shardsToFollow(surface, box, slack);
        if (followed) shards.set(surface, followed);
        else append(users, surface, job);
      }
      const index = tree.index.data;
      const parity = (index[3 * cell] + index[3 * cell + 1] + index[3 * cell + 2]) & 1;
      const simplices = simplicesOf(this.model.dimension, parity);
      const levels = new Map<Surface, Float64Array>();
      return { box, curved, listed, layout, slack, shards, simplices, levels };
    });
    for (const [surface, indices] of users) {
      const own = indices.map((job) => cells[job]);
      const levels = cornerLevels(surface, tree, own);
      indices.forEach((job, i) => {
        const corners = levels.subarray(8 * i, 8 * i + 8);
        const [low, high] = rangeOf(corners);
        if (low < 0 && high > 0) jobs[job].levels.set(surface, corners);
        else jobs[job].layout = restrict(jobs[job].layout, (s) => (s === surface ? low < 0 : s));
      });
    }
    for (const [job, cell] of cells.entries()) this.cuts.set(cell, cutCell(jobs[job]));
  }
}

const BATCH = 512;

/** Whether a box is inside a surface, or the surface itself if it may pass through. */
function sideOf(surface: Surface, box: Box, slack: number, trustsSamples: boolean): Body {
  if (surface.kind === "faceted") {
    if (shardsIn(surface, box, slack, 1).length > 0) return surface;
    return isInSolid(surface.solid, boxCentre(box));
  }
  if (surface.kind === "plane") {
    const { a, b, c, d } = planeIn(box, surface);
    const middle = d + (a + b + c) / 2;
    const reach = (Math.abs(a) + Math.abs(b) + Math.abs(c)) / 2;
    return Math.abs(middle) < reach - slack ? surface : middle < 0;
  }
  if (surface.bounds) {
    const [low, high] = surface.bounds(box);
    return low < 0 && high > 0 ? surface : low < 0;
  }
  if (!trustsSamples) return surface;
  const [low, high] = rangeOf(surface.levelSet.values(samplePoints([box])));
  const margin = (high - low) / 2;
  return low - margin < 0 && high + margin > 0 ? surface : low < 0;
}

/** A mesh's triangles in a cell, unless they are so many that its distance must stand for them. */
function shardsToFollow(mesh: Faceted, box: Box, slack: number): Shard[] | undefined {
  const most = detailOf(mesh);
  const shards = shardsIn(mesh, box, slack, most.shards);
  if (shards.length >= most.shards) return undefined;
  const planes = planesOf(shards, slack, most.ofEdge + 1).length;
  if (planes <= most.ofSheet) return shards;
  return planes <= most.ofEdge && !isSheet(shards, FLAT) ? shards : undefined;
}

/** A sheet that bends less than this within a cell has no edge to keep. */
const FLAT = 0.97;
