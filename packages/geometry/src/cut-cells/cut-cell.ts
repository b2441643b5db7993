import type { Vec3 } from "../box.ts";
import { sortBySide, TETRAHEDRA } from "./tetrahedra.ts";

/** The part of a cell on one side. Centroids are offsets from the cell's centre; 0 if empty. */
export interface CellPart {
  volume: number;
  readonly centroid: Float64Array;
  /** In the order −x, +x, −y, +y, −z, +z. */
  readonly faceAreas: Float64Array;
  /** Three numbers for each face. */
  readonly faceCentroids: Float64Array;
}

/** A cell cut by the interface. Make one with `emptyCutCell`, and fill it again and again. */
export interface CutCell {
  readonly inside: CellPart;
  readonly outside: CellPart;
  readonly interface: { area: number; readonly centroid: Float64Array };
}

export function emptyCutCell(): CutCell {
  const part = (): CellPart => ({
    volume: 0,
    centroid: new Float64Array(3),
    faceAreas: new Float64Array(6),
    faceCentroids: new Float64Array(18),
  });
  return { inside: part(), outside: part(), interface: { area: 0, centroid: new Float64Array(3) } };
}

// Scratch space. Points 0–7 are the corners, and 8–11 the crossings on the simplex at hand.
const xs = new Float64Array(12);
const ys = new Float64Array(12);
const zs = new Float64Array(12);
const sorted = new Uint8Array(4);

/**
 * Measures a cell with φ linear on each of five tetrahedra (Min and Gibou, 2007), which is exact for
 * planes. `phi[c]` is φ at corner (c & 1, (c >> 1) & 1, c >> 2); a zero counts as outside. Pass
 * `mirrored` for every other cell of a lattice, and neighbours agree on the faces that they share.
 * Nothing is allocated: the result overwrites `cell`.
 */
export function cutCell(
  phi: ArrayLike<number>,
  size: Vec3,
  cell: CutCell,
  mirrored = false,
): CutCell {
  for (let corner = 0; corner < 8; corner++) {
    xs[corner] = ((corner & 1) - 0.5) * size[0];
    ys[corner] = (((corner >> 1) & 1) - 0.5) * size[1];
    zs[corner] = ((corner >> 2) - 0.5) * size[2];
  }
  clear(cell.inside);
  clear(cell.outside);
  cell.interface.area = 0;
  cell.interface.centroid.fill(0);

  const mirror = mirrored ? 1 : 0;
  for (let tetrahedron = 0; tetrahedron < 5; tetrahedron++) {
    cutTetrahedron(phi, sortBySide(phi, tetrahedron, mirror, sorted), cell);
  }
  // Each corner that a tetrahedron cuts off holds half of the three faces that meet there.
  for (let tetrahedron = 0; tetrahedron < 4; tetrahedron++) {
    const apex = TETRAHEDRA[4 * tetrahedron] ^ mirror;
    cutFace(phi, apex, apex ^ 2, apex ^ 4, apex & 1, cell);
    cutFace(phi, apex, apex ^ 1, apex ^ 4, 2 + ((apex >> 1) & 1), cell);
    cutFace(phi, apex, apex ^ 1, apex ^ 2, 4 + (apex >> 2), cell);
  }

  momentsToCentroids(cell.inside);
  momentsToCentroids(cell.outside);
  divide(cell.interface.centroid, 0, cell.interface.area);
  return cell;
}

function cutTetrahedron(phi: ArrayLike<number>, insideCount: number, cell: CutCell): void {
  const a = sorted[0];
  const b = sorted[1];
  const c = sorted[2];
  const d = sorted[3];
  if (insideCount === 0) addTetrahedron(cell.outside, a, b, c, d);
  else if (insideCount === 4) addTetrahedron(cell.inside, a, b, c, d);
  else if (insideCount === 1) cutTip(phi, a, b, c, d, cell);
  else if (insideCount === 3) cutTip(phi, d, a, b, c, cell);
  else {
    cross(phi, a, c, 8);
    cross(phi, a, d, 9);
    cross(phi, b, c, 10);
    cross(phi, b, d, 11);
    addPrism(cell.inside, a, 8, 9, b, 10, 11);
    addPrism(cell.outside, c, 8, 10, d, 9, 11);
    cell.interface.area += addTriangle(cell.interface.centroid, 0, 8, 9, 11);
    cell.interface.area += addTriangle(cell.interface.centroid, 0, 8, 11, 10);
  }
}

