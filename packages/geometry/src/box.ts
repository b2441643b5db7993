/** A point or a direction. */
export type Vec3 = readonly [number, number, number];

/** A box with faces normal to the axes. */
export interface Box {
  readonly min: Vec3;
  readonly max: Vec3;
}

/** The vector whose components are `component(0)`, `component(1)` and `component(2)`. */
export function byAxis<T = number>(component: (axis: number) => T): readonly [T, T, T] {
  return [component(0), component(1), component(2)];
}

export function boxSize(box: Box): Vec3 {
  return byAxis((axis) => box.max[axis] - box.min[axis]);
}

export function boxCentre(box: Box): Vec3 {
  return byAxis((axis) => (box.min[axis] + box.max[axis]) / 2);
}

export function longestSide(box: Box): number {
  return Math.max(...boxSize(box));
}

/** The box with every wall moved outwards by `margin`. */
export function padBox(box: Box, margin: number): Box {
  return {
    min: byAxis((axis) => box.min[axis] - margin),
    max: byAxis((axis) => box.max[axis] + margin),
  };
}

/** Whether `inner` lies within `outer` and touches none of its walls. */
export function surrounds(outer: Box, inner: Box): boolean {
  return outer.min.every((low, axis) => low < inner.min[axis] && inner.max[axis] < outer.max[axis]);
}

/** The smallest box that holds all the points, given as xyzxyz…. */
export function boundingBox(points: ArrayLike<number>): Box {
  const extreme = (axis: number, pick: (a: number, b: number) => number): number => {
    let value = points[axis];
    for (let at = axis; at < points.length; at += 3) value = pick(value, points[at]);
    return value;
  };
  return {
    min: byAxis((axis) => extreme(axis, Math.min)),
    max: byAxis((axis) => extreme(axis, Math.max)),
  };
}

/** Point number `index` of a flat list. */
export function pointAt(points: ArrayLike<number>, index: number): Vec3 {
  return byAxis((axis) => points[3 * index + axis]);
}

/** A point for a message: `(0.1, 0, 0.4)`. */
export function formatPoint(point: Vec3): string {
  return `(${point.map((value) => Number(value.toPrecision(6))).join(", ")})`;
}

/** The eight corners, as xyzxyz…, x fastest. */
export function cornersOf({ min, max }: Box): Float64Array {
  return new Float64Array(24).map(
    (_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? max : min)[at % 3],
  );
}

/** The smallest box that holds all the boxes. */
export function hullOf(boxes: readonly Box[]): Box {
  return boundingBox(boxes.flatMap(({ min, max }) => [...min, ...max]));
}
