import type { Samples, Zone } from "../../problem/model.ts";
import { pointsOf, VOLUME } from "../cutting/moments.ts";
import {
  cornersOf,
  interpolate,
  type NodalFunction,
  shapesAt,
  slopesAt,
} from "../functions/trilinear.ts";
import { groupBy } from "../lists.ts";
import { turnAt } from "../mesh/facets.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { System } from "./system.ts";

const BATCH = 1024;

/** The elements of each medium that has any, in batches. */
export function* batchesOf(mesh: Mesh): Generator<{ medium: number; elements: Int32Array }> {
  const { starts, members } = groupBy(
    mesh.media.subarray(0, mesh.count),
    mesh.geometry.media.length,
  );
  for (let medium = 0; medium + 1 < starts.length; medium++) {
    for (let start = starts[medium]; start < starts[medium + 1]; start += BATCH) {
      yield {
        medium,
        elements: members.subarray(start, Math.min(start + BATCH, starts[medium + 1])),
      };
    }
  }
}

/** Eight points in each of some elements, which integrate quadratics exactly. */
export class VolumeRule {
  /** In the coordinates of each element's cell. */
  readonly local: Float64Array;
  readonly points: Float64Array;
  readonly weights: Float64Array;

  constructor(mesh: Mesh, elements: Int32Array) {
    const { tree } = mesh.cover;
    this.local = new Float64Array(24 * elements.length);
    this.points = new Float64Array(24 * elements.length);
    this.weights = new Float64Array(8 * elements.length);
    for (let i = 0; i < elements.length; i++) {
      const cell = mesh.cells[elements[i]];
      const shape = mesh.shapeAt[elements[i]];
      const level = tree.level.data[cell];
      pointsOf(mesh.shapes, shape, LOCAL);
      for (let axis = 0; axis < 3; axis++) {
        const low = tree.coordinate(cell, axis, 0);
        const size = tree.levels.sizes[3 * level + axis];
        for (let at = axis; at < 24; at += 3) {
          this.local[24 * i + at] = LOCAL[at];
          this.points[24 * i + at] = low + size * LOCAL[at];
        }
      }
      const weight = (mesh.shapes[shape + VOLUME] * tree.levels.volumes[level]) / 8;
      for (let at = 8 * i; at < 8 * i + 8; at++) {
        this.weights[at] = weight * turnAt(mesh, this.points[3 * at]);
      }
    }
  }
}

const LOCAL = new Float64Array(24);
const CORNERS = new Float64Array(8);
const SHAPES = new Float64Array(8);
const LOADS = new Float64Array(8);
const [ALONG_X, ALONG_Y, ALONG_Z] = [0, 1, 2].map(() => new Float64Array(8));

/** A zone's data at a rule's points, with N(u) replaced by its tangent. */
interface Coefficients {
  readonly mu: Float64Array;
  readonly k: Float64Array;
  readonly f: Float64Array;
}

/** Adds ∫ μ∇u·∇v + k u v to the operator, and ∫ f v to the load. */
export function addVolumes(system: System, about: NodalFunction): void {
  const { mesh } = system.grid;
  const shared = new Map<number, number>();
  for (const { medium, elements } of batchesOf(mesh)) {
    const zone = mesh.geometry.media[medium].zone as Zone;
    const { mu, k, f, nonlinear } = zone;
    // A whole cell's block is a shared one, times its mean μ.
    const canShare =
      !nonlinear &&
      !mesh.geometry.model.axisymmetric &&
      (k.constant === 0 || (k.constant !== undefined && mu.constant !== undefined));
    const blockAt = (level: number): number => {
      const key = 32 * medium + level;
      const block =
        shared.get(key) ?? wholeBlock(system, level, (k.constant ?? 0) / (mu.constant ?? 1));
      shared.set(key, block);
      return block;
    };
    const isUniform = canShare && mu.constant !== undefined && f.constant !== undefined;
    const others = isUniform ? addUniform(system, zone, elements, blockAt) : elements;
    if (others.length === 0) continue;
    const rule = new VolumeRule(mesh, others);
    const coefficients = coefficientsOf(zone, samplesOf(system, zone, rule, others, about));
    addIntegrated(system, others, rule, coefficients, canShare ? blockAt : undefined);
  }
}

/** Adds the whole cells of a zone with constant data, and returns the other elements. */
function addUniform(
  system: System,
  zone: Zone,
  elements: Int32Array,
  blockAt: (level: number) => number,
): Int32Array {
  const { operator, grid } = system;
  const { cells, shapeAt, cover } = grid.mesh;
  const [mu, k, f] = [zone.mu, zone.k, zone.f].map(({ constant }) => constant as number);
  const others: number[] = [];
  let level = -1;
  let block = 0;
  for (let i = 0; i < elements.length; i++) {
    const element = elements[i];
    if (shapeAt[element] !== 0) {
      others.push(element);
      continue;
    }
    if (level !== cover.tree.level.data[cells[element]]) {
      level = cover.tree.level.data[cells[element]];
      block = blockAt(level);
      LOADS.fill((f * cover.tree.levels.volumes[level]) / 8);
    }
    operator.blockOf[element] = block;
    operator.scales[element] = system.leastMu[element] = mu;
    system.isAnchored[element] = k === 0 ? 0 : 1;
    if (k !== 0) system.sinks[element] = k * cover.tree.levels.volumes[level];
    if (f === 0) continue;
    system.sources[element] = 8 * LOADS[0];
    system.addLoad(element, LOADS);
  }
  return Int32Array.from(others);
}

