// Restates a draft in other units, about another origin, and with a constant added to u.

import { type Box, byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import type { Draft, Measure, Quantity } from "./draft.ts";
import type { Draw } from "./draw.ts";
import type { Frame } from "./frame.ts";
import type { Truth } from "./known.ts";
import {
  type Contact,
  type Datum,
  formula,
  type Output,
  type Point,
  type Region,
  type Shape,
  type Statement,
  type SurfaceCondition,
  type WallCondition,
} from "./statement.ts";

export class Units {
  readonly #frame: Frame;
  readonly #length: number;
  readonly #origin: Vec3;
  readonly #mu: number;
  readonly #u: number;
  /** What the draft's u = 0 becomes. */
  readonly #zero: number;

  /** `typical` is the size of the draft's u. */
  constructor(draw: Draw, { frame, isAbsolute }: Draft, typical: number) {
    const reach = draw.pick([0, 1, 1, 100]);
    const isFixed = (axis: number): boolean =>
      axis >= frame.axes.length || (frame.form === "axisymmetric" && axis === 0);
    this.#frame = frame;
    this.#length = draw.spread(1e-9, 1e4);
    this.#origin = byAxis((axis) =>
      isFixed(axis) || reach === 0 ? 0 : this.#length * draw.between(-reach, reach),
    );
    this.#mu = draw.spread(1e-12, 1e3);
    this.#u = draw.spread(1e-4, 1e5) / typical;
    this.#zero = isAbsolute || draw.chance(0.7) ? 0 : this.#u * typical * draw.spread(0.3, 10);
  }

  statement(draft: Draft, measures: Readonly<Record<string, Measure>>): Statement {
    const { form, axes, size } = this.#frame;
    const corners = { min: this.#point([0, 0, 0]), max: this.#point(size) };
    const sources = draft.sources?.map(({ at, strength }) => ({
      at: this.#point(at),
      strength: strength * this.#flow,
    }));
    return {
      domain: form === "axisymmetric" ? { ...corners, axisymmetric: true } : corners,
      constants: Object.fromEntries(
        axes.map((name, axis) => [
          name.toUpperCase(),
          formula`(${name} - ${this.#origin[axis]}) / ${this.#length}`,
        ]),
      ),
      regions: draft.regions.map((region) => this.#region(region)),
      ...(draft.contacts?.length && { contacts: draft.contacts.map((one) => this.#contact(one)) }),
      ...(sources?.length && { sources }),
      walls: mapValues(draft.walls, (wall) => this.#wall(wall)),
      outputs: mapValues(measures, (measure) => this.#output(measure)),
    };
  }

  truth({ truth }: Draft): Truth {
    const { axes } = this.#frame;
    return (...point) => {
      const within = (axis: number): number => (point[axis] - this.#origin[axis]) / this.#length;
      return this.level(truth(byAxis((axis) => (axis < axes.length ? within(axis) : 0))));
    };
  }

  box({ min, max }: Box): Box {
    return { min: this.#place(min), max: this.#place(max) };
  }

  /** A value of u. */
  level(u: number): number {
    return this.#zero + this.#u * u;
  }

  value(measure: Measure): number {
    if (isLevel(measure)) return this.level(measure.value);
    if (!("of" in measure)) return measure.value * this.#flow;
    const { kind, of, place = {}, value } = measure;
    const lengths = kind === "integral" ? this.#dimension - ("on" in place ? 1 : 0) : 0;
    return value * this.#unitOf(of) * this.#length ** lengths;
  }

  get #dimension(): number {
    return this.#frame.form === "plane" ? 2 : 3;
  }

  get #flux(): number {
    return (this.#mu * this.#u) / this.#length;
  }

  get #flow(): number {
    return this.#flux * this.#length ** (this.#dimension - 1);
  }

  #unitOf(quantity: Quantity): number {
    const gradient = this.#u / this.#length;
    if (quantity === "u") return this.#u;
    if (quantity === "energy") return this.#flux * gradient;
    return quantity === "mu * ux" ? this.#flux : gradient;
  }

  #place(point: Point): Vec3 {
    return byAxis((axis) => this.#origin[axis] + this.#length * point[axis]);
  }

  #point(point: Point): Point {
    return this.#place(point).slice(0, this.#frame.axes.length);
  }

  /** The constants X, Y and Z are the draft's coordinates. */
  #formula(text: string): string {
    return text
      .replace(/\b[xyz]\b/g, (name) => name.toUpperCase())
      .replace(/\bu\b/g, formula`((u - ${this.#zero}) / ${this.#u})`);
  }

  #scaled(datum: Datum, unit: number): Datum {
    return typeof datum === "number" ? unit * datum : formula`${unit} * ${this.#formula(datum)}`;
  }

  #level(datum: Datum): Datum {
    if (typeof datum === "number") return this.level(datum);
    return formula`${this.#zero} + ${this.#u} * ${this.#formula(datum)}`;
  }

  #shape(shape: Shape): Shape {
    if (typeof shape === "string") return this.#formula(shape);
    if ("box" in shape) {
      return { box: { min: this.#point(shape.box.min), max: this.#point(shape.box.max) } };
    }
    return { intersection: shape.intersection.map((part) => this.#shape(part)) };
  }

  #region(region: Region): Region {
    const placed = { name: region.name, ...(region.shape && { shape: this.#shape(region.shape) }) };
    if ("surface" in region) {
      const { surface } = region;
      const floats = typeof surface === "object" && "total" in surface;
      return {
        ...placed,
        surface: floats ? { total: surface.total * this.#flow } : this.#surface(surface),
      };
    }
    const { mu, k, f } = region;
    return {
      ...placed,
      mu: this.#scaled(mu, this.#mu),
      ...(k && { k: this.#scaled(k, this.#mu / this.#length ** 2) }),
      ...(f && { f: this.#scaled(f, this.#flux / this.#length) }),
    };
  }

  #contact({ between, resistance, flux }: Contact): Contact {
    return {
      between,
      ...(resistance && { resistance: this.#scaled(resistance, this.#length / this.#mu) }),
      ...(flux && { flux: this.#scaled(flux, this.#flux) }),
    };
  }

  #surface(condition: SurfaceCondition): SurfaceCondition {
    if (condition === "insulated") return condition;
    if ("value" in condition) return { value: this.#level(condition.value) };
    if ("flux" in condition) return { flux: this.#scaled(condition.flux, this.#flux) };
    return {
      transfer: this.#scaled(condition.transfer, this.#mu / this.#length),
      ambient: this.#level(condition.ambient),
    };
  }

  #wall(condition: WallCondition): WallCondition {
    if (condition === "insulated") return condition;
    if ("periodic" in condition) return { periodic: condition.periodic * this.#u };
    return "open" in condition ? { open: this.#level(condition.open) } : this.#surface(condition);
  }

  #output(measure: Measure): Output {
    if (measure.kind === "at") return { at: this.#point(measure.at) };
    if (measure.kind === "flow") return { flow: measure.through };
    const { kind, of, place } = measure;
    const energy = `mu * (${this.#frame.axes.map((name) => `u${name}^2`).join(" + ")})`;
    const text = of === "energy" ? energy : of;
    if (kind === "mean") return { mean: text, ...place };
    if (kind === "max") return { max: text, ...place };
    return { integral: of === "u" && this.#zero ? formula`u - ${this.#zero}` : text, ...place };
  }
}

/** Whether a measure is a value of u, and so moves with the constant that is added to u. */
export function isLevel(measure: Measure): boolean {
  return "of" in measure ? measure.of === "u" && measure.kind !== "integral" : "at" in measure;
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
