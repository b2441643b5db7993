import type { Vec3 } from "../box.ts";
import { InputError } from "../input/error.ts";

/** A label for each voxel. x runs along a row, y down the rows, and z through the pages. */
export interface VoxelImage {
  /** A plane image has one page. */
  readonly shape: Vec3;
  /** The sides of a voxel, where the file states them. */
  readonly spacing?: Vec3;
  /** x is fastest. */
  readonly labels: Uint8Array | Uint16Array;
}

const MOST_VOXELS = 512 ** 3;

/** An image has more voxels than the limit. */
export class TooManyVoxels extends InputError {}

/** Checks a header's sizes, x first, before anything is unpacked. One channel may come before x. */
export function shapeOf(given: readonly number[]): Vec3 {
  const text = given.join(" × ");
  const sizes = given.length > 3 && given[0] === 1 && given[3] > 1 ? given.slice(1) : given;
  if (sizes.length < 2 || sizes.slice(3).some((size) => size !== 1))
    throw new InputError(
      `an image must have two or three axes, but its sizes are ${text || "missing"}`,
    );
  if (!sizes.every((size) => Number.isInteger(size) && size > 0))
    throw new InputError(`an image's sizes must be whole numbers above 0, but are ${text}`);
  const [x, y, z = 1] = sizes;
  if (x * y * z > MOST_VOXELS)
    throw new TooManyVoxels(`an image of ${text} voxels is past the limit of 512³; crop it`);
  return [x, y, z];
}

/** Checks an image that a program made. */
export function checkImage({ shape, spacing, labels }: VoxelImage): void {
  if (shape?.length !== 3)
    throw new InputError(
      `an image's shape must be [x, y, z], with 1 for one page, but is ${shape}`,
    );
  const count = voxelCount(shapeOf(shape));
  if (!(labels instanceof Uint8Array || labels instanceof Uint16Array))
    throw new InputError("an image's labels must be a Uint8Array or a Uint16Array");
  if (labels.length !== count)
    throw new InputError(
      `an image of ${shape.join(" × ")} has ${count} labels, but this has ${labels.length}`,
    );
  if (spacing && !(spacing.length === 3 && spacing.every((side) => side > 0 && side < Infinity)))
    throw new InputError(`an image's spacing must be three numbers above 0, but is ${spacing}`);
}

export function voxelCount([x, y, z]: Vec3): number {
  return x * y * z;
}

/** A spacing that is missing, 0 or not a number is not stated. */
export function spacingOf([x, y, z]: readonly number[], shape: Vec3): Vec3 | undefined {
  const sides: Vec3 = [Math.abs(x), Math.abs(y), Math.abs(shape[2] === 1 ? x : z)];
  return sides.every((side) => side > 0 && side < Infinity) ? sides : undefined;
}

/** How numbers are stored: unsigned, signed or floating, as NumPy writes it, and in how many bytes. */
export interface NumberType {
  readonly kind: "u" | "i" | "f";
  readonly bytes: number;
  readonly isLittleEndian: boolean;
}

type Getter = (view: DataView, at: number, isLittleEndian: boolean) => number;

const GETTERS: Readonly<Record<string, Getter>> = {
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, order) => view.getUint16(at, order),
  i2: (view, at, order) => view.getInt16(at, order),
  u4: (view, at, order) => view.getUint32(at, order),
  i4: (view, at, order) => view.getInt32(at, order),
  u8: (view, at, order) => Number(view.getBigUint64(at, order)),
  i8: (view, at, order) => Number(view.getBigInt64(at, order)),
  f4: (view, at, order) => view.getFloat32(at, order),
  f8: (view, at, order) => view.getFloat64(at, order),
};

/** Fewer blanks than this after the voxels are a writer's padding, or an editor's line ends. */
const MOST_PADDING = 1024;

/** The bytes that a header promises, without any padding after them. */
export function unpadded(data: Uint8Array, length: number): Uint8Array {
  const rest = data.subarray(length);
  const isPadding =
    rest.length < MOST_PADDING && /^[\0\t\n\r ]*$/.test(String.fromCharCode(...rest));
  return isPadding ? data.subarray(0, length) : data;
}

/** The labels that some bytes hold, which must be all of them. */
export function labelsOf(data: Uint8Array, count: number, type: NumberType): VoxelImage["labels"] {
  const { kind, bytes, isLittleEndian } = type;
  const get = GETTERS[kind + bytes];
  if (!get) throw new InputError(`numbers of type ${kind}${bytes} cannot be labels`);
  if (data.length !== count * bytes) {
    const fault = data.length < count * bytes ? "is truncated" : "is longer than its header says";
    throw new InputError(
      `the file ${fault}: its voxels take ${count * bytes} bytes, and it has ${data.length}`,
    );
  }
  if (kind === "u" && bytes === 1) return new Uint8Array(data.buffer, data.byteOffset, count);
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const labels = new Uint16Array(count);
  for (let i = 0; i < count; i++) {
    const value = get(view, bytes * i, isLittleEndian);
    labels[i] = value;
    if (labels[i] !== value)
      throw new InputError(
        `a voxel holds ${value}, but labels are whole numbers from 0 to 65535; segment a grey image first`,
      );
  }
  return labels;
}

/** Runs another library's decoder, whose faults are those of the file. */
export function decoding<Result>(format: string, decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `the ${format} file is damaged: ${error instanceof Error ? error.message : error}`,
    );
  }
}
