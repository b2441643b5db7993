import { InputError } from "../input/error.ts";
import {
  labelsOf,
  type NumberType,
  shapeOf,
  unpadded,
  type VoxelImage,
  voxelCount,
} from "./image.ts";

/** A NumPy array, indexed as [z, y, x] whatever its order in memory. */
export function parseNpy(bytes: Uint8Array): VoxelImage {
  const text = (from: number, to: number): string =>
    new TextDecoder("latin1").decode(bytes.subarray(from, to));
  if (text(1, 6) !== "NUMPY" || bytes.length < 12)
    throw new InputError("this is not a .npy file: it lacks NumPy's first bytes");
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [start, length] =
    bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = text(start, start + length);
  const [, order, kind, size] = /'descr':\s*'([<>|=])([buif])(\d)'/.exec(header) ?? [];
  const [, sizes] = /'shape':\s*\(([\d\s,L]*)\)/.exec(header) ?? [];
  if (!kind || sizes === undefined)
    throw new InputError("the .npy header does not describe an array of plain numbers");
  const shape = shapeOf((sizes.match(/\d+/g) ?? []).map(Number).reverse());
  const type = {
    kind: kind.replace("b", "u") as NumberType["kind"],
    bytes: Number(size),
    isLittleEndian: order !== ">",
  };
  const stored = labelsOf(
    unpadded(bytes.subarray(start + length), voxelCount(shape) * type.bytes),
    voxelCount(shape),
    type,
  );
  if (!/'fortran_order':\s*True/.test(header)) return { shape, labels: stored };
  const [nx, ny, nz] = shape;
  const labels = stored.slice();
  for (let x = 0, next = 0; x < nx; x++)
    for (let y = 0; y < ny; y++)
      for (let z = 0; z < nz; z++) labels[x + nx * (y + ny * z)] = stored[next++];
  return { shape, labels };
}
