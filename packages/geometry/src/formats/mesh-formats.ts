import { atPlace, InputError } from "../input/error.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { parse3mf } from "./3mf.ts";
import { parseObj } from "./obj.ts";
import { Objects } from "./objects.ts";
import { parseOff } from "./off.ts";
import { parsePly } from "./ply.ts";
import { parseStl } from "./stl.ts";

const PARSERS = new Map<string, (bytes: Uint8Array, objects: Objects) => Mesh>([
  ["stl", parseStl],
  ["obj", parseObj],
  ["ply", parsePly],
  ["off", parseOff],
  ["3mf", parse3mf],
]);

/** The extension in lower case, before any `.gz`. */
export function extensionOf(file: string): string {
  return /\.(\w+?)(\.gz)?$/.exec(file.toLowerCase())?.[1] ?? "";
}

/** Which kind of shape a file's name promises, if any. */
export function shapeKindOf(file: string): "mesh" | "sdf" | undefined {
  const extension = extensionOf(file);
  if (extension === "sdf") return "sdf";
  return PARSERS.has(extension) ? "mesh" : undefined;
}

/** Reads the bytes of an STL, OBJ, PLY, OFF or 3MF file, which its name tells; or one named `object` of it. */
export function parseMesh(bytes: Uint8Array, file: string, object?: string): Mesh {
  return atPlace({ file }, () => {
    const parse = PARSERS.get(extensionOf(file));
    if (!parse)
      throw new InputError("a mesh file's name must end in .stl, .obj, .ply, .off or .3mf");
    return parse(bytes, new Objects(object));
  });
}
