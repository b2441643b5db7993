import { largestRadius, packSpheres, type Sphere } from "./spheres.ts";

/**
 * An arc is 12 numbers: its centre, its radius, the direction to its middle, the direction at right
 * angles to that in its plane, and the cosine and sine of half its angle.
 */
export const ARC = { radius: 3, middle: 4, across: 7, cosine: 10, sine: 11, width: 12 };

/** A sphere covers only what is this share of its square inside it, so twins do not hide each other. */
const TOUCHING = 1e-10;
const TURN = 2 * Math.PI;

/** The creases of a union of spheres: those parts of the circles where two meet that no third covers. */
export function creasesOf(list: readonly Sphere[]): Float64Array {
  const spheres = packSpheres(list);
  const arcs: number[] = [];
  const circle = new Float64Array(ARC.width);
  const neighboursOf = neighbourhoods(spheres, 2 * largestRadius(list));
  for (let one = 0; one < spheres.length; one += 4) {
    const neighbours = neighboursOf(one);
    for (const other of neighbours) {
      if (other < one || !meet(spheres, one, other, circle)) continue;
      const covered = coversOf(circle, spheres, neighbours);
      for (const [from, to] of covered ? gapsBetween(covered) : []) addArc(circle, from, to, arcs);
    }
  }
  return Float64Array.from(arcs);
}

/** For a sphere, those that overlap it, and first the ones that cover most of it. */
function neighbourhoods(spheres: Float64Array, reach: number): (one: number) => number[] {
  const bins = new Map<string, number[]>();
  const binOf = (at: number, offset: number): string =>
    [0, 1, 2]
      .map((axis) => Math.floor(spheres[at + axis] / reach) + (Math.floor(offset / 3 ** axis) % 3))
      .join();
  for (let at = 0; at < spheres.length; at += 4) {
    const bin = binOf(at, 13);
    if (!bins.get(bin)?.push(at)) bins.set(bin, [at]);
  }
  const blocks = new Map<string, number[]>();
  const heights = new Float64Array(spheres.length);
  return (one) => {
    const bin = binOf(one, 13);
    const block =
      blocks.get(bin) ??
      Array.from({ length: 27 }, (_, offset) => bins.get(binOf(one, offset)) ?? []).flat();
    blocks.set(bin, block);
    const neighbours = block.filter((other) => {
      const squared = squaredDistance(spheres, one, other);
      if (other === one || squared >= (spheres[one + 3] + spheres[other + 3]) ** 2) return false;
      heights[other] = heightOf(spheres, one, other, squared) || 0;
      return true;
    });
    return neighbours.sort((a, b) => heights[a] - heights[b]);
  };
}

function squaredDistance(spheres: Float64Array, one: number, other: number): number {
  const dx = spheres[other] - spheres[one];
  const dy = spheres[other + 1] - spheres[one + 1];
  const dz = spheres[other + 2] - spheres[one + 2];
  return dx * dx + dy * dy + dz * dz;
}

/** How far from one sphere's centre the plane is in which it meets another. */
function heightOf(spheres: Float64Array, one: number, other: number, squared: number): number {
  return (squared + spheres[one + 3] ** 2 - spheres[other + 3] ** 2) / (2 * Math.sqrt(squared));
}

/** Writes the circle in which two spheres meet, as an arc with any middle. False if there is none. */
function meet(spheres: Float64Array, one: number, other: number, circle: Float64Array): boolean {
  const squared = squaredDistance(spheres, one, other);
  const height = heightOf(spheres, one, other, squared);
  if (!(Math.abs(height) < spheres[one + 3])) return false;
  const length = Math.sqrt(squared);
  const x = (spheres[other] - spheres[one]) / length;
  const y = (spheres[other + 1] - spheres[one + 1]) / length;
  const z = (spheres[other + 2] - spheres[one + 2]) / length;
  circle[0] = spheres[one] + height * x;
  circle[1] = spheres[one + 1] + height * y;
  circle[2] = spheres[one + 2] + height * z;
  circle[ARC.radius] = Math.sqrt(spheres[one + 3] ** 2 - height ** 2);
  // The images of the x and y axes in the mirror that takes the z axis to the line of the centres.
  const side = z < 0 ? -1 : 1;
  const scale = 1 / (1 + side * z);
  circle[ARC.middle] = 1 - x * x * scale;
  circle[ARC.middle + 1] = -x * y * scale;
  circle[ARC.middle + 2] = -side * x;
  circle[ARC.across] = -x * y * scale;
  circle[ARC.across + 1] = 1 - y * y * scale;
  circle[ARC.across + 2] = -side * y;
  return true;
}

type Angles = [from: number, to: number];

/** What each sphere covers of a circle, unless one covers it all. */
function coversOf(
  circle: Float64Array,
  spheres: Float64Array,
  neighbours: readonly number[],
): Angles[] | undefined {
  const radius = circle[ARC.radius];
  const partly: number[] = [];
  for (const at of neighbours) {
    const x = spheres[at] - circle[0];
    const y = spheres[at + 1] - circle[1];
    const z = spheres[at + 2] - circle[2];
    // It covers the angles θ at which a cos θ + b sin θ > least.
    const a = x * circle[ARC.middle] + y * circle[ARC.middle + 1] + z * circle[ARC.middle + 2];
    const b = x * circle[ARC.across] + y * circle[ARC.across + 1] + z * circle[ARC.across + 2];
    const own = (1 - TOUCHING) * spheres[at + 3] ** 2;
    const least = (x * x + y * y + z * z + radius * radius - own) / (2 * radius);
    if (least * least < a * a + b * b) partly.push(a, b, least);
    else if (least < 0) return undefined;
  }
  const covers: Angles[] = [];
  for (let at = 0; at < partly.length; at += 3) {
    const [a, b] = [partly[at], partly[at + 1]];
    const half = Math.acos(partly[at + 2] / Math.sqrt(a * a + b * b));
    const from = (Math.atan2(b, a) - half + TURN) % TURN;
    covers.push([from, from + 2 * half]);
  }
  return covers;
}

function gapsBetween(covers: Angles[]): Angles[] {
  if (covers.length === 0) return [[0, TURN]];
  const gaps: Angles[] = [];
  let reached = covers.reduce((most, cover) => Math.max(most, cover[1]), 0) - TURN;
  for (const [from, to] of covers.sort((a, b) => a[0] - b[0])) {
    if (from > reached) gaps.push([reached, from]);
    reached = Math.max(reached, to);
  }
  return gaps;
}

function addArc(circle: Float64Array, from: number, to: number, arcs: number[]): void {
  const towards = (angle: number): number[] =>
    [0, 1, 2].map(
      (axis) =>
        Math.cos(angle) * circle[ARC.middle + axis] + Math.sin(angle) * circle[ARC.across + axis],
    );
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  arcs.push(...circle.subarray(0, ARC.middle), ...towards(middle), ...towards(middle + TURN / 4));
  arcs.push(Math.cos(half), Math.sin(half));
}
