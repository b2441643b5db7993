type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;

/** A typed array that grows as numbers are pushed. */
export class List<Data extends Numbers> {
  data: Data;
  length = 0;

  constructor(
    private readonly Type: new (length: number) => Data,
    capacity = 256,
  ) {
    this.data = new Type(Math.ceil(capacity));
  }

  push(value: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = value;
  }

  /** Adds so many zeros, and returns where they start. */
  extend(count: number): number {
    this.reserve(count);
    this.length += count;
    return this.length - count;
  }

  /** Makes room for so many more. */
  reserve(count: number): void {
    if (this.length + count <= this.data.length) return;
    const longer = new this.Type(Math.max(this.length + count, 2 * this.data.length));
    longer.set(this.data);
    this.data = longer;
  }

  view(): Data {
    return this.data.subarray(0, this.length) as Data;
  }
}

/** Union–find over the numbers below a count. A set is named by its least member. */
export class DisjointSets {
  readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count);
    for (let i = 0; i < count; i++) this.parents[i] = i;
  }

  find(member: number): number {
    const { parents } = this;
    let at = member;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    if (first < second) this.parents[second] = first;
    else this.parents[first] = second;
  }

  /** Turns `parents` into each member's set, numbered from 0 in order, and returns how many. */
  number(): number {
    const { parents } = this;
    let count = 0;
    for (let i = 0; i < parents.length; i++) {
      parents[i] = parents[i] === i ? count++ : parents[parents[i]];
    }
    return count;
  }
}

/** For each label below `count`, the indices that hold it are `members[starts[label]…]`. */
export function groupBy(
  labels: ArrayLike<number>,
  count: number,
): { starts: Int32Array; members: Int32Array } {
  const starts = new Int32Array(count + 2);
  for (let i = 0; i < labels.length; i++) starts[labels[i] + 2]++;
  for (let label = 0; label < count; label++) starts[label + 2] += starts[label + 1];
  const members = new Int32Array(labels.length);
  for (let i = 0; i < labels.length; i++) members[starts[labels[i] + 1]++] = i;
  return { starts: starts.subarray(0, count + 1), members };
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** y += factor · x, over the length of x. */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
}

export function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function mean(values: ArrayLike<number>): number {
  return sumOf(Float64Array.from(values)) / values.length;
}

/** Some typed arrays, end to end. */
export function joinArrays<Data extends Numbers>(
  Type: new (length: number) => Data,
  arrays: readonly Data[],
): Data {
  const joined = new Type(arrays.reduce((length, array) => length + array.length, 0));
  let end = 0;
  for (const array of arrays) {
    joined.set(array, end);
    end += array.length;
  }
  return joined;
}

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The indices that have each label, in the order that the labels first appear. */
export function groupsOf(count: number, labelOf: (index: number) => number): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  for (let index = 0; index < count; index++) append(groups, labelOf(index), index);
  return groups;
}

/** Between point number i of one list and point number j of another. */
export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return (
    (a[3 * i] - b[3 * j]) ** 2 +
    (a[3 * i + 1] - b[3 * j + 1]) ** 2 +
    (a[3 * i + 2] - b[3 * j + 2]) ** 2
  );
}
