import { fromSafetensors, type Tensor, tensor, toSafetensors } from "@jumpcut/autodiff";
import { InputError } from "@jumpcut/geometry";
import { node } from "./files.node.ts";

/** The format of run folders that this release writes, and the newest that it reads. */
export const FORMAT = 2;

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint16Array, Uint8Array };
type ArrayName = keyof typeof ARRAYS;
type NumberArray = InstanceType<(typeof ARRAYS)[ArrayName]>;

/** What stands in JSON for the values that it cannot hold. */
type Placeholder = { $tensor: string; type: ArrayName } | { $number: string };

/** JSON with every array of numbers taken out, and named by its path. */
function split(value: unknown): { json: string; arrays: Map<string, NumberArray> } {
  const arrays = new Map<string, NumberArray>();
  const paths = new Map<unknown, string>();
  const json = JSON.stringify(value, function (this: unknown, key, item: unknown): unknown {
    if (typeof item === "function") throw new Error(`"${key}" is a function and cannot be saved`);
    if (Object.is(item, -0)) return { $number: "-0" };
    if (typeof item === "number" && !Number.isFinite(item)) return { $number: String(item) };
    if (typeof item !== "object" || item === null) return item;
    const path = [paths.get(this), key].filter(Boolean).join(".");
    const type = (Object.keys(ARRAYS) as ArrayName[]).find((name) => item instanceof ARRAYS[name]);
    if (type) arrays.set(path, item as NumberArray);
    else paths.set(item, path);
    return type ? { $tensor: path, type } : item;
  });
  return { json, arrays };
}

function sha256(...parts: readonly (string | NumberArray)[]): string {
  const hash = node("crypto").createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

/** A digest of JSON and typed arrays, which changes whenever they do. */
export function digest(value: unknown): string {
  const { json, arrays } = split(value);
  return sha256(json, ...arrays.values());
}

/** JSON and typed arrays as the bytes of a safetensors file, which keeps every bit of them. */
export function pack(value: object): Uint8Array {
  const { json, arrays } = split(value);
  const tensors: Record<string, Tensor> = {};
  for (const [name, array] of arrays) {
    const isUnsigned =
      array instanceof Uint8Array || array instanceof Uint16Array || array instanceof Uint32Array;
    const data = isUnsigned ? new Int32Array(array) : array;
    const float = data instanceof Float32Array ? "float32" : "float64";
    tensors[name] = tensor(data, { dtype: data instanceof Int32Array ? "int32" : float });
  }
  return toSafetensors(tensors, { jumpcutRun: `${FORMAT}`, sha256: sha256(json), contents: json });
}

/** The inverse of `pack`. It refuses bytes that have changed in any way since. */
export function unpack(bytes: Uint8Array, file: string): unknown {
  try {
    const { tensors, metadata } = fromSafetensors(bytes);
    refuseNewer(Number(metadata.jumpcutRun), file);
    if (
      !isFormat(Number(metadata.jumpcutRun)) ||
      metadata.sha256 !== sha256(metadata.contents ?? "")
    ) {
      throw new Error("its checksum does not match");
    }
    return JSON.parse(metadata.contents, (_, item: Placeholder | null): unknown => {
      if (typeof item !== "object" || item === null) return item;
      if ("$number" in item) return Number(item.$number);
      if (!("$tensor" in item)) return item;
      const data = tensors[item.$tensor]?.data();
      if (item.type.startsWith("Uint") && data instanceof Int32Array)
        return ARRAYS[item.type].from(data);
      if (data instanceof ARRAYS[item.type]) return data;
      throw new Error(`it lacks the array "${item.$tensor}"`);
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw damaged(file, (error as Error).message.replace("Not a whole safetensors file: ", ""));
  }
}

/** The error for a file of a run that is not as it was written. */
export function damaged(file: string, reason: string): InputError {
  const advice = "Restore it from a copy, or solve again with --force.";
  return new InputError(`the file is damaged (${reason}). ${advice}`, { file });
}

/** Whether this release, or an earlier one, wrote such a format. */
export function isFormat(format: number): boolean {
  return Number.isInteger(format) && format >= 1 && format <= FORMAT;
}

/** Refuses a format that a later release wrote. */
export function refuseNewer(format: number, file: string): void {
  if (!(format > FORMAT)) return;
  const message = `this run has format ${format}, which is newer than this release reads (${FORMAT})`;
  throw new InputError(`${message}. Update jumpcut to open it.`, { file });
}