/** A tetrahedron whose corner `tip` is alone on its side. */
function cutTip(
  phi: ArrayLike<number>,
  tip: number,
  a: number,
  b: number,
  c: number,
  cell: CutCell,
): void {
  cross(phi, tip, a, 8);
  cross(phi, tip, b, 9);
  cross(phi, tip, c, 10);
  addTetrahedron(phi[tip] < 0 ? cell.inside : cell.outside, tip, 8, 9, 10);
  addPrism(phi[tip] < 0 ? cell.outside : cell.inside, a, b, c, 8, 9, 10);
  cell.interface.area += addTriangle(cell.interface.centroid, 0, 8, 9, 10);
}

/** Shares the triangle abc of a face between the sides. */
function cutFace(
  phi: ArrayLike<number>,
  a: number,
  b: number,
  c: number,
  face: number,
  cell: CutCell,
): void {
  const own = phi[a] < 0 ? cell.inside : cell.outside;
  const bDiffers = phi[b] < 0 !== phi[a] < 0;
  const cDiffers = phi[c] < 0 !== phi[a] < 0;
  if (bDiffers !== cDiffers) {
    cutFace(phi, b, c, a, face, cell); // Turn the triangle until its lone corner is first.
  } else if (!bDiffers) {
    addToFace(own, face, a, b, c);
  } else {
    const other = own === cell.inside ? cell.outside : cell.inside;
    cross(phi, a, b, 8);
    cross(phi, a, c, 9);
    addToFace(own, face, a, 8, 9);
    addToFace(other, face, b, c, 9);
    addToFace(other, face, b, 9, 8);
  }
}

/** Puts the zero of φ on the edge ab into `slot`. */
function cross(phi: ArrayLike<number>, a: number, b: number, slot: number): void {
  const t = phi[a] / (phi[a] - phi[b]);
  xs[slot] = xs[a] + t * (xs[b] - xs[a]);
  ys[slot] = ys[a] + t * (ys[b] - ys[a]);
  zs[slot] = zs[a] + t * (zs[b] - zs[a]);
}

/** The prism with edges ad, be and cf. */
function addPrism(
  part: CellPart,
  a: number,
  b: number,
  c: number,
  d: number,
  e: number,
  f: number,
): void {
  addTetrahedron(part, a, b, c, d);
  addTetrahedron(part, b, c, d, e);
  addTetrahedron(part, c, d, e, f);
}

function addTetrahedron(part: CellPart, a: number, b: number, c: number, d: number): void {
  const determinant =
    minor(ys, zs, a, b, c) * (xs[d] - xs[a]) +
    minor(zs, xs, a, b, c) * (ys[d] - ys[a]) +
    minor(xs, ys, a, b, c) * (zs[d] - zs[a]);
  const volume = Math.abs(determinant) / 6;
  part.volume += volume;
  part.centroid[0] += (volume * (xs[a] + xs[b] + xs[c] + xs[d])) / 4;
  part.centroid[1] += (volume * (ys[a] + ys[b] + ys[c] + ys[d])) / 4;
  part.centroid[2] += (volume * (zs[a] + zs[b] + zs[c] + zs[d])) / 4;
}

function addToFace(part: CellPart, face: number, a: number, b: number, c: number): void {
  part.faceAreas[face] += addTriangle(part.faceCentroids, 3 * face, a, b, c);
}

/** Adds the triangle's first moments to `moments` at `offset`, and returns its area. */
function addTriangle(
  moments: Float64Array,
  offset: number,
  a: number,
  b: number,
  c: number,
): number {
  const nx = minor(ys, zs, a, b, c);
  const ny = minor(zs, xs, a, b, c);
  const nz = minor(xs, ys, a, b, c);
  const area = Math.sqrt(nx * nx + ny * ny + nz * nz) / 2;
  moments[offset] += (area * (xs[a] + xs[b] + xs[c])) / 3;
  moments[offset + 1] += (area * (ys[a] + ys[b] + ys[c])) / 3;
  moments[offset + 2] += (area * (zs[a] + zs[b] + zs[c])) / 3;
  return area;
}

/** The component of (b − a) × (c − a) that is normal to the axes u and v. */
function minor(u: Float64Array, v: Float64Array, a: number, b: number, c: number): number {
  return (u[b] - u[a]) * (v[c] - v[a]) - (v[b] - v[a]) * (u[c] - u[a]);
}

function clear(part: CellPart): void {
  part.volume = 0;
  part.centroid.fill(0);
  part.faceAreas.fill(0);
  part.faceCentroids.fill(0);
}

function momentsToCentroids(part: CellPart): void {
  divide(part.centroid, 0, part.volume);
  for (let face = 0; face < 6; face++) divide(part.faceCentroids, 3 * face, part.faceAreas[face]);
}

function divide(moments: Float64Array, offset: number, measure: number): void {
  if (measure > 0) for (let at = offset; at < offset + 3; at++) moments[at] /= measure;
}
