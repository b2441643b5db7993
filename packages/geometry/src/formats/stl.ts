import { InputError } from "../input/error.ts";
import { decodeText, utf16Encoding } from "../input/text.ts";
import { type Mesh, triangleAreas } from "../meshes/mesh.ts";
import { checkMesh, checkTriangleCount } from "../meshes/solid.ts";
import type { Objects } from "./objects.ts";
import { type Polygons, triangulate } from "./polygons.ts";
import { Words } from "./words.ts";

const HEADER = 84;
const RECORD = 50;

/** Reads an STL file. The stored normals are ignored: the order of the corners says the same. */
export function parseStl(bytes: Uint8Array, objects: Objects): Mesh {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // A binary header may start with "solid" too, so go by the length, and by the zeros in the count.
  const excess = bytes.length >= HEADER ? bytes.length - promisedLength(view) : -1;
  const fitsBinary = excess >= 0 && excess < RECORD;
  const isText = utf16Encoding(bytes) !== undefined || !bytes.subarray(0, 4 * HEADER).includes(0);
  if (isText && !fitsBinary) return parseText(new Words(decodeText(unpadded(bytes))), objects);
  objects.check();
  return parseBinary(view);
}

/** Some programs fill a text's last block with zeros. */
function unpadded(bytes: Uint8Array): Uint8Array {
  return utf16Encoding(bytes) ? bytes : bytes.subarray(0, bytes.findLastIndex(Boolean) + 1);
}

/** Of the binary file that starts at `start`. */
function promisedLength(view: DataView, start = 0): number {
  return HEADER + RECORD * view.getUint32(start + HEADER - 4, true);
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
  if (held > count && (count === 0 || isFace(view, promisedLength(view)))) {
    throw new InputError(`the header counts ${count} faces, but the file holds ${held}`);
  }
  if (isAnotherFile(view, promisedLength(view))) {
    throw new InputError(
      `another STL file follows the ${count} faces; keep them apart, and use union`,
    );
  }
  checkTriangleCount(count);
  const vertices = new Float64Array(9 * count).map((_, at) =>
    view.getFloat32(HEADER + RECORD * Math.floor(at / 9) + 12 + 4 * (at % 9), true),
  );
  const mesh = { vertices, triangles: new Uint32Array(3 * count).map((_, corner) => corner) };
  checkMesh(mesh);
  return mesh;
}

function isAnotherFile(view: DataView, start: number): boolean {
  const rest = view.byteLength - start;
  if (rest < HEADER + RECORD) return false;
  const length = promisedLength(view, start);
  return length > HEADER && length <= rest;
}

/** Whether the bytes after the counted faces are one more, and not padding or an exporter's remark. */
function isFace(view: DataView, start: number): boolean {
  const numbers = new Float64Array(12).map((_, i) => view.getFloat32(start + 4 * i, true));
  const normal = Math.hypot(...numbers.subarray(0, 3));
  const [area] = triangleAreas({
    vertices: numbers.subarray(3),
    triangles: Uint32Array.of(0, 1, 2),
  });
  return area > 0 && Number.isFinite(area) && (normal === 0 || Math.abs(normal - 1) < 0.01);
}

function parseText(words: Words, objects: Objects): Mesh {
  const polygons: Polygons = { vertices: [], corners: [], sizes: [] };
  let [size, open, isTaken] = [0, false, objects.takes([])];
  for (let word = words.next(); word; word = words.next()) {
    // Some programs write "end loop" and "end solid".
    const keyword = (/^end$/i.test(word) ? word + words.nextOnLine() : word).toLowerCase();
    if (keyword === "solid" || keyword === "endsolid") {
      open = keyword === "solid";
      const name = words.restOfLine().join(" ");
      if (open) isTaken = objects.takes([name]);
    } else if (keyword === "vertex") {
      const vertex = [0, 1, 2].map(() => words.finite("a coordinate"));
      if (isTaken) polygons.corners.push(polygons.vertices.push(...vertex) / 3 - 1);
      size++;
      open = true;
    } else if (keyword === "endloop" || (keyword === "endfacet" && size > 0)) {
      if (size < 3) words.fail(`a facet needs 3 vertices, but this one has ${size}`);
      if (isTaken) polygons.sizes.push(size);
      size = 0;
    } else if (size > 0 && Number.isFinite(Number(word))) {
      words.fail(`a vertex needs 3 coordinates, but ${word.slice(0, 40)} follows them`);
    }
  }
  if (open || size > 0) words.fail('the file is truncated: it ends before "endsolid"');
  objects.check();
  return triangulate(polygons);
}
