// Corners at which u goes as a power of the distance, mostly with an infinite gradient.

import type { Vec3 } from "@jumpcut/geometry/internal";
import type { Draft } from "../draft.ts";
import type { Draw } from "../draw.ts";
import { boxAround, type Frame, height, heightFormula } from "../frame.ts";
import { formula, type Shape, type Walls } from "../statement.ts";

/** A wedge with its edge along z. The angle θ is 0 opposite the wedge, and ±π in its middle. */
interface Wedge {
  readonly shape: Shape;
  /** |θ| on its faces, over π/2. */
  readonly face: number;
  readonly r: string;
  readonly theta: string;
  polar(point: Vec3): readonly [r: number, theta: number];
  /** How far each face runs from the edge to a wall. */
  readonly lengths: readonly number[];
  readonly common: Pick<Draft, "frame" | "probes" | "detail">;
}

function drawWedge(draw: Draw): Wedge {
  const frame = draw.frame(["space", "plane"]);
  const edge = draw.centre(frame, 0.25);
  const isSquare = draw.chance(0.4);
  const face = Math.PI * (isSquare ? 0.75 : draw.between(0.6, 0.95));
  const turn = Math.PI * (isSquare ? draw.pick([0.25, 0.75, 1.25, 1.75]) : draw.between(0, 2));
  const ray = (theta: number): Vec3 => {
    const [x, y] = [Math.cos(turn + theta), Math.sin(turn + theta)];
    return isSquare && Math.abs(x * y) < 1e-9 ? [Math.round(x), Math.round(y), 0] : [x, y, 0];
  };
  const text = (theta: number): string => heightFormula(frame, edge, ray(theta));
  const toWall = (direction: Vec3, axis: number): number =>
    (direction[axis] > 0 ? frame.size[axis] - edge[axis] : edge[axis]) / Math.abs(direction[axis]);
  return {
    shape: { intersection: [text(face - Math.PI / 2), text(Math.PI / 2 - face)] },
    face,
    r: formula`hypot(x - ${edge[0]}, y - ${edge[1]})`,
    theta: `atan2(${text(Math.PI / 2)}, ${text(0)})`,
    polar(point) {
      const [along, across] = [0, Math.PI / 2].map((theta) => height(point, edge, ray(theta)));
      return [Math.hypot(along, across), Math.atan2(across, along)];
    },
    lengths: [ray(face), ray(-face)].map((one) => Math.min(toWall(one, 0), toWall(one, 1))),
    common: {
      frame,
      probes: [0.02, 0.08, 0.2].map((radius) => draw.around(frame, edge, radius)),
      detail: boxAround(frame, edge, 0.05),
    },
  };
}

function heldSides({ form }: Frame, value: string): Walls {
  return { ...(form === "space" && { z: "insulated" }), others: { value } };
}

/** A re-entrant corner whose faces are held or insulated. */
export function voidCorner(draw: Draw): Draft {
  const { shape, face, r, theta, polar, lengths, common } = drawWedge(draw);
  const isHeld = draw.chance(0.5);
  const power = Math.PI / (2 * face);
  const wave = isHeld ? "cos" : "sin";
  const flow = -(lengths[0] ** power + lengths[1] ** power) * (common.frame.size[2] || 1);
  return {
    ...common,
    title: `${isHeld ? "held" : "insulated"} re-entrant corner`,
    regions: [
      { name: "medium", mu: 1 },
      { name: "wedge", shape, surface: isHeld ? { value: 0 } : "insulated" },
    ],
    walls: heldSides(common.frame, formula`${r}^${power} * ${wave}(${power} * ${theta})`),
    truth(point) {
      const [radius, angle] = polar(point);
      return Math.abs(angle) > face ? Number.NaN : radius ** power * Math[wave](power * angle);
    },
    measures: isHeld ? [{ kind: "flow", through: "wedge", value: flow }] : [],
  };
}

/** A wedge of another material, in its lowest mode that is even in θ. */
export function materialCorner(draw: Draw): Draft {
  const { shape, face, r, theta, polar, common } = drawWedge(draw);
  const [outer, inner] = draw.conductivities(2);
  const half = Math.PI - face;
  // u is cos(λθ) outside and a multiple of cos(λ(π − |θ|)) inside. This is the jump in its flux.
  const mismatch = (power: number): number =>
    outer * Math.sin(power * face) * Math.cos(power * half) +
    inner * Math.sin(power * half) * Math.cos(power * face);
  const power = bisect(
    mismatch,
    Math.PI / (2 * face),
    Math.min(Math.PI / face, Math.PI / (2 * half)),
  );
  const inside = Math.cos(power * face) / Math.cos(power * half);
  const within = formula`${inside} * cos(${power} * (pi - abs(${theta})))`;
  const wave = formula`where(abs(${theta}) < ${face}, cos(${power} * ${theta}), ${within})`;
  return {
    ...common,
    title: "corner of two materials",
    regions: [
      { name: "medium", mu: outer },
      { name: "wedge", shape, mu: inner },
    ],
    walls: heldSides(common.frame, formula`${r}^${power} * ${wave}`),
    truth(point) {
      const [radius, angle] = polar(point).map(Math.abs);
      const around =
        angle < face ? Math.cos(power * angle) : inside * Math.cos(power * (Math.PI - angle));
      return radius ** power * around;
    },
    measures: [],
  };
}

/** The root of a function that is positive at `low` and negative at `high`. */
function bisect(at: (x: number) => number, low: number, high: number): number {
  const middle = (low + high) / 2;
  if (middle === low || middle === high) return middle;
  return at(middle) > 0 ? bisect(at, middle, high) : bisect(at, low, middle);
}
