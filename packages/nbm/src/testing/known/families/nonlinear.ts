import type { Draft } from "../draft.ts";
import type { Draw } from "../draw.ts";
import { ballPower, boxAround, distance, distanceFormula, unitSurface } from "../frame.ts";
import { formula } from "../statement.ts";
import { drawRadii } from "./layered-ball.ts";
import { contactsOf, drawLayers, measuresOf, profileOf, solveLayers } from "./layers.ts";

/** A law μ(u), with the inverse of Kirchhoff's transform θ = ∫₀ᵘ μ, which is harmonic. */
interface Law {
  readonly mu: string;
  readonly u: (theta: number) => number;
  readonly formula: (theta: string) => string;
}

/** μ changes by up to a factor of ten as θ runs from 0 to 1. */
function drawLaw(draw: Draw): Law {
  const rate = draw.chance(0.3) ? -draw.between(0.3, 0.8) : draw.between(1, 9);
  const exponential: Law = {
    mu: formula`exp(${rate} * u)`,
    u: (theta) => Math.log1p(rate * theta) / rate,
    formula: (theta) => formula`log1p(${rate} * ${theta}) / ${rate}`,
  };
  const linear: Law = {
    mu: formula`1 + ${rate} * u`,
    u: (theta) => (Math.sqrt(1 + 2 * rate * theta) - 1) / rate,
    formula: (theta) => formula`(sqrt(1 + 2 * ${rate} * ${theta}) - 1) / ${rate}`,
  };
  return rate > 0 && draw.chance(0.5) ? linear : exponential;
}

/** A hot ball or wire in a material whose conductivity depends on its temperature. */
export function kirchhoff(draw: Draw): Draft {
  const frame = draw.frame();
  const radius = draw.size(0.25);
  const centre = draw.centre(frame, radius + 0.05);
  const law = drawLaw(draw);
  const r = distanceFormula(frame, centre);
  const isPlane = frame.form === "plane";
  const span = Math.log(2 / radius);
  const theta = (away: number): number => (isPlane ? Math.log(2 / away) / span : radius / away);
  const thetaFormula = isPlane ? formula`ln(2 / ${r}) / ${span}` : formula`${radius} / ${r}`;
  const flux = 1 / (isPlane ? radius * span : radius);
  const flow = flux * unitSurface(frame) * radius ** ballPower(frame);
  const surface = draw.pick([{ value: law.u(1) }, { flux }, { total: flow }]);
  return {
    title: "conductivity that varies with u",
    frame,
    regions: [
      { name: "medium", mu: law.mu },
      { name: "heater", shape: formula`${r} - ${radius}`, surface },
    ],
    walls: { others: { value: law.formula(thetaFormula) } },
    truth(point) {
      const away = distance(point, centre);
      return away < radius ? Number.NaN : law.u(theta(away));
    },
    probes: [1.3, 3].map((share) => draw.around(frame, centre, share * radius)),
    measures: [
      { kind: "flow", through: "heater", value: flow },
      { kind: "mean", of: "u", place: { on: "heater" }, value: law.u(1) },
      { kind: "max", of: "u", value: law.u(1) },
    ],
    detail: boxAround(frame, centre, 2 * radius),
  };
}

/** A heated ball or rod, bare or coated, that loses its heat by radiation alone. */
export function radiator(draw: Draw): Draft {
  const frame = draw.frame();
  const [power, area] = [ballPower(frame), unitSurface(frame)];
  const radii = drawRadii(draw, draw.pick([0, 1]));
  const radius = radii[radii.length - 1];
  const centre = draw.centre(frame, radius + 0.04);
  const drawn = drawLayers(draw, power, [0, ...radii], (i) => i === 0);
  const skin = solveLayers(power, drawn, 0, () => 0)[0].u(0) * draw.spread(0.3, 10);
  const layers = solveLayers(power, drawn, 0, () => skin);
  const flux = layers[layers.length - 1].flux(radius);
  const sky = skin * draw.between(0.2, 0.9);
  const emission = flux / (skin ** 4 - sky ** 4);
  const r = distanceFormula(frame, centre);
  const profile = profileOf(layers);
  return {
    title: "radiating ball",
    frame,
    regions: [
      { name: "sky", surface: { flux: formula`${emission} * (${sky}^4 - u^4)` } },
      ...layers
        .toReversed()
        .map(({ name, to, mu, f }) => ({ name, shape: formula`${r} - ${to}`, mu, f })),
    ],
    contacts: contactsOf(layers),
    walls: { others: "insulated" },
    truth: (point) => profile(distance(point, centre)),
    probes: [draw.around(frame, centre, radii[0] / 2)],
    measures: [
      ...measuresOf(layers, area),
      { kind: "flow", through: "sky", value: -flux * area * radius ** power },
      { kind: "mean", of: "u", place: { on: "sky" }, value: skin },
    ],
    detail: boxAround(frame, centre, 1.2 * radius),
    extent: boxAround(frame, centre, radius),
    isAbsolute: true,
  };
}
