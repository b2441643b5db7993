import { type Lattice, latticePoints } from "@jumpcut/nbm/internal";
import type { Fields } from "../fields.ts";

/** A kind of file. */
export interface Format {
  /** The file's contents, a piece at a time. */
  chunks(fields: Fields, lattice: Lattice): Iterable<string | Uint8Array>;
  /** About how large the file is. */
  readonly bytesPerNode: number;
}

const CHUNK_NODES = 1 << 14;

/**
 * A lattice's nodes in order, whole lines at a time, so that memory does not grow with its size.
 * Either x or z runs fastest.
 */
export function* nodeChunks(lattice: Lattice, fastest: "x" | "z"): Generator<Float64Array> {
  const [nx, ny, nz] = lattice.shape;
  const [length, planes] = fastest === "x" ? [nx, nz] : [nz, nx];
  const linesPerChunk = Math.ceil(CHUNK_NODES / length);
  for (let first = 0; first < ny * planes; first += linesPerChunk) {
    const lines = Math.min(linesPerChunk, ny * planes - first);
    const points = new Float64Array(3 * lines * length);
    for (let line = 0; line < lines; line++) {
      const [j, plane] = [(first + line) % ny, Math.floor((first + line) / ny)];
      const block =
        fastest === "x"
          ? ({ start: [0, j, plane], shape: [nx, 1, 1] } as const)
          : ({ start: [plane, j, 0], shape: [1, 1, nz] } as const);
      points.set(latticePoints(lattice, block), 3 * line * length);
    }
    yield points;
  }
}
