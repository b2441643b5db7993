import { boxSize, byAxis, type Surface, surfacesOf, type Vec3 } from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";
import type { Order } from "../functions/basis.ts";

/** About how many cells refinement starts from, and the most that a flat or long box may take. */
const FIRST_CELLS = {
  1: { usual: 256, loose: 32, most: 512 },
  3: { usual: 48, loose: 24, most: 128 },
};
/** A tolerance from which the usual first cells are more than is needed. */
const LOOSE = 4e-3;

/** Near cubes, but at least two along each axis, so that all are refined. */
export function firstCells(model: Model, tolerance: number, order: Order): Vec3 {
  const { box, dimension } = model;
  const lengths = boxSize(box);
  const shortest = Math.min(...lengths.slice(0, dimension));
  const { usual, loose, most } = FIRST_CELLS[order];
  const enough = tolerance < LOOSE ? usual : loose;
  for (let spacing = Math.max(...lengths); ; spacing /= 2) {
    const cells = byAxis((axis) => (axis < dimension ? Math.max(2, lengths[axis] / spacing) : 1));
    const [x, y, z] = cells.map((count) => nearest(count, 1));
    if (x * y * z < (spacing > 1.5 * shortest ? most : enough)) continue;
    return byAxis((axis) => (axis < dimension ? aligned(model, axis, cells[axis]) : 1));
  }
}

/** The number nearest to `count` that is `odd` times a power of 2. */
function nearest(count: number, odd: number): number {
  return odd * 2 ** Math.max(0, Math.round(Math.log2(count / odd)));
}

/**
 * Whether an axis has closed walls, though another has an open one. The larger cells out there must
 * still fit between those walls, so their count must be a power of 2.
 */
function isConfined({ walls }: Model, axis: number): boolean {
  const isOpen = walls.map((wall) => wall?.kind === "open");
  return isOpen.includes(true) && !isOpen[2 * axis] && !isOpen[2 * axis + 1];
}

/** A face counts as met by the cells if so many halvings bring them to it. */
const HALVINGS = 5;

/**
 * About `count` cells along an axis, such that halving them meets as many flat faces as it can. An
 * edge that lies on the cells' own edges errs less, and alike on every grid, and round numbers allow it.
 */
function aligned(model: Model, axis: number, count: number): number {
  const { box, regions } = model;
  const surfaces = new Set<Surface>();
  for (const { body } of regions) surfacesOf(body, surfaces);
  const places = [...new Set([...surfaces].flatMap((surface) => facesAcross(surface, axis)))]
    .map((x) => (x - box.min[axis]) / (box.max[axis] - box.min[axis]))
    .filter((share) => share > 0 && share < 1);
  const met = (cells: number): number =>
    places.filter((share) => Math.abs(((share * cells * 2 ** HALVINGS + 0.5) % 1) - 0.5) < 1e-4)
      .length;
  return (isConfined(model, axis) ? [1] : [1, 3, 5, 7, 9])
    .map((odd) => nearest(count, odd))
    .filter((cells) => cells < 1.5 * count)
    .reduce((best, cells) => (met(cells) > met(best) ? cells : best));
}

/** A mesh with more is a scan or a fine surface, whose few flat faces matter little. */
const MOST_TRIANGLES = 20_000;

/** The coordinates of a surface's faces that are normal to an axis. */
function facesAcross(surface: Surface, axis: number): number[] {
  if (surface.kind === "curved") return [];
  if (surface.kind === "plane") {
    return Math.abs(surface.normal[axis]) === 1 ? [surface.offset * surface.normal[axis]] : [];
  }
  const { corners } = surface.solid.tree;
  const places: number[] = [];
  for (let at = axis; corners.length <= 9 * MOST_TRIANGLES && at < corners.length; at += 9) {
    if (corners[at] === corners[at + 3] && corners[at] === corners[at + 6])
      places.push(corners[at]);
  }
  return places;
}

/** Near cubes, with `resolution` nodes along the longest side, but a short side is refined too. */
export function uniformCells(model: Model, resolution: number): Vec3 {
  const lengths = boxSize(model.box);
  return byAxis((axis) => {
    if (axis >= model.dimension) return 1;
    const share = Math.max(lengths[axis] / Math.max(...lengths), 1 / 4);
    const count = Math.max(2, Math.round((resolution - 1) * share));
    return isConfined(model, axis) ? nearest(count, 1) : count;
  });
}
