import { type Box, byAxis, type Vec3 } from "../box.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { checkTriangleCount } from "../meshes/solid.ts";
import type { VoxelImage } from "./image.ts";

/** Cells of a plane that have one mark: from `left` and `top` up to, but without, the other two. */
type Rectangle = Record<"mark" | "left" | "top" | "right" | "bottom", number>;

/** Covers the marked cells of a plane with few rectangles. It clears the marks. */
function rectanglesIn(marks: Int8Array, width: number): Rectangle[] {
  const found: Rectangle[] = [];
  for (let at = 0; at < marks.length; at++) {
    const mark = marks[at];
    if (mark === 0) continue;
    const [left, top] = [at % width, Math.floor(at / width)];
    let [right, bottom] = [left, top];
    while (right < width && marks[width * top + right] === mark) right++;
    for (; width * bottom < marks.length; bottom++) {
      const row = marks.subarray(width * bottom + left, width * bottom + right);
      if (row.some((own) => own !== mark)) break;
      row.fill(0);
    }
    found.push({ mark, left, top, right, bottom });
  }
  return found;
}

function marksOf({ labels }: VoxelImage, chosen: readonly number[]): Int8Array {
  const isChosen = new Int8Array(2 ** 16);
  for (const label of chosen) isChosen[label] = 1;
  return new Int8Array(labels.length).map((_, at) => isChosen[labels[at]]);
}

/** The pixels of a plane image that have some labels. */
export function rectanglesOf(image: VoxelImage, chosen: readonly number[], [dx, dy]: Vec3): Box[] {
  return rectanglesIn(marksOf(image, chosen), image.shape[0]).map(
    ({ left, top, right, bottom }) => ({
      min: [dx * left, dy * top, 0],
      max: [dx * right, dy * bottom, 0],
    }),
  );
}

/** The surface of the voxels that have some labels, facing out. Its faces meet without sharing vertices. */
export function surfaceOf(image: VoxelImage, chosen: readonly number[], spacing: Vec3): Mesh {
  const { shape } = image;
  const isIn = marksOf(image, chosen);
  const strides = [1, shape[0], shape[0] * shape[1]];
  const [vertices, triangles]: number[][] = [[], []];
  for (let axis = 0; axis < 3; axis++) {
    const [across, down] = [(axis + 1) % 3, (axis + 2) % 3];
    const marks = new Int8Array(shape[across] * shape[down]);
    for (let layer = 0; layer <= shape[axis]; layer++) {
      for (let i = 0; i < marks.length; i++) {
        const at =
          layer * strides[axis] +
          (i % shape[across]) * strides[across] +
          Math.floor(i / shape[across]) * strides[down];
        marks[i] =
          (layer > 0 ? isIn[at - strides[axis]] : 0) - (layer < shape[axis] ? isIn[at] : 0);
      }
      for (const { mark, left, top, right, bottom } of rectanglesIn(marks, shape[across])) {
        const first = vertices.length / 3;
        for (const [a, b] of [
          [left, top],
          [right, top],
          [right, bottom],
          [left, bottom],
        ])
          vertices.push(
            ...byAxis((own) => spacing[own] * (own === axis ? layer : own === across ? a : b)),
          );
        for (const corner of mark > 0 ? [0, 1, 2, 0, 2, 3] : [0, 2, 1, 0, 3, 2])
          triangles.push(first + corner);
      }
      checkTriangleCount(triangles.length / 3);
    }
  }
  return { vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) };
}
