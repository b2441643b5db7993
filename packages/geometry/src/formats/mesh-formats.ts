import { atPlace, InputError } from "../input/error.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { parseObj } from "./obj.ts";
import { parsePly } from "./ply.ts";
import { parseStl } from "./stl.ts";

const PARSERS = new Map([
  ["stl", parseStl],
  ["obj", parseObj],
  ["ply", parsePly],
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

/** Reads the bytes of an STL, OBJ or PLY file. The file's name tells which. */
export function parseMesh(bytes: Uint8Array, file: string): Mesh {
  return atPlace({ file }, () => {
    const parse = PARSERS.get(extensionOf(file));
    if (!parse) throw new InputError("a mesh file's name must end in .stl, .obj or .ply");
    return parse(bytes);
  });
}
