import {
  atPlace,
  byAxis,
  fileOf,
  InputError,
  rectanglesOf,
  type ShapeTree,
  type Vec3,
} from "@jumpcut/geometry/internal";
import type { Names } from "./names.ts";
import type { ImageShape } from "./problem.ts";
import type { ShapeFiles } from "./shapes.ts";

/** Each rectangle of a plane image is a box, which every point is tested against. */
const MOST_RECTANGLES = 5000;

/** The voxels that have some labels, as boxes in a plane, or in space as their surface. */
export function imageTreeOf(
  input: ImageShape,
  { key, placement }: Pick<ShapeTree, "key" | "placement">,
  names: Names,
  files: ShapeFiles,
): ShapeTree {
  const file = fileOf(input);
  return atPlace({ key, file }, () => {
    const image = files.image(input.image);
    const { labels } = input;
    const lacking = labels.find((label) => !image.labels.includes(label));
    if (lacking !== undefined) {
      const found = [...new Set<number>(image.labels)].sort((a, b) => a - b);
      const some = `${found.slice(0, 12).join(", ")}${found.length > 12 ? `, and ${found.length - 12} more` : ""}`;
      throw new InputError(`${key}.labels has ${lacking}, but the image has ${some}`, {
        key: `${key}.labels`,
      });
    }
    if (names.dimension === 2 && image.shape[2] > 1)
      throw new InputError(`${key} has ${image.shape[2]} pages, but the problem is 2D`);
    // The size of a voxel is part of the placement, so that it may be a parameter.
    const sides = sidesOf(input, image.spacing, `${key}.spacing`, names);
    const ratios = byAxis((axis) => (axis < names.dimension ? sides[axis] / sides[0] : 0));
    const placed = {
      key,
      file,
      placement: { ...placement, scale: sides[0] * (placement.scale ?? 1) },
      imageBox: { min: byAxis(() => 0), max: byAxis((axis) => ratios[axis] * image.shape[axis]) },
    };
    if (names.dimension === 3)
      return { ...placed, kind: "mesh", mesh: files.surface(image, labels, ratios), isSound: true };
    const boxes = rectanglesOf(image, labels, ratios);
    if (boxes.length > MOST_RECTANGLES)
      throw new InputError(
        `${key} takes ${boxes.length} rectangles, and the limit is ${MOST_RECTANGLES}; crop the image`,
      );
    return {
      ...placed,
      kind: "union",
      shapes: boxes.map((box) => ({ key, placement: {}, kind: "box", box })),
    };
  });
}

function sidesOf(
  { spacing }: ImageShape,
  stated: Vec3 | undefined,
  key: string,
  names: Names,
): Vec3 {
  if (spacing === undefined) return stated ?? [1, 1, 1];
  const sides =
    typeof spacing === "object"
      ? names.point(key, spacing)
      : byAxis(() => names.number(key, spacing));
  if (sides.slice(0, names.dimension).every((side) => side > 0)) return sides;
  throw new InputError(`${key} must be positive, but is ${spacing}`, { key });
}
