// Problems that the method of images solves.

import type { Draft } from "../draft.ts";
import { type Draw, SMALLEST } from "../draw.ts";
import { boxAround, distance, distanceFormula, height, heightFormula, step } from "../frame.ts";
import { formula } from "../statement.ts";
import { potential, potentialFormula } from "./charges.ts";

/** A charge above the plane between two dielectrics. */
export function chargeByPlane(draw: Draw): Draft {
  const frame = draw.frame();
  const [foot, up] = [draw.centre(frame, 0.3), draw.direction(frame)];
  const gap = draw.size(0.2);
  const [above, below] = draw.conductivities(2);
  const at = step(foot, up, gap);
  const reflected = (above - below) / (above + below);
  const seenAbove = [
    { at, strength: 1 / above },
    { at: step(foot, up, -gap), strength: reflected / above },
  ];
  const seenBelow = [{ at, strength: 2 / (above + below) }];
  const plane = heightFormula(frame, foot, up);
  const [lower, upper] = [seenBelow, seenAbove].map((seen) => potentialFormula(frame, seen));
  return {
    title: "charge by a dielectric plane",
    frame,
    regions: [
      { name: "above", mu: above },
      { name: "below", shape: plane, mu: below },
    ],
    sources: [{ at, strength: 1 }],
    walls: { others: { value: formula`where(${plane} < 0, ${lower}, ${upper})` } },
    truth: (point) => potential(frame, height(point, foot, up) < 0 ? seenBelow : seenAbove, point),
    probes: [step(foot, up, -gap), draw.around(frame, at, 0.6 * gap), draw.around(frame, at, 0.25)],
    measures: [],
    detail: boxAround(frame, foot, 2 * gap),
  };
}

/** A charge beside a held sphere or circle, which Kelvin's image keeps at one potential. */
export function chargeByBall(draw: Draw): Draft {
  const frame = draw.frame();
  const [centre, towards] = [draw.centre(frame, 0.34), draw.direction(frame)];
  const radius = draw.size(0.15);
  const away = radius + Math.max(SMALLEST, radius * draw.spread(0.1, 1));
  const source = { at: step(centre, towards, away), strength: 1 };
  const induced = frame.form === "plane" ? -1 : -radius / away;
  const charges = [source, { at: step(centre, towards, radius ** 2 / away), strength: induced }];
  const value = frame.form === "plane" ? Math.log(radius / away) / (2 * Math.PI) : 0;
  const isOpen = frame.form !== "plane" && draw.chance(0.35);
  const shape = formula`${distanceFormula(frame, centre)} - ${radius}`;
  return {
    title: `charge by a held ball${isOpen ? ", open" : ""}`,
    frame,
    regions: [
      { name: "medium", mu: 1 },
      { name: "ball", shape, surface: { value } },
    ],
    sources: [source],
    walls: { others: isOpen ? { open: 0 } : { value: potentialFormula(frame, charges) } },
    truth: (point) =>
      distance(point, centre) < radius ? Number.NaN : potential(frame, charges, point),
    probes: [
      draw.around(frame, source.at, (away - radius) / 2),
      draw.around(frame, centre, 2 * away),
    ],
    measures: [{ kind: "flow", through: "ball", value: induced }],
    detail: boxAround(frame, centre, 1.5 * away),
  };
}

/** Two round wires across a gap, which are equipotentials of two opposite lines. */
export function twoWires(draw: Draw): Draft {
  const frame = draw.frame(["plane"]);
  const [middle, towards] = [draw.centre(frame, 0.34), draw.direction(frame)];
  const radius = draw.size(0.1);
  const offset = radius + Math.max(SMALLEST, radius * draw.spread(0.01, 2)) / 2;
  const focus = Math.sqrt(offset ** 2 - radius ** 2);
  const charges = [1, -1].map((sign) => ({
    at: step(middle, towards, sign * focus),
    strength: sign,
  }));
  const centres = [offset, -offset].map((length) => step(middle, towards, length));
  const [live, earth] = centres.map(
    (centre) => formula`${distanceFormula(frame, centre)} - ${radius}`,
  );
  const voltage = Math.acosh(offset / radius) / (2 * Math.PI);
  const floats = draw.chance(0.4);
  return {
    title: `two wires${floats ? ", one floating" : ""}`,
    frame,
    regions: [
      { name: "medium", mu: 1 },
      { name: "live", shape: live, surface: floats ? { total: 1 } : { value: voltage } },
      { name: "earth", shape: earth, surface: { value: -voltage } },
    ],
    walls: { others: { value: potentialFormula(frame, charges) } },
    truth: (point) =>
      centres.some((centre) => distance(point, centre) < radius)
        ? Number.NaN
        : potential(frame, charges, point),
    probes: [draw.around(frame, centres[0], radius + (offset - radius) / 2)],
    measures: [
      { kind: "flow", through: "earth", value: -1 },
      { kind: "mean", of: "u", place: { on: "live" }, value: voltage },
    ],
    detail: boxAround(frame, middle, 2.5 * offset),
  };
}
