import {
  atPlace,
  fileOf,
  type Grid,
  InputError,
  type Mesh,
  type VoxelImage,
} from "@jumpcut/geometry/internal";
import type { Problem } from "./problem.ts";
import { parseProblem } from "./schema.ts";
import { mapShapes, ShapeFiles } from "./shapes.ts";

type Content = Mesh | Grid | VoxelImage;

/** A problem whose `mesh`, `sdf` and `image` keys name entries of `files`, and no file on any disk. */
export interface DetachedProblem {
  readonly problem: Problem;
  readonly files: Readonly<Record<string, Content>>;
}

/** Reads each file of a problem once. It is named without its folder, and numbered if need be. */
export function detachFiles(input: Problem): DetachedProblem {
  const reader = new ShapeFiles();
  const names = new Map<Content, string>();
  const files = new Map<string, Content>();
  const problem = mapShapes(parseProblem(input), (shape, key) => {
    if (!("mesh" in shape || "sdf" in shape || "image" in shape)) return shape;
    const kind = "mesh" in shape ? "mesh" : "sdf" in shape ? "sdf" : "image";
    const content = atPlace({ key }, (): Content => {
      if ("image" in shape) return reader.image(shape.image);
      return "mesh" in shape ? reader.mesh(shape) : reader.grid(shape.sdf);
    });
    const { object, ...rest } = { object: undefined, ...shape };
    const file = fileOf(shape)?.split(/[\\/]/).at(-1) ?? kind;
    const base = object === undefined ? file : `${object} of ${file}`;
    let name = names.get(content) ?? base;
    for (let n = 2; (files.get(name) ?? content) !== content; n++) name = `${n}-${base}`;
    names.set(content, name);
    files.set(name, content);
    return { ...rest, [kind]: name };
  });
  return { problem, files: Object.fromEntries(files) };
}

/** The inverse of `detachFiles`: the problem, with its contents in place of their names. */
export function attachFiles({ problem, files }: DetachedProblem): Problem {
  return mapShapes(parseProblem(problem), (shape, key) => {
    const name = ("mesh" in shape || "sdf" in shape || "image" in shape) && fileOf(shape);
    if (typeof name !== "string") return shape;
    const content = Object.hasOwn(files, name) ? files[name] : undefined;
    if (content && "mesh" in shape && "triangles" in content) return { ...shape, mesh: content };
    if (content && "sdf" in shape && "values" in content) return { ...shape, sdf: content };
    if (content && "image" in shape && "labels" in content) return { ...shape, image: content };
    throw new InputError(`${key} needs "${name}", which is not among the stored shapes`, { key });
  });
}
