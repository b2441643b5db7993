import { type Field, levelSetOf, normals, pick } from "@jumpcut/geometry/internal";
import type { GridAnswer, GridOptions, OutputValue } from "../grid/answer.ts";
import { groupsOf } from "../grid/lists.ts";
import { type Jets, ROW, rowsOf } from "../grid/outputs/sites.ts";
import { GridRun } from "../grid/solve.ts";
import {
  type Boundary,
  constantDatum,
  type Integrand,
  isMaterial,
  type Model,
  type Output,
  type Reduction,
  type Zone,
} from "../problem/model.ts";
import { regionsAt, visibleBody } from "../problem/regions.ts";
import { type Parts, zoneOf } from "./parts.ts";
import { wallAt } from "./places.ts";
import type { Fields } from "./rows.ts";

/** Each part's u, with the correction and without it. */
export interface Versions {
  readonly corrected: Fields;
  readonly plain: Fields;
  /** The estimated error of the corrected one, at its worst. */
  readonly error: number;
}

/** With no tolerance, integrals are refined to this, unless their grid gets too large. */
const ENOUGH = { error: 1e-4, unknowns: 30_000, withTolerance: 500_000 };

/** An integrand that is only evaluated. */
type Formula = Omit<Integrand, "partials">;

/**
 * The model's outputs for some networks. The grid finds their domains, and integrates or searches
 * them. An error is the grid's own, plus all that the correction changed and that the field's
 * largest error would, with nothing cancelling.
 */
export async function outputsOf(
  model: Model,
  parts: Parts,
  versions: Versions,
  options: Pick<GridOptions, "tolerance" | "threads" | "signal">,
): Promise<Record<string, OutputValue>> {
  const reductions = model.outputs.flatMap((output, i) => {
    if (output.kind === "at") return [];
    const stated = output.kind === "flow" ? asIntegral(model, parts, output) : output;
    return [0, output.kind === "min" ? -1 : 1].map((lean) => ({
      ...stated,
      name: `${i} ${lean !== 0}`,
      integrand: onNetworks(stated.integrand, parts, versions, lean),
    }));
  });
  const most = options.tolerance ? ENOUGH.withTolerance : ENOUGH.unknowns;
  const found =
    reductions.length > 0 &&
    (await new GridRun(
      { ...blankModel(model, parts), outputs: reductions },
      { ...options, tolerance: options.tolerance ?? ENOUGH.error },
    ).adaptive(({ unknowns }, index) => index > 0 && unknowns > most));
  options.signal?.throwIfAborted();
  const measured = model.outputs.map((output, i): OutputValue => {
    if (output.kind === "at") return probe(parts, versions, Float64Array.from(output.at));
    const [own, bound] = [false, true].map((is) => (found as GridAnswer).outputs[`${i} ${is}`]);
    return { ...own, estimatedError: own.estimatedError + Math.abs(bound.value - own.value) };
  });
  return Object.fromEntries(model.outputs.map(({ name }, i) => [name, measured[i]]));
}

function probe(parts: Parts, { corrected, error }: Versions, at: Float64Array): OutputValue {
  const [value] = (corrected[regionsAt(parts, at)[0]] as Field).values(at);
  const isAtSource = parts.sources.some((source) => source.at.every((x, axis) => x === at[axis]));
  if (isAtSource) return { value, estimatedError: Math.abs(value), converges: false };
  return { value, estimatedError: error };
}

/** The same shapes, with the solution 0. Each part's μ is its index plus 1, for integrands to read. */
function blankModel(model: Model, { origins }: Parts): Model {
  const [zero, one] = [0, 1].map((value) => constantDatum("", value));
  const insulated = { kind: "insulated" } as const;
  const regions = model.regions.map((region, index) => {
    if (!isMaterial(region)) return { ...region, surface: insulated };
    const zones = region.zones.map(({ condition }, i) => {
      const mu = constantDatum("", origins.lastIndexOf(index) - i + 1);
      return { condition, mu, k: one, f: zero };
    });
    return { ...region, zones };
  });
  return { ...model, regions, contacts: [], sources: [], walls: model.walls.map(() => insulated) };
}

/** An integrand of the corrected networks, plus `lean` times how far it may be off. */
function onNetworks(stated: Formula, parts: Parts, versions: Versions, lean: number): Integrand {
  const values = (rows: Float64Array): Float64Array => {
    const all = new Float64Array(rows.length / ROW);
    for (const [part, members] of groupsOf(all.length, (i) => rows[ROW * i + 7] - 1)) {
      const points = pointsIn(pick(rows, members, ROW));
      const zone = zoneOf(parts, part) as Zone;
      const [own, plain] = [versions.corrected, ...(lean === 0 ? [] : [versions.plain])].map(
        (fields) => rowsOf(zone, jetsOf(fields[part] as Field, points, stated.usesGradient)),
      );
      const raised = plain && own.map((x, at) => (at % ROW === 3 ? x + versions.error : x));
      const [values, ...others] = (plain ? [own, plain, raised] : [own]).map((each) =>
        stated.values(each),
      );
      members.forEach((row, i) => {
        const doubt = others.reduce((sum, other) => sum + Math.abs(other[i] - values[i]), 0);
        all[row] = values[i] + lean * doubt;
      });
    }
    return all;
  };
  return { usesGradient: false, values, partials: (rows) => new Float64Array(rows.length) };
}

function pointsIn(rows: Float64Array): Float64Array {
  return new Float64Array((3 * rows.length) / ROW).map(
    (_, at) => rows[ROW * Math.floor(at / 3) + (at % 3)],
  );
}

function jetsOf(u: Field, points: Float64Array, withGradient: boolean): Jets {
  const values = u.values(points);
  const gradients = withGradient ? u.gradients(points) : new Float64Array(points.length);
  return { points, values, gradients };
}

/** A flow as ∫ μ∂ₙu. */
function asIntegral(
  model: Model,
  parts: Parts,
  output: Output & { kind: "flow" },
): Omit<Reduction, "integrand"> & { readonly integrand: Formula } {
  const values = (rows: Float64Array): Float64Array => {
    const directions = outwards(model, parts, output.through, pointsIn(rows));
    return new Float64Array(rows.length / ROW).map((_, i) => {
      let slope = 0;
      for (let axis = 0; axis < 3; axis++)
        slope += rows[ROW * i + 4 + axis] * directions[3 * i + axis];
      return rows[ROW * i + 7] * slope;
    });
  };
  const integrand = { usesGradient: true, values };
  return { ...output, kind: "integral", on: output.through, integrand };
}

/** The normals out of the materials. */
function outwards(model: Model, parts: Parts, on: Boundary, points: Float64Array): Float64Array {
  if ("region" in on)
    return normals(levelSetOf(visibleBody(model, on.region)), points).map((n) => -n);
  const directions = new Float64Array(points.length);
  for (let i = 0; i < points.length / 3; i++) {
    const wall = wallAt(parts, points, i);
    directions[3 * i + (wall >> 1)] = 2 * (wall & 1) - 1;
  }
  return directions;
}
