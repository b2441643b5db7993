import { extensionOf } from "../formats/mesh-formats.ts";
import { atPlace, InputError } from "../input/error.ts";
import { filesIn, readBytes } from "../input/files.node.ts";
import { labelsOf, shapeOf, TooManyVoxels, type VoxelImage, voxelCount } from "./image.ts";
import { parseNifti } from "./nifti.ts";
import { parseNpy } from "./npy.ts";
import { parseNrrd } from "./nrrd.ts";
import { parseTiff } from "./tiff.ts";

const MAX_MEGABYTES = 1024;

const PARSERS = new Map([
  ["tif", parseTiff],
  ["tiff", parseTiff],
  ["npy", parseNpy],
  ["nrrd", parseNrrd],
  ["nhdr", parseNrrd],
  ["nii", parseNifti],
]);

/** Reads an image's file, or a folder of TIFF slices. `shape` gives the sizes of a raw file, x first. */
export function readImage(
  path: string,
  { shape: sizes }: { shape?: readonly number[] } = {},
): VoxelImage {
  return atPlace({ file: path }, () => {
    const files = filesIn(path);
    const parse = PARSERS.get(extensionOf(path));
    if (sizes && (files || parse))
      throw new InputError("this image states its own shape; leave the shape out");
    if (files) return stacked(files.filter((file) => PARSERS.get(extensionOf(file)) === parseTiff));
    if (parse)
      return parse(readBytes(path, MAX_MEGABYTES, (start) => isWithinLimit(parse, start())));
    if (sizes) return parseRaw(path, sizes);
    throw new InputError(
      "an image's name must end in .tif, .tiff, .npy, .nrrd or .nii; a raw file needs its shape",
    );
  });
}

/** Throws if the start of a file states too many voxels. Its other faults wait for the whole. */
function isWithinLimit(parse: (bytes: Uint8Array) => VoxelImage, start: Uint8Array): true {
  try {
    parse(start);
  } catch (error) {
    if (error instanceof TooManyVoxels) throw error;
  }
  return true;
}

/** One byte for each voxel, or two with the low one first. */
function parseRaw(path: string, sizes: readonly number[]): VoxelImage {
  const shape = shapeOf(sizes);
  const count = voxelCount(shape);
  // Labels may happen to start as a gzip stream does.
  const data = readBytes(path, MAX_MEGABYTES, () => /\.gz$/i.test(path));
  const bytes = data.length / count;
  if (bytes === 1 || bytes === 2)
    return { shape, labels: labelsOf(data, count, { kind: "u", bytes, isLittleEndian: true }) };
  throw new InputError(
    `a raw image of ${sizes.join(" × ")} takes ${count} or ${2 * count} bytes, but the file has ${data.length}`,
  );
}

/** Slices are in the order of their names, with slice2 before slice10. */
function stacked(files: readonly string[]): VoxelImage {
  if (files.length === 0) throw new InputError("the folder has no .tif or .tiff files");
  const [first, ...rest] = files.toSorted(new Intl.Collator("en", { numeric: true }).compare);
  checkNumbering([first, ...rest]);
  const top = readImage(first);
  const shape = shapeOf([top.shape[0], top.shape[1], files.length]);
  const labels = new Uint16Array(voxelCount(shape));
  [first, ...rest].forEach((file, z) => {
    const slice = z === 0 ? top : readImage(file);
    const [found, wanted] = [slice.shape, [shape[0], shape[1], 1]].map((own) => own.join(" × "));
    if (found !== wanted)
      throw new InputError(`a slice must be ${wanted}, but this is ${found}`, { file });
    labels.set(slice.labels, slice.labels.length * z);
  });
  return { shape, spacing: top.spacing, labels };
}

/** A lost slice, or another image's among them, would join voxels that do not touch. */
function checkNumbering(files: readonly string[]): void {
  const names = files.map((file) => file.replace(/^.*[\\/]/, ""));
  const parts = names.map((name) => /^(.*?)(\d+)\D*$/.exec(name.toLowerCase()));
  const series = parts[parts.length >> 1]?.[1];
  const members = parts.filter((part) => part && part[1] === series);
  // Names that mostly follow no pattern say nothing of what is missing.
  if (members.length < 3 || 2 * members.length <= parts.length) return;
  const stray = parts.findIndex((part) => !members.includes(part));
  if (stray >= 0)
    throw new InputError(`${names[stray]} is not named as the other slices are; move or rename it`);
  const steps = parts.slice(1).map((part, i) => Number(part?.[2]) - Number(parts[i]?.[2]));
  const usual = steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1];
  const odd = steps.findIndex((step) => step !== usual);
  if (odd >= 0)
    throw new InputError(
      `the slices are not evenly numbered: ${names[odd + 1]} follows ${names[odd]}. Restore what is missing, or rename them`,
    );
}
