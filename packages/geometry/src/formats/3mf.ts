import { unzipSync } from "fflate";
import { InputError } from "../input/error.ts";
import { MAX_FILE_MEGABYTES } from "../input/files.node.ts";
import { decodeText } from "../input/text.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { checkMesh, checkTriangleCount } from "../meshes/solid.ts";
import {
  IDENTITY,
  MILLIMETRE,
  type Model,
  type Part,
  parseModel,
  type Transform,
  type Use,
} from "./3mf-model.ts";
import type { Objects } from "./objects.ts";

const DEEPEST = 64;
/** Objects that use each other many times over would otherwise never end. */
const MOST_USES = 1_000_000;

/** Reads what a 3MF archive builds, each object in its place, in millimetres. */
export function parse3mf(bytes: Uint8Array, objects: Objects): Mesh {
  const files = unpack(bytes);
  const models = new Map<string, Model>();
  const modelAt = (path: string): Model => {
    const content = files.get(keyOf(path));
    if (!content) throw new InputError(`the archive has no ${path}`);
    const model = models.get(keyOf(path)) ?? parseModel(decodeText(content), path);
    models.set(keyOf(path), model);
    return model;
  };
  const placed: [Part, Transform][] = [];
  let [uses, triangles] = [0, 0];
  const visit = (use: Use, from: string, outer: Transform, names: readonly string[]): void => {
    const { id, path = from } = use;
    const part = modelAt(path).parts.get(id);
    if (!part) throw new InputError(`${path} has no object with the id "${id}"`);
    if (names.length > DEEPEST || ++uses > MOST_USES)
      throw new InputError("the objects hold each other in a circle, or over a million times");
    if (!part.isSolid) return;
    const [transform, own] = [product(outer, use.transform), [...names, part.name || id]];
    if (objects.takes(own)) {
      placed.push([part, transform]);
      triangles += part.triangles.length / 3;
      checkTriangleCount(triangles);
    }
    for (const component of part.components) visit(component, path, transform, own);
  };
  const root = rootOf(files);
  for (const item of modelAt(root).build) visit(item, root, IDENTITY, []);
  objects.check();
  const [mesh, fileUnit] = [joined(placed, triangles), otherUnitOf(models)];
  return fileUnit ? { ...mesh, fileUnit } : mesh;
}

/** A unit other than millimetres. Beside one, a model that states none might mean either. */
function otherUnitOf(models: ReadonlyMap<string, Model>): string | undefined {
  const other = [...models.values()].find(({ unit = MILLIMETRE }) => unit !== MILLIMETRE)?.unit;
  for (const [path, { unit }] of models) {
    if (other && !unit)
      throw new InputError(`${path} states no unit, but another model's is ${other}; state it`);
  }
  return other;
}

const keyOf = (path: string): string => path.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();

/** The models and the list of them, but not the pictures and settings. */
function unpack(bytes: Uint8Array): Map<string, Uint8Array> {
  let size = 0;
  try {
    const files = unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (!/\.(model|rels)$/i.test(name)) return false;
        size += originalSize;
        if (size <= MAX_FILE_MEGABYTES * 2 ** 20) return true;
        throw new InputError(
          `unpacked, the file is larger than the limit of ${MAX_FILE_MEGABYTES} MB`,
        );
      },
    });
    return new Map(Object.entries(files).map(([name, content]) => [keyOf(name), content]));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("a 3MF file is a zip archive, and this one is truncated or damaged");
  }
}

function rootOf(files: Map<string, Uint8Array>): string {
  const list = decodeText(files.get("_rels/.rels") ?? new Uint8Array());
  return /Target\s*=\s*["']([^"']*\.model)["']/i.exec(list)?.[1] ?? "3D/3dmodel.model";
}

/** A vector's image, or with a weight of 1 a point's. */
function image(
  by: Transform,
  from: readonly number[],
  at: number,
  axis: number,
  weight: number,
): number {
  return (
    from[at] * by[axis] +
    from[at + 1] * by[3 + axis] +
    from[at + 2] * by[6 + axis] +
    weight * by[9 + axis]
  );
}

function product(outer: Transform, inner: Transform): Transform {
  return inner.map((_, i) => image(outer, inner, i - (i % 3), i % 3, Number(i >= 9)));
}

function isMirror([a, b, c, d, e, f, g, h, i]: Transform): boolean {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) < 0;
}

/** Each corner gets a vertex of its own, so a file's unused vertices cost nothing. */
function joined(placed: readonly [Part, Transform][], count: number): Mesh {
  const vertices = new Float64Array(9 * count);
  let next = 0;
  for (const [part, transform] of placed) {
    for (const vertex of isMirror(transform) ? part.triangles.toReversed() : part.triangles)
      for (let axis = 0; axis < 3; axis++)
        vertices[next++] = image(transform, part.vertices, 3 * vertex, axis, 1);
  }
  const mesh = { vertices, triangles: new Uint32Array(3 * count).map((_, corner) => corner) };
  checkMesh(mesh);
  return mesh;
}
