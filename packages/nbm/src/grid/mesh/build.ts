import { isMaterial } from "../../problem/model.ts";
import { type CutCell, firstPatch, mediumOf, PATCH, PIECE_SIZE } from "../cutting/cut-cell.ts";
import type { Geometry } from "../cutting/geometry.ts";
import { SHAPE_SIZE, WHOLE_CELL } from "../cutting/moments.ts";
import { overlap, type Polygon, reversed } from "../cutting/polygons.ts";
import { CUBE } from "../cutting/polyhedra.ts";
import { List } from "../lists.ts";
import type { Cover } from "./cover.ts";
import { FacetWriter } from "./facets.ts";
import { type Mesh, WRAPS } from "./mesh.ts";
import { MIXED, type Octree } from "./octree.ts";

/** The elements of a cover, their links, and their facets. */
export function buildMesh(geometry: Geometry, cover: Cover): Mesh {
  return new MeshBuilder(geometry, cover).build();
}

/** A part of a cell's face, with what lies behind it. A void has no element, but −1. */
interface Side {
  readonly element: number;
  readonly medium: number;
  readonly polygon: Polygon;
}

class MeshBuilder {
  private readonly tree: Octree;
  private readonly leaves: Int32Array;
  private readonly cells: List<Int32Array>;
  private readonly media: List<Int32Array>;
  private readonly shapeAt: List<Int32Array>;
  private readonly shapes = new List(Float64Array);
  private readonly links: List<Int32Array>;
  private readonly axes: List<Uint8Array>;
  private readonly firsts: Int32Array;
  /** The medium that fills each cell, or `MIXED` for one that has several pieces. */
  private readonly fills: Int32Array;
  private readonly facets = new FacetWriter();
  /** The element of each floating conductor, by its medium. */
  private readonly conductors = new Map<number, number>();
  /** Three numbers for each step in a curved surface: an element there, the cell across, and the face. */
  private readonly steps: number[] = [];
  private held = new Uint8Array(0);
  /** The six neighbours of the cell that is being visited at each level: no finer than it, or −1. */
  private readonly beside = new Int32Array(6 * 32).fill(-1);

  constructor(
    private readonly geometry: Geometry,
    private readonly cover: Cover,
  ) {
    this.tree = cover.tree;
    this.leaves = cover.leaves();
    const room = 1.25 * this.leaves.length + 16;
    this.cells = new List(Int32Array, room);
    this.media = new List(Int32Array, room);
    this.shapeAt = new List(Int32Array, room);
    this.links = new List(Int32Array, 7 * room);
    this.axes = new List(Uint8Array, 4 * room);
    this.firsts = new Int32Array(this.tree.count).fill(-1);
    this.fills = this.tree.medium.view().slice();
  }

  build(): Mesh {
    const { geometry, cover, leaves, firsts } = this;
    for (const batch of geometry.uncutAmong(leaves)) geometry.cut(batch);
    for (const value of WHOLE_CELL) this.shapes.push(value);
    for (let i = 0; i < leaves.length; i++) this.addElements(leaves[i]);
    const count = this.cells.length;
    geometry.media.forEach(({ region }, medium) => {
      const own = geometry.model.regions[region];
      if (isMaterial(own) || own.surface.kind !== "total") return;
      this.conductors.set(medium, this.cells.length);
      this.addElement(-1, medium, 0);
    });
    this.held = new Uint8Array(this.cells.length);
    this.visit(0);
    this.joinCrumbs();
    return {
      ...{ geometry, cover, count, firsts, held: this.held, facets: this.facets.finish() },
      ...{ cells: this.cells.view(), media: this.media.view() },
      ...{ shapeAt: this.shapeAt.view(), shapes: this.shapes.view() },
      ...{ links: this.links.view(), axes: this.axes.view() },
    };
  }

  private addElement(cell: number, medium: number, shapeAt: number): void {
    if (cell >= 0 && this.firsts[cell] < 0) this.firsts[cell] = this.cells.length;
    this.cells.push(cell);
    this.media.push(medium);
    this.shapeAt.push(shapeAt);
  }

  private addElements(cell: number): void {
    const { geometry, fills } = this;
    const cut = fills[cell] === MIXED ? (geometry.cuts.get(cell) as CutCell) : undefined;
    if (cut?.[0] === 1) fills[cell] = cut[1];
    if (!cut || cut[0] === 1) {
      if (!geometry.isVoid(fills[cell])) this.addElement(cell, fills[cell], 0);
      return;
    }
    for (let at = 1; at < 1 + cut[0] * PIECE_SIZE; at += PIECE_SIZE) {
      if (geometry.isVoid(cut[at])) continue;
      const shape = this.shapes.extend(SHAPE_SIZE);
      for (let i = 0; i < SHAPE_SIZE; i++) this.shapes.data[shape + i] = cut[at + 1 + i];
      this.addElement(cell, cut[at], shape);
    }
  }

