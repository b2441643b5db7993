// Problems with k > 0, in which u dies away over a length that may be far below a cell.

import { byAxis } from "@jumpcut/geometry/internal";
import type { Draft } from "../draft.ts";
import { type Draw, SMALLEST } from "../draw.ts";
import { boxAround, distance, distanceFormula } from "../frame.ts";
import { formula } from "../statement.ts";

const ROUND_FORMS = ["space", "axisymmetric"] as const;

/** The depth to which u reaches from a ball's surface. */
function drawDepth(draw: Draw, radius: number): number {
  return Math.max(SMALLEST, radius * draw.spread(0.02, 3));
}

/** A sphere with a charged surface in an electrolyte, by Debye and Hückel's equation. */
export function colloid(draw: Draw): Draft {
  const frame = draw.frame(ROUND_FORMS);
  const radius = draw.size(0.25);
  const depth = drawDepth(draw, radius);
  const centre = draw.centre(frame, radius + 0.05);
  const [inner, outer] = draw.conductivities(2);
  const r = distanceFormula(frame, centre);
  const profile = (away: number): number =>
    away < radius ? 1 : (radius / away) * Math.exp((radius - away) / depth);
  return {
    title: "charged colloid",
    frame,
    regions: [
      { name: "electrolyte", mu: outer, k: outer / depth ** 2 },
      { name: "colloid", shape: formula`${r} - ${radius}`, mu: inner },
    ],
    contacts: [{ between: ["colloid", "electrolyte"], flux: -outer * (1 / radius + 1 / depth) }],
    walls: { others: { value: formula`${radius} / ${r} * exp((${radius} - ${r}) / ${depth})` } },
    truth: (point) => profile(distance(point, centre)),
    probes: [centre, draw.around(frame, centre, radius + depth / 2)],
    measures: [
      { kind: "mean", of: "u", place: { in: "colloid" }, value: 1 },
      { kind: "max", of: "u", value: 1 },
    ],
    detail: boxAround(frame, centre, radius + 2 * depth),
    isAbsolute: true,
  };
}

/** Thiele's catalyst pellet, which consumes what diffuses in from its surface. */
export function pellet(draw: Draw): Draft {
  const frame = draw.frame(ROUND_FORMS);
  const radius = draw.size(0.3);
  const depth = drawDepth(draw, radius);
  const centre = draw.centre(frame, radius + 0.04);
  const flux = 1 / (depth * Math.tanh(radius / depth)) - 1 / radius;
  const uptake = 4 * Math.PI * radius ** 2 * flux;
  const transfer = flux * draw.spread(0.1, 100);
  const surface = draw.chance(0.5) ? { value: 1 } : { transfer, ambient: 1 + flux / transfer };
  return {
    title: "catalyst pellet",
    frame,
    regions: [
      { name: "gas", surface },
      {
        name: "pellet",
        shape: formula`${distanceFormula(frame, centre)} - ${radius}`,
        mu: 1,
        k: depth ** -2,
      },
    ],
    walls: { others: "insulated" },
    truth(point) {
      const r = distance(point, centre);
      if (r > radius) return Number.NaN;
      return (radius * (r ? Math.sinh(r / depth) / r : 1 / depth)) / Math.sinh(radius / depth);
    },
    probes: [draw.around(frame, centre, radius - Math.min(depth, radius) / 2)],
    measures: [
      { kind: "flow", through: "gas", value: uptake },
      { kind: "integral", of: "u", value: uptake * depth ** 2 },
    ],
    detail: boxAround(frame, centre, 1.2 * radius),
    extent: boxAround(frame, centre, radius),
    isAbsolute: true,
  };
}

/** A layer at one wall, over which u falls to the level that a uniform source keeps up. */
export function boundaryLayer(draw: Draw): Draft {
  const frame = draw.frame();
  const [width, length, thickness] = frame.size;
  const depth = draw.spread(SMALLEST, 0.1);
  const bulk = draw.pick([0, draw.between(0.1, 0.5)]);
  const area = frame.form === "axisymmetric" ? Math.PI * width ** 2 : width * (thickness || 1);
  const flux = Math.tanh(length / depth) / depth;
  const decay = (y: number): number => Math.exp(-y / depth);
  const anywhere = draw.centre(frame, 0.1);
  const near = byAxis((axis) => (axis === 1 ? depth : anywhere[axis]));
  return {
    title: "boundary layer",
    frame,
    regions: [{ name: "medium", mu: 1, k: depth ** -2, f: bulk * depth ** -2 }],
    walls: { ymin: draw.chance(0.5) ? { value: bulk + 1 } : { flux }, others: "insulated" },
    truth: ([, y]) => bulk + (decay(y) + decay(2 * length - y)) / (1 + decay(2 * length)),
    probes: [near],
    measures: [
      { kind: "flow", through: "ymin", value: area * flux },
      { kind: "integral", of: "u", value: area * (bulk * length + flux * depth ** 2) },
      { kind: "mean", of: "u", place: { on: "ymin" }, value: bulk + 1 },
    ],
    detail: boxAround(frame, near, 3 * depth),
    isAbsolute: true,
  };
}
