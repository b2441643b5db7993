import { boxCentre, InputError, pointAt } from "@jumpcut/geometry/internal";
import {
  type Condition,
  type Contact,
  type Datum,
  type Model,
  type Samples,
  type Void,
  WALL_NAMES,
} from "../../problem/model.ts";
import type { Geometry } from "../cutting/geometry.ts";
import { openDimensions } from "../mesh/frame.ts";

/**
 * What holds at each point of a surface. With q = μ∂ₙu on the inner side, and u = 0 on the outer
 * side where there is none:
 *
 *     u_outer − u_inner = gap + resistance · q,      q_outer = q + jump.
 *
 * An infinite resistance leaves q = flux; any other law has no `flux`.
 */
export interface Law {
  readonly resistance: Float64Array;
  readonly gap: Float64Array;
  readonly jump: Float64Array;
  readonly flux: Float64Array;
}

type Setting = Pick<Geometry, "model" | "media">;

/** The condition on a wall or a void, by what lies across a facet; none between materials. */
export function conditionOf({ model, media }: Setting, across: number): Condition | undefined {
  if (across >= 0) return (model.regions[media[across].region] as Partial<Void>).surface;
  const condition = model.walls[-1 - across];
  if (condition) return condition;
  const name = WALL_NAMES[-1 - across];
  const remedy = `add "${name}: insulated" or another condition, or one for "others"`;
  throw new InputError(`walls has no condition for ${name}, which a material touches; ${remedy}`, {
    key: "walls",
  });
}

/** The law between a medium and what lies across from it. `mu` is the inner side's. */
export function lawOf(
  geometry: Setting,
  medium: number,
  across: number,
  at: Required<Samples>,
  mu: Float64Array,
): Law {
  const zeros = (): Float64Array => new Float64Array(at.u.length);
  const law = { resistance: zeros(), gap: zeros(), jump: zeros(), flux: zeros() };
  const condition = conditionOf(geometry, across);
  if (!condition) {
    const [inner, outer] = [medium, across].map((each) => geometry.media[each].region);
    return { ...law, ...contactLaw(geometry.model, inner, outer, at) };
  }
  if (condition.kind === "value") return { ...law, gap: condition.value.values(at).map((g) => -g) };
  if (condition.kind === "open")
    return exchange(law, ...decay(geometry.model, condition.value, at, mu));
  if (condition.kind === "insulated") law.resistance.fill(Infinity);
  if (condition.kind !== "flux") return law;

  const [transfer, ambient, flux] = [condition.transfer, condition.ambient, condition.flux].map(
    (datum) => datum.values(at),
  );
  // A flux that depends on u is replaced by its tangent.
  const slopes = condition.flux.slopes?.(at);
  for (let i = 0; i < flux.length; i++) {
    flux[i] += transfer[i] * ambient[i] - (slopes ? slopes[i] * at.u[i] : 0);
    if (slopes) transfer[i] -= slopes[i];
  }
  return exchange(law, transfer, flux);
}

/** The law q = drive − transfer · u. */
function exchange(law: Law, transfer: Float64Array, drive: Float64Array): Law {
  for (let i = 0; i < drive.length; i++) {
    const resistance = 1 / transfer[i];
    const isExchange = Math.abs(resistance * drive[i]) < 1e250;
    law.resistance[i] = isExchange ? resistance : Infinity;
    if (isExchange) law.gap[i] = -drive[i] * resistance;
    else law.flux[i] = drive[i];
  }
  return law;
}

/** The contact that is stated between two regions, in either order. */
export function contactBetween({ contacts }: Model, a: number, b: number): Contact | undefined {
  return contacts.find(({ between }) => a !== b && between.includes(a) && between.includes(b));
}

function contactLaw(
  model: Model,
  inner: number,
  outer: number,
  at: Required<Samples>,
): Partial<Law> {
  const contact = contactBetween(model, inner, outer);
  if (!contact) return {};
  const isTurned = contact.between[0] !== inner;
  const own = isTurned ? { ...at, normals: at.normals.map((n) => -n) } : at;
  const [resistance, jump] = [contact.resistance.values(own), contact.flux.values(own)];
  const gap = contact.value.values(own);
  for (let i = 0; isTurned && i < gap.length; i++) gap[i] = resistance[i] * jump[i] - gap[i];
  return { resistance, gap, jump };
}

/** As a share of the distance: the step of the difference that gives the slope of g. */
const STEP = 1e-3;

/** Far past an open wall, u − g falls as 1/r in space. In a plane or a channel, it levels off. */
function decay(
  model: Model,
  value: Datum,
  { points, normals }: Required<Samples>,
  mu: Float64Array,
): [transfer: Float64Array, drive: Float64Array] {
  const centre = [...boxCentre(model.box)];
  if (model.axisymmetric) centre[0] = 0;
  const offsets = points.map((x, at) => x - centre[at % 3]);
  const distances = mu.map((_, i) => Math.hypot(...pointAt(offsets, i)));
  const [inside, g, outside] = [-STEP, 0, STEP].map((step) =>
    value.values({
      points: points.map((x, at) => x + step * distances[Math.floor(at / 3)] * normals[at]),
      normals,
    }),
  );
  const transfer = distances.map((r, i) => {
    const outwards = pointAt(offsets, i).reduce(
      (sum, x, axis) => sum + x * normals[3 * i + axis],
      0,
    );
    return openDimensions(model) === 3 ? (mu[i] * outwards) / r ** 2 : 0;
  });
  const drive = transfer.map(
    (h, i) => h * g[i] + (mu[i] * (outside[i] - inside[i])) / (2 * STEP * distances[i]),
  );
  return [transfer, drive];
}
