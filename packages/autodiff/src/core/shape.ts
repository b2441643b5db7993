export type Shape = readonly number[];

export function sizeOf(shape: Shape): number {
  let size = 1;
  for (const length of shape) size *= length;
  return size;
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

export function showShape(shape: Shape): string {
  return `[${shape.join(", ")}]`;
}

export function range(length: number, start = 0): number[] {
  const result: number[] = [];
  for (let i = 0; i < length; i++) result.push(start + i);
  return result;
}

/** Row-major strides, in elements. */
export function stridesOf(shape: Shape): number[] {
  return shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
}

/** Where each element of a strided array lies, in row-major order. */
export function offsetsOf(shape: Shape, strides: readonly number[], start = 0): Int32Array {
  const offsets = new Int32Array(sizeOf(shape));
  if (offsets.length === 0) return offsets;
  offsets[0] = start;
  for (let axis = shape.length - 1, filled = 1; axis >= 0; filled *= shape[axis--]) {
    const end = filled * shape[axis];
    for (let i = filled; i < end; i++) offsets[i] = offsets[i - filled] + strides[axis];
  }
  return offsets;
}

export function checkShape(operation: string, shape: Shape): void {
  if (Array.isArray(shape) && shape.every((n) => Number.isInteger(n) && n >= 0)) return;
  throw new RangeError(`${operation}: a shape is a list of whole numbers, but got ${shape}`);
}

/** Resolves an axis that may count from the end. */
export function checkAxis(operation: string, axis: number, shape: Shape, rank?: number): number {
  const count = rank ?? shape.length;
  if (Number.isInteger(axis) && axis >= -count && axis < count) return (axis + count) % count;
  throw new RangeError(`${operation}: there is no axis ${axis} in shape ${showShape(shape)}`);
}

/** Resolves one axis or a list of them, by default all, and sorts them. */
export function checkAxes(
  operation: string,
  shape: Shape,
  axes: number | Shape = range(shape.length),
): number[] {
  const list = [axes].flat().map((axis) => checkAxis(operation, axis, shape));
  if (new Set(list).size === list.length) return list.sort((a, b) => a - b);
  throw new RangeError(`${operation}: an axis repeats in ${showShape([axes].flat())}`);
}

export function mismatch(operation: string, shapes: readonly Shape[], reason: string): Error {
  return new RangeError(`${operation}: shapes ${shapes.map(showShape).join(" and ")} ${reason}`);
}

/** NumPy's broadcasting, or undefined where the shapes disagree. */
export function broadcastShapes(shapes: readonly Shape[]): Shape | undefined {
  const result = new Array<number>(Math.max(...shapes.map((shape) => shape.length))).fill(1);
  for (const shape of shapes) {
    const lead = result.length - shape.length;
    for (const [axis, length] of shape.entries()) {
      if (result[lead + axis] === 1) result[lead + axis] = length;
      else if (length !== 1 && length !== result[lead + axis]) return undefined;
    }
  }
  return result;
}

/** Cuts a length into nearly equal parts, and gives the start and the end of each. */
export function evenParts(length: number, count: number): [start: number, end: number][] {
  const cut = (part: number): number => Math.floor((length * part) / count);
  return range(count).map((part) => [cut(part), cut(part + 1)]);
}
