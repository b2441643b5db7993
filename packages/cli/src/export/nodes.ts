import {
  byAxis,
  coordinatesOf,
  levelSetValues,
  longestSide,
  spacingOf,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { type Lattice, latticeOf, Sample, type View } from "@jumpcut/nbm/internal";

/** A kind of file. */
export interface Format {
  /** The file's contents, a piece at a time. */
  chunks(view: View, lattice: Lattice): Iterable<string | Uint8Array>;
  /** About how large the file is. */
  readonly bytesPerNode: number;
}

const CHUNK_NODES = 1 << 14;
const KEPT_CHUNKS = 1 << 8;

/** `resolution` nodes along the longest side. A plane problem has one layer of them. */
export function exportLattice({ box, dimension }: View, resolution: number): Lattice {
  const { shape } = latticeOf(box, resolution);
  return { box, shape: byAxis((axis) => (axis < dimension ? shape[axis] : 1)) };
}

/** The spacing, which viewers want to be positive also across a single layer. */
export function stepsOf(lattice: Lattice): Vec3 {
  const spacing = spacingOf(lattice);
  const usual = spacing.find((_, axis) => lattice.shape[axis] > 1) ?? 1;
  return byAxis((axis) => (lattice.shape[axis] > 1 ? spacing[axis] : usual));
}

/**
 * A lattice's nodes in order, whole lines at a time, so that memory does not grow with its size.
 * Either x or z runs fastest.
 */
export function* nodeChunks(lattice: Lattice, fastest: "x" | "z"): Generator<Float64Array> {
  const axes = coordinatesOf(lattice).map((nodes, axis) =>
    nodes.length > 1 ? nodes : [lattice.box.min[axis]],
  );
  const [fast, slow] = fastest === "x" ? [0, 2] : [2, 0];
  const [length, rows] = [axes[fast].length, axes[1].length];
  const [lines, linesPerChunk] = [rows * axes[slow].length, Math.ceil(CHUNK_NODES / length)];
  for (let first = 0; first < lines; first += linesPerChunk) {
    const points = new Float64Array(3 * length * Math.min(linesPerChunk, lines - first));
    for (let node = 0; 3 * node < points.length; node++) {
      const line = first + Math.floor(node / length);
      points[3 * node + fast] = axes[fast][node % length];
      points[3 * node + 1] = axes[1][line % rows];
      points[3 * node + slow] = axes[slow][Math.floor(line / rows)];
    }
    yield points;
  }
}

/**
 * The fields at a lattice's nodes, a chunk at a time. Regions are slow to find in a mesh, so those
 * of the first chunks are kept for a format that makes several passes.
 */
export function samplesOf(view: View, lattice: Lattice, fastest: "x" | "z"): Iterable<Sample> {
  const kept: Int32Array[] = [];
  return {
    *[Symbol.iterator]() {
      let chunk = 0;
      for (const points of nodeChunks(lattice, fastest)) {
        const sample = new Sample(view, points, kept[chunk]);
        if (chunk < KEPT_CHUNKS) kept[chunk] = sample.regions;
        chunk++;
        yield sample;
      }
    },
  };
}

/** A level set that is positive in the background and negative in all that lies over it. */
export function phiAt({ box, regions }: View, points: Float64Array): Float64Array {
  return levelSetValues(regions[0].levelSet, points, longestSide(box)).map((level) => 0 - level);
}

/** The regions that the problem lists, in its order. */
export function regionNames({ regions }: View): string[] {
  return regions.map(({ name }) => name).filter(Boolean);
}

/** Each point's place in `regionNames`, or −1 where no region covers it. */
export function regionNumbers(view: View, { regions }: Sample): Int32Array {
  const unlisted = view.regions.length - regionNames(view).length;
  return regions.map((index) => index - unlisted);
}
