import { statfs } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { InputError } from "@jumpcut/geometry";
import {
  explainWriteFailure,
  type Lattice,
  nodeCount,
  type View,
  writeAtomically,
} from "@jumpcut/nbm/internal";
import { csv } from "./csv.ts";
import { dx } from "./dx.ts";
import type { Format } from "./nodes.ts";
import { vti } from "./vti.ts";

const FORMATS = new Map([
  [".vti", vti],
  [".dx", dx],
  [".csv", csv],
]);

/** The format that a file's name asks for. */
function formatOf(path: string): Format {
  const format = FORMATS.get(extname(path).toLowerCase());
  if (format) return format;
  throw new InputError(`cannot tell the format of ${path}: end its name in .vti, .dx or .csv`);
}

/** Refuses at once a file that would otherwise fill the disk after many minutes. */
async function checkRoom(path: string, bytes: number): Promise<void> {
  const { bavail, bsize, blocks } = await statfs(dirname(path)).catch((error) => {
    throw explainWriteFailure(error, path);
  });
  // Some network file systems report no size at all.
  if (blocks === 0 || bytes <= bavail * bsize) return;
  const [needed, free] = [bytes, bavail * bsize].map((size) => `${(size / 1e9).toFixed(2)} GB`);
  throw new InputError(`${path} needs about ${needed}, but ${free} are free: lower --resolution`);
}

/**
 * Writes the fields at the nodes of a lattice, in the format that the file's name asks for. If it
 * fails or is stopped, a file that was there before stays as it was.
 */
export async function exportFields(
  path: string,
  view: View,
  lattice: Lattice,
  signal?: AbortSignal,
): Promise<void> {
  const format = formatOf(path);
  await checkRoom(path, format.bytesPerNode * nodeCount(lattice));
  function* untilStopped(): Generator<string | Uint8Array> {
    for (const chunk of format.chunks(view, lattice)) {
      signal?.throwIfAborted();
      yield chunk;
    }
  }
  await writeAtomically(path, untilStopped());
}
