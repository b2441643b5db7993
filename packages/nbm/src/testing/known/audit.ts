// Checks by finite differences that a generated truth solves its problem, as that is stated.
// It reads only the statement, so it shares no algebra with the families.

import {
  boxSize,
  byAxis,
  compileBatches,
  longestSide,
  onColumns,
  parseFormula,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { Draw } from "./draw.ts";
import { distance, step } from "./frame.ts";
import type { GeneratedProblem } from "./generator.ts";
import { samplesOf } from "./samples.ts";
import type { Datum, Material, Region, Shape, Source, VoidCondition } from "./statement.ts";

/** How far one equation is from holding at one point, as a share of its terms. */
export interface Finding {
  readonly what: "equation" | "contact" | "void" | "wall" | "source";
  readonly miss: number;
}

/** u on a surface, and the flux μ∂ₙu out of a material. */
interface Trace {
  readonly u: number;
  readonly flux: number;
  /** The size of μ∇u, beside which a flux may be small. */
  readonly scale: number;
}

const VARIABLES = ["x", "y", "z", "u"];
/** Steps of differences, as shares of the box. The best counts: no one step suits every scale. */
const STEPS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
const unit = (axis: number): Vec3 => byAxis((other) => Number(other === axis));

/** The share of the terms' size by which their sum misses 0. */
function imbalance(terms: readonly number[], floor: number): number {
  const size = terms.reduce((sum, term) => sum + Math.abs(term), floor);
  return size === 0 ? 0 : Math.abs(terms.reduce((sum, term) => sum + term)) / size;
}

export class Audit {
  readonly #known: GeneratedProblem;
  readonly #axes: readonly number[];
  readonly #min: Vec3;
  readonly #max: Vec3;
  readonly #length: number;
  readonly #compiled = new Map<string, (row: Float64Array) => Float64Array>();

  constructor(known: GeneratedProblem) {
    const { min, max } = known.problem.domain;
    this.#known = known;
    this.#axes = [...min.keys()];
    this.#min = byAxis((axis) => min[axis] ?? 0);
    this.#max = byAxis((axis) => max[axis] ?? 0);
    this.#length = longestSide({ min: this.#min, max: this.#max });
  }

  findings(count: number): Finding[] {
    const draw = new Draw(1);
    const { detail, extent, problem } = this.#known;
    const inMaterials = samplesOf(extent, detail, 2000).filter(({ point }) =>
      Number.isFinite(this.#u(point)),
    );
    const all = Array.from({ length: count }, () => {
      const [near, other] = [draw.point(detail), draw.point(detail)];
      const from = draw.pick([draw.pick(inMaterials).point, near]);
      const wall = this.#wall(from, draw.pick(this.#axes), draw.chance(0.5));
      return [this.#equation(from), this.#crossing(from, other), wall];
    });
    return [...all.flat(2), ...(problem.sources ?? []).flatMap((source) => this.#source(source))];
  }

  #u(point: Vec3): number {
    return this.#known.truth(...point);
  }

  #value(datum: Datum | undefined, point: Vec3, u = 0): number {
    if (typeof datum !== "string") return datum ?? 0;
    let evaluate = this.#compiled.get(datum);
    if (!evaluate) {
      const { constants } = this.#known.problem;
      const parsed = parseFormula(datum, { variables: VARIABLES, constants });
      evaluate = compileBatches(onColumns(parsed, VARIABLES), VARIABLES.length);
      this.#compiled.set(datum, evaluate);
    }
    return evaluate(Float64Array.of(...point, u))[0];
  }

  #levelSet(shape: Shape | undefined, point: Vec3): number {
    if (shape === undefined) return -1;
    if (typeof shape === "string") return this.#value(shape, point);
    if ("intersection" in shape) {
      return Math.max(...shape.intersection.map((part) => this.#levelSet(part, point)));
    }
    const { min, max } = shape.box;
    return Math.max(...this.#axes.flatMap((i) => [min[i] - point[i], point[i] - max[i]]));
  }

  #regionAt(point: Vec3): Region | undefined {
    return this.#known.problem.regions.findLast(({ shape }) => this.#levelSet(shape, point) <= 0);
  }

  #mu({ mu }: Material, point: Vec3): number {
    return this.#value(mu, point, this.#u(point));
  }

  /** The least miss over the steps that fit, which are those where it is a number. One is too few. */
  #best(what: Finding["what"], missAt: (h: number) => number): Finding[] {
    const misses = STEPS.map((share) => missAt(share * this.#length)).filter(Number.isFinite);
    return misses.length > 1 ? [{ what, miss: Math.min(...misses) }] : [];
  }

  /** A difference of u must be larger than this to stand well clear of rounding. */
  #noise(point: Vec3): number {
    return 1e-11 * Math.abs(this.#u(point));
  }

  #equation(point: Vec3): Finding[] {
    const [region, u] = [this.#regionAt(point), this.#u(point)];
    if (!region || "surface" in region) return [{ what: "void", miss: Number.isNaN(u) ? 0 : 1 }];
    if (Number.isNaN(u)) return [{ what: "equation", miss: 1 }];
    const weight = ([x]: Vec3): number => (this.#known.problem.domain.axisymmetric ? x : 1);
    return this.#best("equation", (h) => {
      const inflow = (axis: number, sign: number): number => {
        const [face, next] = [0.5, 1].map((share) => step(point, unit(axis), sign * share * h));
        if (this.#regionAt(next) !== region) return Number.NaN;
        return (
          (this.#mu(region, face) * weight(face) * (this.#u(next) - u)) / (weight(point) * h * h)
        );
      };
      const pairs = this.#axes.map((axis) => [inflow(axis, -1), inflow(axis, 1)]);
      const floor = (Math.hypot(...pairs.flat()) * h) / this.#length;
      const local = [this.#value(region.f, point), -this.#value(region.k, point) * u];
      const terms = [...pairs.map(([a, b]) => a + b), ...local];
      const rounding = (this.#mu(region, point) * this.#noise(point)) / (h * h);
      return rounding > Math.hypot(floor, ...terms) ? Number.NaN : imbalance(terms, floor);
    });
  }

  /** Extrapolates from three points behind the surface, whose normal points out of the material. */
  #trace(material: Material, point: Vec3, normal: Vec3, h: number): Trace {
    const behind = [1, 2, 3].map((count) => step(point, normal, -count * h));
    const fits = behind.every((one) => this.#regionAt(one) === material);
    const [a, b, c] = behind.map((one) => (fits ? this.#u(one) : Number.NaN));
    const u = c + 3 * (a - b);
    const mu = this.#value(material.mu, point, fits ? u : this.#u(behind[0]));
    const slopes = this.#axes.map((axis) => this.#u(step(behind[0], unit(axis), h / 4)) - a);
    const scale = (mu * (4 * Math.hypot(...slopes) + this.#noise(behind[0]))) / h;
    return { u, flux: (mu * (2.5 * (a - b) - 1.5 * (b - c))) / h, scale };
  }

  /** The condition on the first surface that a search between two points finds. */
  #crossing(from: Vec3, to: Vec3): Finding[] {
    const start = this.#regionAt(from);
    if (!start || "surface" in start || this.#regionAt(to) === start) return [];
    let [point, beyond] = [from, to];
    for (let i = 0; i < 50; i++) {
      const middle = byAxis((axis) => (point[axis] + beyond[axis]) / 2);
      if (this.#regionAt(middle) === start) point = middle;
      else beyond = middle;
    }
    const other = this.#regionAt(beyond);
    if (!other) return [{ what: "void", miss: 1 }];
    const normal = this.#normal(start, other, point);
    if ("surface" in other) return this.#condition("void", other.surface, start, point, normal);

    const contact = this.#known.problem.contacts?.find(({ between }) =>
      [start, other].every(({ name }) => between.includes(name)),
    );
    return this.#best("contact", (h) => {
      const a = this.#trace(start, point, normal, h);
      const b = this.#trace(other, point, step([0, 0, 0], normal, -1), h);
      // The flux is the same on both sides of a resistance, and surer on the side of the lesser μ.
      const flux = this.#mu(start, point) < this.#mu(other, beyond) ? a.flux : -b.flux;
      const drop = this.#value(contact?.resistance, point) * flux;
      const slope = a.scale / this.#mu(start, point) + b.scale / this.#mu(other, beyond);
      return Math.max(
        imbalance([b.u - a.u, -drop], 1e-3 * (Math.abs(a.u) + slope * this.#length)),
        imbalance([a.flux, b.flux, this.#value(contact?.flux, point)], a.scale + b.scale),
      );
    });
  }

  /** From one region into another, across the surface of the later of the two. */
  #normal(from: Region, into: Region, point: Vec3): Vec3 {
    const { regions } = this.#known.problem;
    const leaves = regions.indexOf(from) > regions.indexOf(into);
    const { shape } = leaves ? from : into;
    const beside = (axis: number, sign: number): number =>
      this.#levelSet(shape, step(point, unit(axis), sign * 1e-7 * this.#length));
    const gradient = byAxis((axis) => beside(axis, 1) - beside(axis, -1));
    return step([0, 0, 0], gradient, (leaves ? 1 : -1) / Math.hypot(...gradient));
  }

  #condition(
    what: Finding["what"],
    condition: VoidCondition,
    material: Material,
    point: Vec3,
    normal: Vec3,
  ): Finding[] {
    return this.#best(what, (h) => {
      const { u, flux, scale } = this.#trace(material, point, normal, h);
      const change = (1e-3 * scale * this.#length) / this.#value(material.mu, point, u || 0);
      if (condition === "insulated") return imbalance([flux], scale);
      if ("value" in condition) return imbalance([u, -this.#value(condition.value, point)], change);
      if ("flux" in condition)
        return imbalance([flux, -this.#value(condition.flux, point, u)], scale);
      if ("total" in condition) return this.#floating(condition.total, material, point, normal, h);
      const excess = this.#value(condition.ambient, point) - u;
      return imbalance([flux, -this.#value(condition.transfer, point) * excess], scale);
    });
  }

  /** On a floating conductor, the gradient is along the normal and flows the way of the total. */
  #floating(total: number, material: Material, point: Vec3, normal: Vec3, h: number): number {
    const { flux, scale } = this.#trace(material, point, normal, h);
    return total * flux < 0 ? 1 : imbalance([Math.abs(flux), -scale], 10 * scale);
  }

  #wall(inside: Vec3, axis: number, isUpper: boolean): Finding[] {
    const { walls, domain } = this.#known.problem;
    const name = "xyz"[axis];
    const condition = walls[name + (isUpper ? "max" : "min")] ?? walls[name] ?? walls.others;
    const normal = step([0, 0, 0], unit(axis), isUpper ? 1 : -1);
    const point = byAxis((i) => (i === axis ? (isUpper ? this.#max : this.#min)[i] : inside[i]));
    const region = this.#regionAt(point);
    const isAxis = domain.axisymmetric && axis === 0 && !isUpper;
    if (isAxis || !region || "surface" in region) return [];
    if (condition !== "insulated" && "open" in condition) {
      const excess = (at: Vec3): number => this.#u(at) - this.#value(condition.open, at);
      const far = step(point, normal, 1e5 * this.#length);
      const floor = 1e-6 * Math.abs(this.#u(far));
      return [{ what: "wall", miss: Math.abs(excess(far)) / (Math.abs(excess(point)) + floor) }];
    }
    if (condition !== "insulated" && "periodic" in condition) {
      const width = boxSize({ min: this.#min, max: this.#max })[axis];
      const rise = this.#u(point) - this.#u(step(point, normal, -width));
      const miss = imbalance([rise, -normal[axis] * condition.periodic], Math.abs(this.#u(point)));
      return [{ what: "wall", miss }];
    }
    return this.#condition("wall", condition, region, point, normal);
  }

  /** Close to a source, the mean flux through a small ball round it is its strength. */
  #source({ at, strength }: Source): Finding[] {
    const centre = byAxis((axis) => at[axis] ?? 0);
    const region = this.#regionAt(centre);
    if (!region || "surface" in region) return [{ what: "source", miss: 1 }];
    const isPlane = this.#axes.length === 2 && !this.#known.problem.domain.axisymmetric;
    return this.#best("source", (h) => {
      const [near, far] = [h, 2 * h].map((length) => step(centre, unit(0), length));
      const drop = this.#mu(region, near) * (this.#u(near) - this.#u(far));
      const perDrop = isPlane ? (2 * Math.PI) / Math.LN2 : 8 * Math.PI * distance(near, centre);
      return imbalance([drop * perDrop, -strength], 0);
    });
  }
}