  private visit(cell: number): void {
    const { tree, cover, beside } = this;
    const level = tree.level.data[cell];
    if (!cover.isSplit(cell)) {
      if (this.fills[cell] >= MIXED) this.connect(cell, level);
      return;
    }
    const first = tree.child.data[cell];
    for (let offset = 0; offset < tree.levels.children[level]; offset++) {
      for (let face = 0; face < 6; face++) {
        const stride = tree.levels.strides[3 * level + (face >> 1)];
        const isInwards = stride > 0 && (offset & stride ? 1 : 0) !== (face & 1);
        const other = isInwards ? cell : beside[6 * level + face];
        const descends = other >= 0 && cover.isSplit(other);
        beside[6 * level + 6 + face] = descends
          ? tree.child.data[other] + (offset ^ stride)
          : other;
      }
      this.visit(first + offset);
    }
  }

  /** Each face is handled once, by its finer side, or by the lower of equals. */
  private connect(cell: number, level: number): void {
    const { tree, cover } = this;
    const { counts, frame, dimension } = tree.levels;
    if (this.fills[cell] === MIXED) this.addInnerFacets(cell);
    for (let face = 0; face < 2 * dimension; face++) {
      const axis = face >> 1;
      const last = counts[3 * level + axis] - 1;
      const isWall = tree.index.data[3 * cell + axis] === (face & 1) * last;
      let other = this.beside[6 * level + face];
      if (isWall) {
        this.addWall(cell, face);
        if (!frame.periodic[axis]) continue;
        const index = tree.index.data.slice(3 * cell, 3 * cell + 3);
        index[axis] = last - index[axis];
        other = cover.find(level, index[0], index[1], index[2]);
      }
      if (cover.isSplit(other) || (tree.level.data[other] === level && !(face & 1))) continue;
      const fill = this.fills[cell];
      if (fill === MIXED || fill !== this.fills[other]) this.meet(cell, face, other, isWall);
      else if (this.firsts[cell] >= 0)
        this.link(this.firsts[cell], this.firsts[other], face, isWall);
    }
  }

  private link(element: number, other: number, face: number, wraps: boolean): void {
    this.links.push(face & 1 ? element : other);
    this.links.push(face & 1 ? other : element);
    this.axes.push((face >> 1) + (wraps ? WRAPS : 0));
  }

  /** Joins what is on a cell's face to what lies across it, in a cell that may be larger. */
  private meet(cell: number, face: number, other: number, wraps: boolean): void {
    const own = this.sidesOn(cell, face);
    const others = this.sidesOn(other, face ^ 1);
    // A face that one medium fills needs no clipping, however many polygons it has.
    const isOtherWhole = others.every(
      ({ element, medium }) => element === others[0].element && medium === others[0].medium,
    );
    if (isOtherWhole) others.length = Math.min(others.length, 1);
    const slack = isOtherWhole ? 0 : 2 * this.geometry.slackIn(this.tree.boxOf(cell));
    const linked: number[] = [];
    for (const far of others) {
      const covering = isOtherWhole ? undefined : this.moved(far.polygon, other, cell, face);
      for (const near of own) {
        if (near.element < 0 && far.element < 0) continue;
        const pair = near.element * this.cells.length + far.element;
        if (near.medium === far.medium && linked.includes(pair)) continue;
        let polygon: Polygon | undefined = near.polygon;
        if (covering) polygon = overlap(polygon, covering, slack);
        if (!polygon) continue;
        if (near.medium === far.medium) {
          this.link(near.element, far.element, face, wraps);
          linked.push(pair);
          continue;
        }
        const surface = wraps ? -1 : this.stepOf(cell, other, near.medium, far.medium);
        if (surface >= 0 && far.element < 0) this.steps.push(near.element, other, face);
        if (surface >= 0 && near.element < 0) this.steps.push(far.element, cell, face ^ 1);
        if (near.element >= 0) {
          this.addFacet(near, far, polygon, wraps ? face : -1, surface);
        } else {
          const turned = reversed(this.moved(polygon, cell, other, face ^ 1));
          this.addFacet(far, near, turned, wraps ? face ^ 1 : -1, opposite(surface));
        }
      }
    }
  }

  /** A step beside a void may cut a crumb off a material, and nothing would fix its level. */
  private joinCrumbs(): void {
    const { steps, cells, media } = this;
    const isLinked = new Uint8Array(cells.length);
    for (let at = 0; steps.length > 0 && at < this.links.length; at++)
      isLinked[this.links.data[at]] = 1;
    for (let at = 0; at < steps.length; at += 3) {
      const [crumb, cell, face] = steps.slice(at, at + 3);
      for (let own = this.firsts[cell]; !isLinked[crumb] && cells.data[own] === cell; own++) {
        if (media.data[own] !== media.data[crumb]) continue;
        this.link(crumb, own, face, false);
        isLinked[crumb] = 1;
      }
    }
  }

