// Sources far narrower than a cell, in one material.

import type { Draft } from "../draft.ts";
import { type Draw, SMALLEST } from "../draw.ts";
import { ballPower, boxAround, distance, distanceFormula, type Frame } from "../frame.ts";
import { erfOverX, logPlusE1 } from "../special.ts";
import { formula, type Walls } from "../statement.ts";
import { type Charge, flowThroughFloor, GROUND, potential, potentialFormula } from "./charges.ts";

function drawWalls(draw: Draw, frame: Frame, charges: readonly Charge[]): Walls {
  const isOpen = frame.form !== "plane" && draw.chance(0.35);
  return { others: isOpen ? { open: 0 } : { value: potentialFormula(frame, charges) } };
}

export function pointSources(draw: Draw): Draft {
  const frame = draw.frame();
  const sources = Array.from({ length: draw.pick([1, 2, 3]) }, () => ({
    at: draw.centre(frame, 0.08),
    strength: draw.between(0.3, 2),
  }));
  return {
    title: "point sources",
    frame,
    regions: [{ name: "medium", mu: 1 }],
    sources,
    walls: drawWalls(draw, frame, sources),
    truth: (point) => potential(frame, sources, point),
    probes: sources.map(({ at }) => draw.around(frame, at, draw.spread(0.01, 0.3))),
    measures: [{ kind: "flow", through: "ymin", value: flowThroughFloor(frame, sources) }],
    detail: boxAround(frame, sources[0].at, 0.05),
  };
}

/** The walls are over eight widths away, where it is a point source to the last digit. */
export function gaussianSource(draw: Draw): Draft {
  const frame = draw.frame();
  const width = draw.spread(SMALLEST, 0.03);
  const centre = draw.centre(frame, 0.05 + 8 * width);
  const charges = [{ at: centre, strength: 1 }];
  const peak = (2 * Math.PI * width ** 2) ** (-(ballPower(frame) + 1) / 2);
  const reach = Math.SQRT2 * width;
  const profile = (r: number): number =>
    frame.form === "plane"
      ? (2 * Math.log(GROUND / reach) - logPlusE1((r / reach) ** 2)) / (4 * Math.PI)
      : erfOverX(r / reach) / (4 * Math.PI * reach);
  const f = formula`${peak} * exp(-(${distanceFormula(frame, centre)} / ${reach})^2)`;
  return {
    title: "narrow Gaussian source",
    frame,
    regions: [{ name: "medium", mu: 1, f }],
    walls: drawWalls(draw, frame, charges),
    truth: (point) => profile(distance(point, centre)),
    probes: [width, 0.2].map((radius) => draw.around(frame, centre, radius)),
    measures: [
      { kind: "max", of: "u", value: profile(0) },
      { kind: "flow", through: "ymin", value: flowThroughFloor(frame, charges) },
    ],
    detail: boxAround(frame, centre, 3 * width),
  };
}
