import { extensionOf } from "../formats/mesh-formats.ts";
import { atPlace, InputError } from "../input/error.ts";
import { filesIn, readBytes } from "../input/files.node.ts";
import { labelsOf, shapeOf, type VoxelImage, voxelCount } from "./image.ts";
import { parseNifti } from "./nifti.ts";
import { parseNpy } from "./npy.ts";
import { parseNrrd } from "./nrrd.ts";
import { parseTiff } from "./tiff.ts";

export { checkImage } from "./image.ts";

const MAX_MEGABYTES = 1024;

const PARSERS = new Map([
  ["tif", parseTiff],
  ["tiff", parseTiff],
  ["npy", parseNpy],
  ["nrrd", parseNrrd],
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
    if (parse) return parse(readBytes(path, MAX_MEGABYTES));
    if (sizes) return parseRaw(path, sizes);
    throw new InputError(
      "an image's name must end in .tif, .tiff, .npy, .nrrd or .nii; a raw file needs its shape",
    );
  });
}

/** One byte for each voxel, or two with the low one first. */
function parseRaw(path: string, sizes: readonly number[]): VoxelImage {
  const shape = shapeOf(sizes);
  const [count, data] = [voxelCount(shape), readBytes(path, MAX_MEGABYTES)];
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