/** The block of a whole cell where μ is 1. */
function wholeBlock({ operator, grid }: System, level: number, k: number): number {
  const { levels } = grid.mesh.cover.tree;
  const block = operator.newBlock();
  const weight = levels.volumes[level] / 8;
  pointsOf(grid.mesh.shapes, 0, LOCAL);
  for (let at = 0; at < 24; at += 3) {
    addPoint(
      operator.blocks.data,
      64 * block,
      LOCAL,
      at,
      levels.inverses,
      level,
      weight,
      weight * k,
    );
  }
  mirror(operator.blocks.data, 64 * block);
  return block;
}

function samplesOf(
  { grid }: System,
  { mu, nonlinear }: Zone,
  { points, local }: VolumeRule,
  elements: Int32Array,
  about: NodalFunction,
): Samples {
  if (!nonlinear && !mu.slopes) return { points };
  const u = new Float64Array(8 * elements.length);
  for (let at = 0; at < u.length; at++) {
    if (at % 8 === 0) cornersOf(grid, about, elements[at / 8], CORNERS);
    u[at] = interpolate(CORNERS, local[3 * at], local[3 * at + 1], local[3 * at + 2]);
  }
  return { points, u };
}

function coefficientsOf(zone: Zone, at: Samples): Coefficients {
  const [mu, k, f] = [zone.mu, zone.k, zone.f].map((datum) => datum.values(at));
  if (zone.nonlinear && at.u) {
    const terms = zone.nonlinear.values(at);
    const slopes = zone.nonlinear.slopes?.(at);
    for (let i = 0; i < f.length; i++) {
      const slope = slopes ? slopes[i] : 0;
      k[i] += slope;
      f[i] -= terms[i] - slope * at.u[i];
    }
  }
  return { mu, k, f };
}

function addIntegrated(
  system: System,
  elements: Int32Array,
  { local, weights }: VolumeRule,
  { mu, k, f }: Coefficients,
  blockAt?: (level: number) => number,
): void {
  const { operator, grid } = system;
  const { cells, shapeAt, cover } = grid.mesh;
  const { inverses } = cover.tree.levels;
  for (let i = 0; i < elements.length; i++) {
    const element = elements[i];
    const level = cover.tree.level.data[cells[element]];
    const isShared = blockAt !== undefined && shapeAt[element] === 0;
    const block = isShared ? 0 : operator.own(element);
    let least = Infinity;
    let mean = 0;
    let source = 0;
    LOADS.fill(0);
    for (let at = 8 * i; at < 8 * i + 8; at++) {
      const weight = weights[at];
      least = Math.min(least, mu[at]);
      mean += mu[at] / 8;
      if (k[at] !== 0) system.isAnchored[element] = 1;
      if (k[at] !== 0) system.sinks[element] += weight * k[at];
      if (!isShared) {
        const { data } = operator.blocks;
        addPoint(data, block, local, 3 * at, inverses, level, weight * mu[at], weight * k[at]);
      }
      if (f[at] === 0) continue;
      source += weight * f[at];
      shapesAt(local[3 * at], local[3 * at + 1], local[3 * at + 2], SHAPES);
      for (let corner = 0; corner < 8; corner++) LOADS[corner] += weight * f[at] * SHAPES[corner];
    }
    if (isShared) {
      operator.blockOf[element] = blockAt(level);
      operator.scales[element] = mean;
    } else {
      mirror(operator.blocks.data, block);
    }
    operator.isRough[element] = shapeAt[element] === 0 ? 0 : 1;
    system.leastMu[element] = least;
    system.sources[element] = source;
    system.addLoad(element, LOADS);
  }
}

/** Adds one point's share to the lower triangle of a block. */
function addPoint(
  blocks: Float64Array,
  block: number,
  local: Float64Array,
  at: number,
  inverses: Float64Array,
  level: number,
  stiffness: number,
  mass: number,
): void {
  const x = local[at];
  const y = local[at + 1];
  const z = local[at + 2];
  shapesAt(x, y, z, SHAPES);
  slopesAt(x, y, z, inverses[3 * level], 0, 0, ALONG_X);
  slopesAt(x, y, z, 0, inverses[3 * level + 1], 0, ALONG_Y);
  slopesAt(x, y, z, 0, 0, inverses[3 * level + 2], ALONG_Z);
  for (let row = 0; row < 8; row++) {
    const a = stiffness * ALONG_X[row];
    const b = stiffness * ALONG_Y[row];
    const c = stiffness * ALONG_Z[row];
    const d = mass * SHAPES[row];
    for (let column = 0; column <= row; column++) {
      blocks[block + 8 * row + column] +=
        a * ALONG_X[column] + b * ALONG_Y[column] + c * ALONG_Z[column] + d * SHAPES[column];
    }
  }
}

function mirror(blocks: Float64Array, block: number): void {
  for (let row = 1; row < 8; row++) {
    for (let column = 0; column < row; column++) {
      blocks[block + 8 * column + row] = blocks[block + 8 * row + column];
    }
  }
}
