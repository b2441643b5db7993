import type { Field, Vec3 } from "@jumpcut/geometry";
import { INSIDE, sidesOf } from "../../problem/sides.ts";
import { diagonalOf, fitSideOf, type Ghosts, type JumpWeights, ruleOf } from "./ghosts.ts";
import { Numbering, type Sparse, SparseBuilder } from "./lists.ts";
import { type Nodes, positionsOf } from "./nodes.ts";
import type { Bias } from "./rows.ts";

/** Each ghost's difference from its node, as a sum over nearby nodes plus shares of the jumps. */
export interface Regression extends JumpWeights {
  /** A row for each ghost; the columns count `names`. */
  readonly differences: Sparse;
  readonly names: Int32Array;
  readonly sides: Uint8Array;
}

/** The steps to the 26 neighbours of a node, along each axis. */
const [XS, YS, ZS] = [1, 3, 9].map((stride) =>
  Int8Array.from({ length: 26 }, (_, n) => (Math.floor((n < 13 ? n : n + 1) / stride) % 3) - 1),
);

/** A ghost that enters its own fit is solved for. Cubes across a plane keep the pivot above 0.3. */
const SMALLEST_PIVOT = 0.25;
const NO_SIDE = 2;

/** The paper's Approach I: ∂ₙu comes from a least-squares plane through one side's nodes. */
export function regress(levelSet: Field, nodes: Nodes, ghosts: Ghosts, bias: Bias): Regression {
  const fits = new Fits(levelSet, nodes, ghosts);
  for (let ghost = 0; ghost < ghosts.names.length; ghost++) {
    const side = fitSideOf(ghosts, ghost, bias);
    const isFitted =
      fits.attempt(ghost, side) ||
      (fits.maySwitch(ghost, 1 - side) && fits.attempt(ghost, 1 - side));
    if (!isFitted) fits.attempt(ghost, side, true);
    fits.differences.endRow();
  }
  const { differences, names, sides, values, fluxes } = fits;
  return { differences: differences.toSparse(), names, sides, values, fluxes };
}

const included = new Uint8Array(26);
const weights = new Float64Array(26);

/** A regression as it is made, ghost by ghost. */
class Fits {
  readonly names: Int32Array;
  readonly sides: Uint8Array;
  readonly values: Float64Array;
  readonly fluxes: Float64Array;
  readonly differences: SparseBuilder;
  /** The places in `names` of each ghost's 26 neighbours, and of its own node. */
  private readonly neighbours: Int32Array;
  private readonly centres: Int32Array;

  constructor(
    levelSet: Field,
    private readonly nodes: Nodes,
    private readonly ghosts: Ghosts,
  ) {
    const count = ghosts.names.length;
    const [, row, plane] = nodes.strides;
    const steps = Int32Array.from(XS, (x, n) => x + YS[n] * row + ZS[n] * plane);
    const numbering = new Numbering(3 * count);
    this.neighbours = numbering.numbersAround(ghosts.names, steps);
    this.centres = numbering.numbersAround(ghosts.names, Int32Array.of(0));
    this.names = numbering.toArray();
    this.sides = sidesOf(levelSet, positionsOf(nodes, this.names));
    for (let i = 0; i < this.names.length; i++)
      if (!nodes.exists(this.names[i])) this.sides[i] = NO_SIDE;
    this.values = new Float64Array(count);
    this.fluxes = new Float64Array(count);
    this.differences = new SparseBuilder(18 * count);
  }