  /** Cells of two sizes place a curved surface differently. This is the one whose step lies between them. */
  private stepOf(cell: number, other: number, inner: number, outer: number): number {
    const { geometry, tree } = this;
    if (tree.level.data[cell] === tree.level.data[other]) return -1;
    for (const own of [cell, other]) {
      const cut = geometry.cuts.get(own);
      for (let at = cut ? firstPatch(cut) : 0; cut && at < cut.length; at = cut[at + PATCH.next]) {
        const surface = cut[at + PATCH.surface];
        if (surface < 0) continue;
        const [below, above] = [mediumOf(cut, cut[at]), mediumOf(cut, cut[at + PATCH.across])];
        if (below + above !== inner + outer || (below !== inner && below !== outer)) continue;
        if (geometry.hasFlatsAt(cell)) return -1;
        return below === inner ? surface : opposite(surface);
      }
    }
    return -1;
  }

  /** A polygon in the coordinates of another cell, on whose face it lies. */
  private moved(polygon: Polygon, from: number, to: number, face: number): Polygon {
    const { tree } = this;
    const moved = polygon.slice();
    for (let axis = 0; axis < tree.levels.dimension; axis++) {
      const ratio = tree.ratio(from, to, axis);
      const shift = tree.shift(from, to, axis);
      for (let at = axis; at < moved.length; at += 3) {
        moved[at] = axis === face >> 1 ? face & 1 : shift + ratio * moved[at];
      }
    }
    return moved;
  }

  private addWall(cell: number, face: number): void {
    const { model, media } = this.geometry;
    const isHeld = model.walls[face]?.kind === "value" && this.fills[cell] !== MIXED;
    for (const { element, medium, polygon } of this.sidesOn(cell, face)) {
      if (!media[medium].zone) continue;
      // The nodes of a cut cell may lie in another medium, so there the value is held weakly.
      if (isHeld) this.held[element] |= 1 << face;
      this.facets.add(element, -1, -1 - face, -1, polygon);
    }
  }

  private addInnerFacets(cell: number): void {
    const cut = this.geometry.cuts.get(cell) as CutCell;
    for (let at = firstPatch(cut); at < cut.length; at = cut[at + PATCH.next]) {
      if (cut[at + PATCH.across] < 0) continue;
      const polygon = polygonAt(cut, at);
      const near = this.sideOf(cell, cut, cut[at], polygon);
      const far = this.sideOf(cell, cut, cut[at + PATCH.across], polygon);
      // The lower element is the inner one, so that two pieces have one facet between them.
      const isInner = near.element >= 0 && (far.element < 0 || near.element < far.element);
      const surface = cut[at + PATCH.surface];
      if (isInner) this.addFacet(near, far, polygon, -1, surface);
      else if (far.element >= 0) this.addFacet(far, near, reversed(polygon), -1, opposite(surface));
    }
  }

  private addFacet(
    inner: Side,
    outer: Side,
    polygon: Polygon,
    wraps: number,
    surface: number,
  ): void {
    const element = this.conductors.get(outer.medium) ?? outer.element;
    this.facets.add(inner.element, element, outer.medium, wraps, polygon, surface);
  }

  private sidesOn(cell: number, face: number): Side[] {
    const medium = this.fills[cell];
    if (medium !== MIXED)
      return [{ element: this.firsts[cell], medium, polygon: CUBE[face].polygon }];
    const cut = this.geometry.cuts.get(cell) as CutCell;
    const sides: Side[] = [];
    for (let at = firstPatch(cut); at < cut.length; at = cut[at + PATCH.next]) {
      if (cut[at + PATCH.across] === -1 - face)
        sides.push(this.sideOf(cell, cut, cut[at], polygonAt(cut, at)));
    }
    return sides;
  }

  private sideOf(cell: number, cut: CutCell, piece: number, polygon: Polygon): Side {
    const medium = mediumOf(cut, piece);
    if (this.geometry.isVoid(medium)) return { element: -1, medium, polygon };
    let element = this.firsts[cell];
    for (let before = 0; before < piece; before++) {
      if (!this.geometry.isVoid(mediumOf(cut, before))) element++;
    }
    return { element, medium, polygon };
  }
}

/** The same curved surface, as the piece across a patch names it. */
function opposite(surface: number): number {
  return surface < 0 ? surface : surface ^ 1;
}

function polygonAt(cut: CutCell, patch: number): Polygon {
  const polygon: Polygon = [];
  for (let at = patch + PATCH.polygon; at < cut[patch + PATCH.next]; at++) polygon.push(cut[at]);
  return polygon;
}
