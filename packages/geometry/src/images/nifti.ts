import { isNIFTI, readHeader } from "nifti-reader-js";
import { InputError } from "../input/error.ts";
import {
  decoding,
  labelsOf,
  type NumberType,
  shapeOf,
  spacingOf,
  unpadded,
  type VoxelImage,
  voxelCount,
} from "./image.ts";

/** By NIfTI's code. */
const KINDS: Readonly<Record<number, NumberType["kind"]>> = {
  ...{ 2: "u", 512: "u", 768: "u", 1280: "u" },
  ...{ 256: "i", 4: "i", 8: "i", 1024: "i", 16: "f", 64: "f" },
};

/** The longer of the two versions' headers. Extensions are left out. */
const HEADER_BYTES = 544;

/** A NIfTI-1 or NIfTI-2 file. Its axes are taken as they are stored, whatever its orientation says. */
export function parseNifti(bytes: Uint8Array): VoxelImage {
  const head = new Uint8Array(HEADER_BYTES);
  head.set(bytes.subarray(0, HEADER_BYTES));
  if (!isNIFTI(head.buffer))
    throw new InputError("this is not a NIfTI file that holds its own data");
  // The first byte after either version's header says whether extensions follow.
  head[head[344] === "n".charCodeAt(0) && head[346] === "1".charCodeAt(0) ? 348 : 540] = 0;
  const header = decoding("NIfTI", () => readHeader(head.buffer));
  const { dims, pixDims, datatypeCode, scl_slope: slope, scl_inter: offset } = header;
  const shape = shapeOf(dims.slice(1, 1 + dims[0]));
  const kind = KINDS[datatypeCode];
  if (!kind) throw new InputError(`NIfTI's data type ${datatypeCode} cannot hold labels`);
  if (slope && (slope !== 1 || offset))
    throw new InputError(
      `the voxels are scaled, by ${slope} plus ${offset}, as a grey image's are; segment it first`,
    );
  const type = { kind, bytes: header.numBitsPerVoxel / 8, isLittleEndian: header.littleEndian };
  const data = unpadded(bytes.subarray(header.vox_offset), voxelCount(shape) * type.bytes);
  const labels = labelsOf(data, voxelCount(shape), type);
  return { shape, spacing: spacingOf(pixDims.slice(1), shape), labels };
}
