import {
  atPlace,
  checkImage,
  checkMesh,
  fileOf,
  type Grid,
  InputError,
  type Mesh,
  type MeshSource,
  type Placement,
  readImage,
  readMesh,
  readSdf,
  type SetOperation,
  type ShapeTree,
  surfaceOf,
  type Vec3,
  type VoxelImage,
} from "@jumpcut/geometry/internal";
import { imageTreeOf } from "./images.ts";
import { isTerm, type Names } from "./names.ts";
import {
  isPlaced,
  type PlacedShape,
  type PlacementInput,
  type Problem,
  type ShapeInput,
} from "./problem.ts";

/** Reads each file once. */
export class ShapeFiles {
  private readonly meshes = new Map<string, Mesh>();
  private readonly grids = new Map<string, Grid>();
  private readonly images = new Map<string, VoxelImage>();
  private readonly surfaces = new Map<VoxelImage, Map<string, Mesh>>();

  mesh({ mesh: source, object }: Pick<MeshSource, "mesh" | "object">): Mesh {
    if (typeof source !== "string") return readMesh(source, object);
    return cached(this.meshes, JSON.stringify([source, object]), () => readMesh(source, object));
  }

  grid(source: string | Grid): Grid {
    return typeof source === "string" ? cached(this.grids, source, readSdf) : source;
  }

  image(source: string | VoxelImage): VoxelImage {
    if (typeof source === "string") return cached(this.images, source, readImage);
    checkImage(source);
    return source;
  }

  surface(image: VoxelImage, labels: readonly number[], spacing: Vec3): Mesh {
    const known = cached(this.surfaces, image, () => new Map<string, Mesh>());
    return cached(known, `${labels} ${spacing}`, () => surfaceOf(image, labels, spacing));
  }
}

function cached<Key, Value>(known: Map<Key, Value>, key: Key, make: (key: Key) => Value): Value {
  const value = known.get(key) ?? make(key);
  known.set(key, value);
  return value;
}

function operationOf(shape: PlacedShape): [SetOperation, readonly ShapeInput[]] | undefined {
  if ("union" in shape) return ["union", shape.union];
  if ("intersection" in shape) return ["intersection", shape.intersection];
  return "difference" in shape ? ["difference", shape.difference] : undefined;
}

/** A checked problem with each of its files and boxes replaced. */
export function mapShapes(
  problem: Problem,
  replace: (shape: PlacedShape, key: string) => PlacedShape,
): Problem {
  const visit = (shape: ShapeInput, key: string): ShapeInput => {
    if (!isPlaced(shape)) return shape;
    const [kind, operands] = operationOf(shape) ?? [];
    if (!kind || !operands) return replace(shape, key);
    return {
      ...shape,
      [kind]: operands.map((operand, i) => visit(operand, `${key}.${kind}.${i}`)),
    };
  };
  const regions = problem.regions?.map((region, i) =>
    region.shape === undefined
      ? region
      : { ...region, shape: visit(region.shape, `regions.${i}.shape`) },
  );
  return {
    ...problem,
    ...(regions && { regions }),
    ...(problem.interface && { interface: visit(problem.interface, "interface") }),
  };
}

/** Parses a shape's formulas, and reads its files. */
export function shapeTreeOf(
  shape: ShapeInput,
  key: string,
  names: Names,
  files: ShapeFiles,
): ShapeTree {
  if (!isPlaced(shape)) {
    const term = parseLevelSet(shape, key, names);
    if (isTerm(term)) return { key, placement: {}, kind: "formula", term };
    return { key, placement: {}, kind: "code", levelSet: term };
  }
  const placed = { key, placement: placementOf(shape, key, names) };
  if ("box" in shape) {
    const [min, max] = (["min", "max"] as const).map((end) =>
      names.point(`${key}.box.${end}`, shape.box[end]),
    );
    checkCorners(`${key}.box`, min.slice(0, names.dimension), max);
    return { ...placed, kind: "box", box: { min, max } };
  }
  if ("image" in shape) return imageTreeOf(shape, placed, names, files);
  if ("mesh" in shape || "sdf" in shape) {
    if (names.dimension === 2) {
      const remedy = "give the domain three numbers a corner, or use boxes and formulas";
      throw new InputError(`${key} is a 3D shape, but the problem is 2D; ${remedy}`, { key });
    }
    const file = fileOf(shape);
    return atPlace({ key, file }, () => {
      if ("sdf" in shape) return { ...placed, file, kind: "sdf", grid: files.grid(shape.sdf) };
      const mesh = files.mesh(shape);
      checkMesh(mesh);
      return { ...placed, file, kind: "mesh", mesh };
    });
  }
  const [kind, operands] = operationOf(shape) ?? ["union", []];
  const shapes = operands.map((operand, i) =>
    shapeTreeOf(operand, `${key}.${kind}.${i}`, names, files),
  );
  return { ...placed, kind, shapes };
}

export function parseLevelSet(
  shape: Exclude<ShapeInput, PlacedShape>,
  key: string,
  names: Names,
): ReturnType<Names["parse"]> {
  const parsed = names.parse(key, shape);
  if (typeof parsed !== "number") return parsed;
  throw new InputError(`${key} must depend on x, y or z; leave it out if there is none`, { key });
}

/** Refuses a box that is empty on one of the axes that `min` has. */
export function checkCorners(place: string, min: readonly number[], max: readonly number[]): void {
  const axis = min.findIndex((low, at) => !(max[at] > low && max[at] - low < Infinity));
  if (axis < 0) return;
  const [key, found] = [`${place}.max`, `${"xyz"[axis]} runs from ${min[axis]} to ${max[axis]}`];
  throw new InputError(`${key} must be above ${place}.min, but ${found}`, { key });
}

export function placementOf(
  { scale, rotate, translate }: PlacementInput,
  key: string,
  names: Names,
): Placement {
  return {
    ...(scale !== undefined && {
      scale: scaleOf(names.number(`${key}.scale`, scale), `${key}.scale`),
    }),
    ...(rotate && { rotate: rotationOf(rotate, `${key}.rotate`, names) }),
    ...(translate && { translate: names.point(`${key}.translate`, translate) }),
  };
}

function scaleOf(scale: number, key: string): number {
  if (scale > 0) return scale;
  throw new InputError(`${key} must be a positive number, but is ${scale}`, { key });
}

function rotationOf(
  rotate: NonNullable<PlacementInput["rotate"]>,
  place: string,
  names: Names,
): Placement["rotate"] {
  const key = `${place}.axis`;
  if (!rotate.axis && names.dimension === 3) throw new InputError(`${key} is missing`, { key });
  const axis = names.point(key, rotate.axis ?? [0, 0, 1], 3);
  if (axis.every((part) => part === 0)) throw new InputError(`${key} must not be zero`, { key });
  if (names.dimension === 2 && (axis[0] !== 0 || axis[1] !== 0)) {
    throw new InputError(`${key} must be along z in a 2D problem; leave it out`, { key });
  }
  return { axis, degrees: names.number(`${place}.degrees`, rotate.degrees) };
}
