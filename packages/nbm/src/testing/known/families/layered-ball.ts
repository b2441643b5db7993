import type { Draft, Measure } from "../draft.ts";
import { type Draw, SMALLEST } from "../draw.ts";
import { ballPower, boxAround, distance, distanceFormula, unitSurface } from "../frame.ts";
import { formula, type Region, type WallCondition } from "../statement.ts";
import {
  contactsOf,
  drawInlet,
  drawLayers,
  drawOutlet,
  measuresOf,
  profileOf,
  solveLayers,
} from "./layers.ts";

/** The radii of a core and its coats, each coat from a hundredth as thick as its radius upwards. */
export function drawRadii(draw: Draw, coats: number): number[] {
  const radii = [draw.size(0.16)];
  for (let i = 0; i < coats; i++) {
    radii.push(radii[i] + Math.max(SMALLEST, Math.min(radii[i] * draw.spread(0.01, 1), 0.07)));
  }
  return radii;
}

/** Nested spheres or circles round a heated core or a cavity, buried in a material or in a void. */
export function layeredBall(draw: Draw): Draft {
  const frame = draw.frame();
  const [power, area] = [ballPower(frame), unitSurface(frame)];
  const [isHollow, isBuried] = [draw.chance(0.5), draw.chance(0.6)];
  const radii = drawRadii(draw, draw.pick(isBuried ? [0, 1, 2] : [1, 2]));
  const radius = radii[radii.length - 1];
  const centre = draw.centre(frame, radius + 0.04);
  const r = distanceFormula(frame, centre);

  // In the plane u grows without bound, so it is 0 at a radius beyond the box.
  const far = power === 2 ? Number.POSITIVE_INFINITY : 2;
  const faces = [...(isHollow ? [] : [0]), ...radii, ...(isBuried ? [far] : [])];
  const isHeated = (i: number): boolean =>
    faces[i] === 0 || (faces[i + 1] <= radius && draw.chance(0.3));
  const drawn = drawLayers(draw, power, faces, isHeated);
  const outlet = isBuried ? undefined : drawOutlet(draw, drawn);
  const layers = solveLayers(power, drawn, isHollow ? 1 : 0, outlet?.end ?? (() => 0));
  const last = layers[layers.length - 1];

  const regions: Region[] = layers.toReversed().map(({ name, to, mu, f }) => ({
    name,
    ...(to <= radius && { shape: formula`${r} - ${to}` }),
    mu,
    f,
  }));
  const measures: Measure[] = measuresOf(isBuried ? layers.slice(0, -1) : layers, area);
  if (outlet) {
    regions.unshift({ name: "outside", surface: outlet.condition });
    const value = -area * last.flux(radius) * radius ** power;
    measures.push({ kind: "flow", through: "outside", value });
  }
  if (isHollow) {
    const surface = draw.chance(0.3) ? { total: area } : drawInlet(draw, layers);
    regions.push({ name: "cavity", shape: formula`${r} - ${radii[0]}`, surface });
    measures.push(
      { kind: "flow", through: "cavity", value: area },
      { kind: "mean", of: "u", place: { on: "cavity" }, value: layers[0].u(radii[0]) },
    );
  }
  const isOpen = isBuried && power === 2 && draw.chance(0.4);
  const held: WallCondition = isBuried ? { value: last.formula(r) } : "insulated";
  const profile = profileOf(layers);
  const setting = isOpen ? "in open space" : isBuried ? "buried" : "in a void";
  return {
    title: `${isHollow ? "hollow" : "heated"} layered ball, ${setting}`,
    frame,
    regions,
    contacts: contactsOf(layers),
    walls: { others: isOpen ? { open: 0 } : held },
    truth: (point) => profile(distance(point, centre)),
    probes: layers.map(({ from, to }) =>
      draw.around(frame, centre, from + draw.between(0.1, 0.9) * Math.min(to - from, 2 * radius)),
    ),
    measures,
    detail: boxAround(frame, centre, 1.5 * radius),
    extent: isBuried ? undefined : boxAround(frame, centre, radius),
  };
}