  /** Writes a ghost's row from the fit on one side, unless that fit is poor. */
  attempt(ghost: number, side: number, isLastResort = false): boolean {
    const { ghosts, neighbours, sides, differences } = this;
    for (let n = 0; n < 26; n++) included[n] = Number(sides[neighbours[26 * ghost + n]] === side);
    const size = this.nodes.spacing(ghosts.names[ghost]);
    const spans = derivativeWeights(included, size, ghosts.normals, ghost, weights);
    const rule = ruleOf(ghosts, ghost, side);
    let total = 0;
    for (let n = 0; n < 26; n++) total += weights[n];
    const pivot = side === ghosts.sides[ghost] ? 1 : 1 + rule.slope * total;
    if (!isLastResort && !(spans && pivot >= SMALLEST_PIVOT)) return false;
    const scale = 1 / Math.max(pivot, SMALLEST_PIVOT);
    this.values[ghost] = scale * rule.value;
    this.fluxes[ghost] = scale * rule.flux;
    if (rule.slope === 0) return true;
    for (let n = 0; n < 26; n++) {
      if (included[n])
        differences.push(neighbours[26 * ghost + n], scale * rule.slope * weights[n]);
    }
    differences.push(this.centres[ghost], -scale * rule.slope * total);
    return true;
  }

  /**
   * Round a part too thin for a fit, the other side's fit is poor too, and a high contrast would
   * magnify its error. It is safe where the factor is small, or the interface is flat.
   */
  maySwitch(ghost: number, side: number): boolean {
    const { ghosts, neighbours, sides } = this;
    const size = this.nodes.spacing(ghosts.names[ghost]);
    const around = Array.from(neighbours.subarray(26 * ghost, 26 * ghost + 26), (n) => sides[n]);
    const isMild = Math.abs(ruleOf(ghosts, ghost, side).slope) <= diagonalOf(size);
    return isMild || isFlat(ghosts, ghost, size, around);
  }
}

/** Whether each neighbour lies on its own side of the tangent plane, up to rounding. */
function isFlat(
  { normals, distances }: Ghosts,
  ghost: number,
  size: Vec3,
  sides: number[],
): boolean {
  const [x, y, z] = size.map((length, axis) => length * normals[3 * ghost + axis]);
  const slack = 1e-6 * Math.hypot(x, y, z);
  return sides.every((side, n) => {
    const height = distances[ghost] + XS[n] * x + YS[n] * y + ZS[n] * z;
    return side === NO_SIDE || (side === INSIDE ? height : -height) < slack;
  });
}

/** The normal matrix has whole entries, so its determinant is 0 or at least 1. */
const RIDGE = 1e-6;

/**
 * Fills `weights` so that Σ weights · (neighbour − centre) is the normal derivative of the best
 * plane through the included neighbours. If they do not span 3D it returns false, and the weights
 * are those of the pseudo-inverse.
 */
function derivativeWeights(
  included: Uint8Array,
  size: Vec3,
  normals: Float64Array,
  ghost: number,
  weights: Float64Array,
): boolean {
  let [xx, yy, zz, xy, xz, yz] = [0, 0, 0, 0, 0, 0];
  for (let n = 0; n < 26; n++) {
    if (!included[n]) continue;
    xx += XS[n] * XS[n];
    yy += YS[n] * YS[n];
    zz += ZS[n] * ZS[n];
    xy += XS[n] * YS[n];
    xz += XS[n] * ZS[n];
    yz += YS[n] * ZS[n];
  }
  const spans = determinant(xx, yy, zz, xy, xz, yz) > 0;
  if (!spans) [xx, yy, zz] = [xx + RIDGE, yy + RIDGE, zz + RIDGE];
  const scale = 1 / determinant(xx, yy, zz, xy, xz, yz);
  const nx = (scale * normals[3 * ghost]) / size[0];
  const ny = (scale * normals[3 * ghost + 1]) / size[1];
  const nz = (scale * normals[3 * ghost + 2]) / size[2];
  const x = (yy * zz - yz * yz) * nx + (xz * yz - xy * zz) * ny + (xy * yz - xz * yy) * nz;
  const y = (xz * yz - xy * zz) * nx + (xx * zz - xz * xz) * ny + (xy * xz - xx * yz) * nz;
  const z = (xy * yz - xz * yy) * nx + (xy * xz - xx * yz) * ny + (xx * yy - xy * xy) * nz;
  for (let n = 0; n < 26; n++) weights[n] = included[n] * (x * XS[n] + y * YS[n] + z * ZS[n]);
  return spans;
}

function determinant(
  xx: number,
  yy: number,
  zz: number,
  xy: number,
  xz: number,
  yz: number,
): number {
  return xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy);
}
