import { decodeText } from "../input/text.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { checkTriangleCount } from "../meshes/solid.ts";
import type { Objects } from "./objects.ts";
import { type Polygons, triangulate } from "./polygons.ts";
import { Words } from "./words.ts";

/** The letters before OFF promise texture, colour or a normal, which follow a vertex on its line. */
const KEYWORD = /^\s*(?:ST)?[CN]{0,2}OFF/i;

/** Reads Geomview's Object File Format, as text. */
export function parseOff(bytes: Uint8Array, objects: Objects): Mesh {
  objects.check();
  // The keyword is optional, and some files have no space between it and the first count.
  const text = decodeText(bytes).replace(/#.*/g, "");
  const words = new Words(text.replace(KEYWORD, (keyword) => keyword.replace(/\S/g, " ")));
  const whole = (what: string, word: string, limit = Infinity): number => {
    const value = words.finite(what, word);
    if (Number.isInteger(value) && value >= 0 && value < limit) return value;
    return words.fail(
      `${what} cannot be ${value}${limit < Infinity ? `: there are ${limit}, from 0` : ""}`,
    );
  };
  const vertices = whole("the count of vertices", words.next());
  const faces = whole("the count of faces", words.next());
  checkTriangleCount(faces);
  const polygons: Polygons = { vertices: [], corners: [], sizes: [] };
  for (let vertex = 0; vertex < vertices; vertex++) {
    words.skipLine();
    for (let axis = 0; axis < 3; axis++)
      polygons.vertices.push(
        words.finite("a coordinate", axis ? words.nextOnLine() : words.next()),
      );
  }
  for (let face = 0; face < faces; face++) {
    words.skipLine();
    const size = whole("a face's count of corners", words.next());
    for (let corner = 0; corner < size; corner++)
      polygons.corners.push(whole("the number of a vertex", words.nextOnLine(), vertices));
    polygons.sizes.push(size);
  }
  words.skipLine();
  if (/^[-+.\d]/.test(words.next())) words.fail("the file holds more than its header counts");
  return triangulate(polygons);
}
