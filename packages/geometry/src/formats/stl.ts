import { InputError } from "../input/error.ts";
import { decodeText, utf16Encoding } from "../input/text.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { checkMesh, checkTriangleCount } from "../meshes/solid.ts";
import { type Polygons, triangulate } from "./polygons.ts";
import { Words } from "./words.ts";

const HEADER = 84;
const RECORD = 50;

/** Reads an STL file. The stored normals are ignored: the order of the corners says the same. */
export function parseStl(bytes: Uint8Array): Mesh {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // A binary header may start with "solid" too, so go by the length, and by the zeros in the count.
  const fitsBinary = bytes.length >= HEADER && bytes.length === promisedLength(view);
  const isText = utf16Encoding(bytes) !== undefined || !bytes.subarray(0, 4 * HEADER).includes(0);
  return isText && !fitsBinary ? parseText(new Words(decodeText(bytes))) : parseBinary(view);
}

function promisedLength(view: DataView): number {
  return HEADER + RECORD * view.getUint32(HEADER - 4, true);
}

function parseBinary(view: DataView): Mesh {
  if (view.byteLength < HEADER) throw new InputError("the file is truncated within its header");
  const count = view.getUint32(HEADER - 4, true);
  const held = Math.floor((view.byteLength - HEADER) / RECORD);
  if (held < count) {
    throw new InputError(
      `the file is truncated: its header promises ${count} faces, but it holds ${held}`,
    );
  }
  if (
    held > count &&
    new Uint8Array(view.buffer, view.byteOffset + promisedLength(view), RECORD).some(Boolean)
  ) {
    throw new InputError(`the header counts ${count} faces, but the file holds ${held}`);
  }
  checkTriangleCount(count);
  const vertices = new Float64Array(9 * count).map((_, at) =>
    view.getFloat32(HEADER + RECORD * Math.floor(at / 9) + 12 + 4 * (at % 9), true),
  );
  const mesh = { vertices, triangles: new Uint32Array(3 * count).map((_, corner) => corner) };
  checkMesh(mesh);
  return mesh;
}

function parseText(words: Words): Mesh {
  const polygons: Polygons = { vertices: [], corners: [], sizes: [] };
  let [size, open] = [0, false];
  for (let word = words.next(); word; word = words.next()) {
    const keyword = word.toLowerCase();
    if (keyword === "solid" || keyword === "endsolid") {
      open = keyword === "solid";
      words.skipLine(); // The solid's name may hold any word.
    } else if (keyword === "vertex") {
      polygons.corners.push(polygons.corners.length);
      for (let axis = 0; axis < 3; axis++) polygons.vertices.push(words.finite("a coordinate"));
      size++;
      open = true;
    } else if (keyword === "endloop") {
      if (size < 3) words.fail(`a facet needs 3 vertices, but this one has ${size}`);
      polygons.sizes.push(size);
      size = 0;
    }
  }
  if (open || size > 0) words.fail('the file is truncated: it ends before "endsolid"');
  return triangulate(polygons);
}
