import { decodeText } from "../input/text.ts";
import type { Mesh } from "../meshes/mesh.ts";
import type { Objects } from "./objects.ts";
import { type Polygons, triangulate } from "./polygons.ts";
import { Words } from "./words.ts";

/** Reads the vertices and faces of a Wavefront OBJ file, and passes over the rest. */
export function parseObj(bytes: Uint8Array, objects: Objects): Mesh {
  const words = new Words(decodeText(bytes));
  const polygons: Polygons = { vertices: [], corners: [], sizes: [] };
  const next = (): string => {
    const word = words.nextOnLine();
    if (word === "\\") return words.next(); // The line goes on below.
    return word.startsWith("#") ? "" : word;
  };
  const names = { o: [""], g: [""] };
  let isTaken = objects.takes([]);
  for (let keyword = words.next(); keyword; words.skipLine(), keyword = words.next()) {
    if (keyword === "v" || keyword === "V") {
      for (let axis = 0; axis < 3; axis++)
        polygons.vertices.push(words.finite("a coordinate", next()));
    } else if (/^[og]$/i.test(keyword)) {
      // A line of groups may list several, or be one name with spaces in it.
      const parts = words.restOfLine();
      if (/o/i.test(keyword)) Object.assign(names, { o: [parts.join(" ")], g: [] });
      else names.g = [parts.join(" "), ...parts];
      isTaken = objects.takes([...names.o, ...names.g]);
    } else if (isTaken && (keyword === "f" || keyword === "F")) {
      const start = polygons.corners.length;
      for (let word = next(); word; word = next()) {
        polygons.corners.push(vertexNumber(word, polygons.vertices.length / 3, words));
      }
      const size = polygons.corners.length - start;
      if (size < 3 && words.remaining <= 0) words.fail("the file is truncated in its last face");
      polygons.sizes.push(size);
    }
  }
  objects.check();
  return triangulate(polygons);
}

/** A corner is `v`, `v/vt`, `v//vn` or `v/vt/vn`, counted from 1, or back from the last if negative. */
function vertexNumber(word: string, count: number, words: Words): number {
  const slash = word.indexOf("/");
  const index = Number(slash < 0 ? word : word.slice(0, slash));
  if (!Number.isInteger(index) || index === 0 || Math.abs(index) > count) {
    words.fail(`a face uses vertex "${word.slice(0, 40)}", but ${count} come before it`);
  }
  return index < 0 ? count + index : index - 1;
}
