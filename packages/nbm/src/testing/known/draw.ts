import { Random } from "@jumpcut/autodiff";
import { type Box, byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import { FORMS, type Form, type Frame, step } from "./frame.ts";

/** No radius, width or thickness is a smaller share of the box. */
export const SMALLEST = 1e-3;

/** The seeded choices that make up a problem. */
export class Draw {
  readonly #random: Random;

  constructor(seed: number) {
    this.#random = new Random(seed);
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.#random.next();
  }

  /** Uniform in the logarithm. */
  spread(low: number, high: number): number {
    return low * (high / low) ** this.#random.next();
  }

  chance(probability: number): boolean {
    return this.#random.next() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.between(0, choices.length))];
  }

  shuffled<T>(items: readonly T[]): T[] {
    return Array.from(this.#random.permutation(items.length), (index) => items[index]);
  }

  /** The size of a part: as often one that a coarse grid would see as one that it would miss. */
  size(largest: number): number {
    return this.chance(0.5)
      ? this.between(largest / 4, largest)
      : this.spread(SMALLEST, largest / 4);
  }

  /** Values of μ in any order, the largest up to 1e6 times the smallest. */
  conductivities(count: number): number[] {
    const contrast = this.pick([
      this.spread(2, 100),
      this.spread(100, 1e6),
      this.spread(2, 1e6),
      1e6,
    ]);
    const powers = Array.from({ length: count }, (_, i) => (i < 2 ? i : this.between(0, 1)));
    return this.shuffled(powers).map((power) => contrast ** power);
  }

  /** Half of all frames that may be are in space. */
  frame(forms: readonly Form[] = FORMS): Frame {
    const form = this.pick(forms.flatMap((one) => (one === "space" ? [one, one] : [one])));
    const axes = form === "space" ? ["x", "y", "z"] : ["x", "y"];
    const sides = this.shuffled(axes.map((_, axis) => (axis === 0 ? 1 : this.between(0.7, 1))));
    return { form, axes, size: byAxis((axis) => sides[axis] ?? 0) };
  }

  point({ min, max }: Box): Vec3 {
    return byAxis((axis) => this.between(min[axis], max[axis]));
  }

  /** A place for a ball or a source, at least `margin` from the walls, and on the axis if any. */
  centre({ form, size }: Frame, margin: number): Vec3 {
    const isFixed = (axis: number): boolean =>
      size[axis] === 0 || (form === "axisymmetric" && axis === 0);
    return byAxis((axis) => (isFixed(axis) ? 0 : this.between(margin, size[axis] - margin)));
  }

  /** A unit vector that keeps the frame's symmetry. */
  direction(frame: Frame): Vec3 {
    return frame.form === "axisymmetric" ? [0, this.pick([-1, 1]), 0] : this.#anyDirection(frame);
  }

  /** A point at a given distance from a centre. */
  around(frame: Frame, centre: Vec3, radius: number): Vec3 {
    const [x, y, z] = step(centre, this.#anyDirection(frame), radius);
    return [frame.form === "axisymmetric" ? Math.abs(x) : x, y, z];
  }

  #anyDirection({ form }: Frame): Vec3 {
    const z = form === "space" ? this.between(-1, 1) : 0;
    const [across, angle] = [Math.sqrt(1 - z * z), this.between(0, 2 * Math.PI)];
    return [across * Math.cos(angle), across * Math.sin(angle), z];
  }
}
