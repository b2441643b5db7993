import { InputError } from "../input/error.ts";
import { decodeText } from "../input/text.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { checkTriangleCount } from "../meshes/solid.ts";
import type { Objects } from "./objects.ts";
import { type Element, type PlyHeader, readPlyHeader, type ScalarType } from "./ply-header.ts";
import { type Polygons, triangulate } from "./polygons.ts";
import { Words } from "./words.ts";

const MAX_HEADER = 1 << 16;
const AXES = ["x", "y", "z"];
const CORNER_LISTS = ["vertex_indices", "vertex_index"];

/** The body of a file, in either encoding. */
interface Body {
  /** The next value. One that is not `used` need not be finite. */
  read(type: ScalarType, used: boolean): number;
  /** At most how many more of an element there is room for. */
  room(element: Element): number;
  fail(cause: string): never;
}

/** Reads the vertices and faces of a PLY file: ASCII, or binary in either byte order. */
export function parsePly(bytes: Uint8Array, objects: Objects): Mesh {
  objects.check();
  // One character a byte, so that the end of the match is the start of a binary body.
  const start = new TextDecoder("latin1").decode(bytes.subarray(0, MAX_HEADER));
  const binary = /^.*?\bformat\s+binary.*?(?:^|\r|\n)end_header[ \t]*(?:\r\n|\n|\r)/is.exec(start);
  if (binary) {
    const header = readPlyHeader(new Words(binary[0].replace(/\r\n?/g, "\n")));
    const littleEndian = header.format === "binary_little_endian";
    return readElements(header, binaryBody(bytes.subarray(binary[0].length), littleEndian));
  }
  const words = new Words(decodeText(bytes));
  const mesh = readElements(readPlyHeader(words), textBody(words));
  if (/^[-+.\d]/.test(words.next())) words.fail("the file holds more than its header counts");
  return mesh;
}

function readElements({ elements }: PlyHeader, body: Body): Mesh {
  const find = (name: string): Element | undefined => elements.find((item) => item.name === name);
  const [vertices, faces] = [find("vertex"), find("face")?.count || find("tristrips")?.count];
  if (!faces) throw new InputError("the mesh has no faces, only points");
  const lacks = AXES.find((axis) => !vertices?.properties.some(({ name }) => name === axis));
  if (!vertices || lacks) throw new InputError(`the vertices have no property "${lacks}"`);
  for (const element of elements) {
    if (element.count <= body.room(element)) continue;
    const promise = `its header promises ${element.count} of "${element.name}"`;
    throw new InputError(`the file is truncated: ${promise}, which is more than it holds`);
  }
  checkTriangleCount(faces);

  const polygons: Polygons = { vertices: [], corners: [], sizes: [] };
  for (const element of elements) readElement(element, body, polygons, vertices.count);
  return triangulate(polygons);
}

function readElement(element: Element, body: Body, into: Polygons, vertexCount: number): void {
  const isStrips = element.name === "tristrips";
  const properties = element.properties.map(({ name, type, lengthType }) => ({
    type,
    lengthType,
    axis: element.name === "vertex" ? AXES.indexOf(name) : -1,
    isCorners: (isStrips || element.name === "face") && CORNER_LISTS.includes(name),
  }));
  for (let item = 0; item < element.count && properties.length > 0; item++) {
    if (element.name === "vertex") into.vertices.push(0, 0, 0);
    for (const { type, lengthType, axis, isCorners } of properties) {
      const length = lengthType ? body.read(lengthType, true) : 1;
      if (!Number.isInteger(length) || length < 0) {
        body.fail(
          `${element.name} ${item} has a list of length ${length}; check the header's counts`,
        );
      }
      if (isCorners && !isStrips) into.sizes.push(length);
      const strip: number[] | undefined = isStrips ? [] : undefined;
      for (let entry = 0; entry < length; entry++) {
        const value = body.read(type, isCorners || axis >= 0);
        if (axis >= 0) into.vertices[3 * item + axis] = value;
        if (!isCorners) continue;
        if (strip && value === -1) strip.length = 0;
        else if (!(Number.isInteger(value) && value >= 0 && value < vertexCount)) {
          body.fail(`face ${item} uses vertex ${value}, but there are only ${vertexCount}`);
        } else if (strip) extend(strip, value, into);
        else into.corners.push(value);
      }
    }
  }
}

/** Each vertex of a strip makes a triangle with the two before it, and every other one is turned. */
function extend(strip: number[], vertex: number, into: Polygons): void {
  if (strip.push(vertex) < 3) return;
  const corners = strip.slice(-3);
  into.corners.push(...(strip.length % 2 ? corners : corners.reverse()));
  checkTriangleCount(into.sizes.push(3));
}

function textBody(words: Words): Body {
  return {
    read(_, used) {
      const word = words.next();
      return used || !word ? words.finite("a value that the header promises", word) : 0;
    },
    room: ({ properties }) => words.remaining / (2 * properties.length),
    fail: (cause) => words.fail(cause),
  };
}

function binaryBody(bytes: Uint8Array, littleEndian: boolean): Body {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const fail = (cause: string): never => {
    throw new InputError(cause);
  };
  let at = 0;
  return {
    read({ size, read }) {
      at += size;
      if (at > bytes.length) fail("the file is truncated: it holds less than its header promises");
      return read(view, at - size, littleEndian);
    },
    room: ({ properties }) =>
      bytes.length /
      properties.reduce((sum, { type, lengthType }) => sum + (lengthType ?? type).size, 0),
    fail,
  };
}
