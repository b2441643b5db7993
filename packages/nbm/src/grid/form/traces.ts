import { CENTROID, pointsOf, VOLUME } from "../cutting/moments.ts";
import { List } from "../lists.ts";
import { turnAt } from "../mesh/facets.ts";
import type { System } from "./system.ts";

/** The trilinear monomials but the constant; in a plane, only the first three. */
const MOST = 7;
const SLOPES = new Float64Array(MOST);
const ENERGY = new Float64Array(MOST * MOST);
const LOCAL = new Float64Array(24);

/**
 * How far each element can be trusted with the flux through its surface: the largest s for which
 * s ∫ (μ∂ₙv)² over its facets is at most ∫ μ|∇v|² over it, whatever v. It is a resistance, about
 * the piece's thickness over μ, and it sets Nitsche's weights and penalty with nothing to tune.
 */
export class Traces {
  private readonly slots = new Map<number, number>();
  private readonly sums = new List(Float64Array);
  private readonly known = new Map<number, number>();
  private readonly size: number;

  constructor(private readonly system: System) {
    this.size = 2 ** system.grid.mesh.geometry.model.dimension - 1;
  }

  /** Where the sums over an element's surface start. */
  slotOf(element: number): number {
    const slot = this.slots.get(element) ?? this.sums.extend(MOST * MOST);
    this.slots.set(element, slot);
    return slot;
  }

  /** Adds a point of an element's surface, in its cell's coordinates, with the weight of (∂ₙv)². */
  add(
    element: number,
    slot: number,
    local: Float64Array,
    normals: Float64Array,
    at: number,
    weight: number,
  ): void {
    this.slopes(element, local, at, normals[at], normals[at + 1], normals[at + 2]);
    addSquare(this.sums.data, slot, this.size, weight);
  }

  /** The s that an element would have if its facets were no more than a face of its cell. */
  most(element: number): number {
    const { grid, leastMu } = this.system;
    const { level, levels } = grid.mesh.cover.tree;
    const cell = grid.mesh.cells[element];
    return cell < 0 ? 0 : levels.longest(level.data[cell]) / leastMu[element];
  }

  of(element: number): number {
    const slot = this.slots.get(element);
    if (slot === undefined) return this.most(element);
    const s =
      this.known.get(element) ?? Math.min(1 / this.largestRatio(element, slot), this.most(element));
    this.known.set(element, s);
    return s;
  }

  /** The derivatives along (a, b, c) of the monomials about the element's centroid. */
  private slopes(
    element: number,
    local: Float64Array,
    at: number,
    a: number,
    b: number,
    c: number,
  ): void {
    const { shapes, shapeAt, cells, cover } = this.system.grid.mesh;
    const { inverses } = cover.tree.levels;
    const level = 3 * cover.tree.level.data[cells[element]];
    const x = local[at] - shapes[shapeAt[element] + CENTROID];
    const y = local[at + 1] - shapes[shapeAt[element] + CENTROID + 1];
    const z = local[at + 2] - shapes[shapeAt[element] + CENTROID + 2];
    const dx = a * inverses[level];
    const dy = b * inverses[level + 1];
    const dz = c * inverses[level + 2];
    SLOPES[0] = dx;
    SLOPES[1] = dy;
    SLOPES[2] = dx * y + dy * x;
    SLOPES[3] = dz;
    SLOPES[4] = dx * z + dz * x;
    SLOPES[5] = dy * z + dz * y;
    SLOPES[6] = SLOPES[2] * z + dz * x * y;
  }

  /** A bound on the largest eigenvalue of the surface's sums against the energy's: the Frobenius norm. */
  private largestRatio(element: number, slot: number): number {
    const { mesh } = this.system.grid;
    const { tree } = mesh.cover;
    const { size } = this;
    const cell = mesh.cells[element];
    const volume =
      mesh.shapes[mesh.shapeAt[element] + VOLUME] * tree.levels.volumes[tree.level.data[cell]];
    pointsOf(mesh.shapes, mesh.shapeAt[element], LOCAL);
    ENERGY.fill(0);
    for (let at = 0; at < 24; at += 3) {
      const turn = turnAt(mesh, tree.coordinate(cell, 0, LOCAL[at]));
      for (let axis = 0; axis < tree.levels.dimension; axis++) {
        this.slopes(element, LOCAL, at, +(axis === 0), +(axis === 1), +(axis === 2));
        addSquare(ENERGY, 0, size, (this.system.leastMu[element] * turn * volume) / 8);
      }
    }
    return reducedNorm(this.sums.data, slot, size);
  }
}

/** Adds weight · SLOPES SLOPESᵀ to the lower triangle of a matrix. */
function addSquare(matrix: Float64Array, at: number, size: number, weight: number): void {
  for (let row = 0; row < size; row++) {
    const factor = weight * SLOPES[row];
    for (let column = 0; column <= row; column++)
      matrix[at + MOST * row + column] += factor * SLOPES[column];
  }
}

/** ‖L⁻¹ S L⁻ᵀ‖, where L Lᵀ is `ENERGY`. The eliminations that make it diagonal are done on both. */
function reducedNorm(s: Float64Array, at: number, size: number): number {
  const e = ENERGY;
  for (let row = 0; row < size; row++) {
    e[MOST * row + row] = e[MOST * row + row] * (1 + 1e-12) + Number.MIN_VALUE;
    for (let column = 0; column < row; column++)
      s[at + MOST * column + row] = s[at + MOST * row + column];
  }
  for (let pivot = 0; pivot < size; pivot++) {
    for (let row = pivot + 1; row < size; row++) {
      const factor = e[MOST * row + pivot] / e[MOST * pivot + pivot];
      for (let i = pivot + 1; i <= row; i++) e[MOST * row + i] -= factor * e[MOST * i + pivot];
      for (let i = 0; i < size; i++) s[at + MOST * row + i] -= factor * s[at + MOST * pivot + i];
      for (let i = 0; i < size; i++) s[at + MOST * i + row] -= factor * s[at + MOST * i + pivot];
    }
  }
  let sum = 0;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const entry = s[at + MOST * row + column];
      sum += Math.abs((entry / e[MOST * row + row]) * (entry / e[MOST * column + column]));
    }
  }
  return Math.sqrt(sum);
}
