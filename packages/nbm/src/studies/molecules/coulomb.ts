import {
  type Atom,
  boundingBox,
  boxCentre,
  type Field,
  type Filling,
  LazyOctree,
  longestSide,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { NODES, nodesIn, Tensorial } from "./tensorial.ts";

/** Distances to a charge are taken as √(r² + CORE²). In Å. */
const CORE = 1e-6;
/** A point at less than this distance is on the charge, and feels only the others. */
const ON_CHARGE = 2 * CORE;

/** A charge is far from a cube at this many half sides from its centre. Its share then errs by about 1e-5. */
const FAR = 3.5;
/** A cube with no more near charges is not divided. */
const FEW = 100;
/** Nor is one with a smaller half side. In Å. */
const SMALLEST = 0.25;

/** `factor` · Σ qᵢ / |x − xᵢ|. Unless it is to be exact, the time for a point hardly grows with the atoms. */
export function coulombField(atoms: readonly Atom[], factor: number, isExact = false): Field {
  const tree = new ChargeTree(
    sourcesOf(atoms, ({ charge }) => factor * charge),
    0,
    isExact,
  );
  return { values: (points) => tree.values(points), gradients: (points) => tree.gradients(points) };
}

/** The sum of the atoms' Debye–Hückel potentials, each as if it were alone in the solvent. */
export function screenedCoulomb(
  atoms: readonly Atom[],
  factor: number,
  kappa: number,
): Pick<Field, "values"> {
  const sources = sourcesOf(
    atoms,
    ({ charge, radius }) => (factor * charge * Math.exp(kappa * radius)) / (1 + kappa * radius),
  );
  const tree = new ChargeTree(sources, kappa, false);
  return { values: (points) => tree.values(points) };
}

/** x, y, z and `strength` for each atom that has a charge. */
function sourcesOf(atoms: readonly Atom[], strength: (atom: Atom) => number): Float64Array {
  const charged = atoms.filter(({ charge }) => charge !== 0);
  return Float64Array.from(charged.flatMap((atom) => [...atom.centre, strength(atom)]));
}

/** A cube of the octree sums the charges that are near it, and interpolates the potential of the others. */
interface Charges {
  readonly near: Float64Array;
  readonly far: Tensorial | undefined;
}

/** Σ s exp(−κ r) / r over many sources. */
class ChargeTree {
  private readonly cubes: LazyOctree<Charges>;

  constructor(
    sources: Float64Array,
    private readonly kappa: number,
    isExact: boolean,
  ) {
    const bounds = boundingBox(sources.filter((_, at) => at % 4 < 3));
    this.cubes = new LazyOctree<Charges>(
      boxCentre(bounds),
      4 * longestSide(bounds),
      fillingOf({ near: sources, far: undefined }, !isExact),
      (outer, centre, half) => fillingOf(chargesIn(outer, centre, half, kappa), half > SMALLEST),
    );
  }

  values(points: Float64Array): Float64Array {
    const values = new Float64Array(points.length / 3);
    for (let i = 0; i < values.length; i++) {
      const x = points[3 * i];
      const y = points[3 * i + 1];
      const z = points[3 * i + 2];
      const { near, far } = this.cubes.at(x, y, z);
      values[i] = potentialAt(near, this.kappa, x, y, z) + (far ? far.valueAt(x, y, z) : 0);
    }
    return values;
  }

  /** For κ = 0. */
  gradients(points: Float64Array): Float64Array {
    const gradients = new Float64Array(points.length);
    for (let at = 0; at < points.length; at += 3) {
      const { near, far } = this.cubes.at(points[at], points[at + 1], points[at + 2]);
      far?.addGradient(points, at, gradients);
      addPull(near, points, at, gradients);
    }
    return gradients;
  }
}

function chargesIn(outer: Charges, centre: Vec3, half: number, kappa: number): Charges {
  const [near, beyond] = divide(outer.near, centre, FAR * half);
  if (!outer.far && beyond.length === 0) return { near, far: undefined };
  const nodes = nodesIn(centre, half);
  const values = new Float64Array(NODES);
  for (let i = 0; i < NODES; i++) {
    const [x, y, z] = [nodes[3 * i], nodes[3 * i + 1], nodes[3 * i + 2]];
    values[i] = potentialAt(beyond, kappa, x, y, z) + (outer.far?.valueAt(x, y, z) ?? 0);
  }
  return { near, far: new Tensorial(centre, half, values) };
}

/** A cube is divided at once or never, so that a value does not depend on what was asked before. */
function fillingOf(content: Charges, mayDivide: boolean): Filling<Charges> {
  return { content, visits: mayDivide && content.near.length > 4 * FEW ? 0 : Infinity };
}

/** The sources within a distance of a point, and the others. */
function divide(sources: Float64Array, [x, y, z]: Vec3, reach: number): Float64Array[] {
  const parts: number[][] = [[], []];
  for (let at = 0; at < sources.length; at += 4) {
    const squared =
      (sources[at] - x) ** 2 + (sources[at + 1] - y) ** 2 + (sources[at + 2] - z) ** 2;
    const part = parts[Number(squared > reach * reach)];
    part.push(sources[at], sources[at + 1], sources[at + 2], sources[at + 3]);
  }
  return parts.map((part) => new Float64Array(part));
}

function potentialAt(
  sources: Float64Array,
  kappa: number,
  x: number,
  y: number,
  z: number,
): number {
  let sum = 0;
  for (let source = 0; source < sources.length; source += 4) {
    const dx = sources[source] - x;
    const dy = sources[source + 1] - y;
    const dz = sources[source + 2] - z;
    const distance = Math.sqrt(dx * dx + dy * dy + dz * dz + CORE * CORE);
    if (distance < ON_CHARGE) continue;
    sum += (sources[source + 3] * (kappa === 0 ? 1 : Math.exp(-kappa * distance))) / distance;
  }
  return sum;
}

function addPull(sources: Float64Array, points: Float64Array, at: number, to: Float64Array): void {
  const x = points[at];
  const y = points[at + 1];
  const z = points[at + 2];
  let gx = 0;
  let gy = 0;
  let gz = 0;
  for (let source = 0; source < sources.length; source += 4) {
    const dx = sources[source] - x;
    const dy = sources[source + 1] - y;
    const dz = sources[source + 2] - z;
    const squared = dx * dx + dy * dy + dz * dz + CORE * CORE;
    if (squared < ON_CHARGE * ON_CHARGE) continue;
    const pull = sources[source + 3] / (squared * Math.sqrt(squared));
    gx += pull * dx;
    gy += pull * dy;
    gz += pull * dz;
  }
  to[at] += gx;
  to[at + 1] += gy;
  to[at + 2] += gz;
}
