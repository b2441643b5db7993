// Layers that run from wall to wall of the box.

import { byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import type { Draft } from "../draft.ts";
import type { Draw } from "../draw.ts";
import { boxAround, type Frame, height, heightFormula, step } from "../frame.ts";
import { formula } from "../statement.ts";
import {
  contactsOf,
  drawInlet,
  drawLayers,
  drawOutlet,
  measuresOf,
  type Power,
  profileOf,
  solveLayers,
} from "./layers.ts";

/** The faces of two to four layers between two ends. The inner layers may be very thin. */
function drawFaces(draw: Draw, from: number, to: number): number[] {
  const faces = [from, from + (to - from) * draw.between(0.3, 0.5)];
  for (let i = draw.pick([0, 1, 2]); i > 0; i--)
    faces.push(faces[faces.length - 1] + draw.size(0.1));
  return [...faces, to];
}

/** Boxes stacked along an axis, with heat flowing along it. Their faces have the area `area` · rᵖ. */
function stack(
  draw: Draw,
  frame: Frame,
  axis: number,
  power: Power,
  area: number,
): Omit<Draft, "title"> {
  const { size, axes } = frame;
  const faces = drawFaces(draw, 0, size[axis]);
  const isRod = power > 0;
  const drawn = drawLayers(draw, power, faces, (i) => (isRod && i === 0) || draw.chance(0.3));
  const outlet = drawOutlet(draw, drawn);
  const layers = solveLayers(power, drawn, isRod ? 0 : 1, outlet.end);
  const along = (point: Vec3, place: number): Vec3 =>
    byAxis((other) => (other === axis ? place : point[other]));
  const [inlet, exit] = [`${axes[axis]}min`, `${axes[axis]}max`];
  const outflow = area * layers[layers.length - 1].flux(size[axis]) * size[axis] ** power;
  const profile = profileOf(layers);
  const anywhere = draw.point({ min: [0, 0, 0], max: size });
  return {
    frame,
    regions: layers.map(({ name, from, to, mu, f }) => ({
      name,
      shape: { box: { min: along([0, 0, 0], from), max: along(size, to) } },
      mu,
      f,
    })),
    contacts: contactsOf(layers),
    walls: {
      ...(!isRod && { [inlet]: drawInlet(draw, layers) }),
      [exit]: outlet.condition,
      others: "insulated",
    },
    truth: (point) => profile(point[axis]),
    probes: layers.map(({ from, to }) =>
      along(anywhere, from + draw.between(0.1, 0.9) * (to - from)),
    ),
    measures: [...measuresOf(layers, area), { kind: "flow", through: exit, value: -outflow }],
    detail: boxAround(frame, along(anywhere, faces[1]), 0.2),
  };
}

/** A wall of slabs, or a stack of discs. */
export function layeredWall(draw: Draw): Draft {
  const frame = draw.frame();
  const sides = frame.size.slice(0, frame.axes.length);
  const isRound = frame.form === "axisymmetric";
  const axis = isRound ? 1 : draw.pick([...sides.keys()]);
  const area = isRound ? Math.PI * sides[0] ** 2 : sides.reduce((a, b) => a * b) / sides[axis];
  return { title: "layered wall", ...stack(draw, frame, axis, 0, area) };
}

/** A heated rod in sleeves. */
export function pipe(draw: Draw): Draft {
  const frame = draw.frame(["axisymmetric"]);
  return { title: "sleeved rod", ...stack(draw, frame, 0, 1, 2 * Math.PI * frame.size[1]) };
}

/** Slabs, or in space a sleeved rod, at any angle to the walls, which are held at the true u. */
export function obliqueLayers(draw: Draw): Draft {
  const frame = draw.frame(["space", "plane"]);
  const [centre, direction] = [draw.centre(frame, 0.34), draw.direction(frame)];
  const isRod = frame.form === "space" && draw.chance(0.5);
  const across = isRod
    ? rodCoordinate(frame, centre, direction)
    : slabCoordinate(frame, centre, direction);
  const first = isRod ? draw.size(0.15) : 2;
  const faces = [0, first, first + draw.size(0.1), isRod ? 2 : 4];
  const drawn = drawLayers(draw, isRod ? 1 : 0, faces, (i) =>
    isRod ? i === 0 : i === 1 && draw.chance(0.5),
  );
  const layers = solveLayers(isRod ? 1 : 0, drawn, isRod ? 0 : 1, () => 0);
  const r = across.formula;
  const [inner, middle, outer] = layers.map((layer) => layer.formula(r) || 0);
  const profile = profileOf(layers);
  return {
    title: isRod ? "oblique sleeved rod" : "oblique slabs",
    frame,
    regions: layers.toReversed().map(({ name, to, mu, f }, i) => ({
      name,
      ...(i > 0 && { shape: formula`${r} - ${to}` }),
      mu,
      f,
    })),
    contacts: contactsOf(layers),
    walls: {
      others: {
        value: formula`where(${r} < ${faces[1]}, ${inner}, where(${r} < ${faces[2]}, ${middle}, ${outer}))`,
      },
    },
    truth: (point) => profile(across.at(point)),
    probes: [0.5, 2].map((share) =>
      draw.around(frame, centre, share * (isRod ? first : faces[2] - first)),
    ),
    measures: [],
    detail: boxAround(frame, centre, 2 * (isRod ? faces[2] : faces[2] - first)),
  };
}

interface Coordinate {
  readonly at: (point: Vec3) => number;
  readonly formula: string;
}

/** Height along a direction. It is 2 at the centre, and so positive in all the box. */
function slabCoordinate(frame: Frame, centre: Vec3, direction: Vec3): Coordinate {
  const origin = step(centre, direction, -2);
  return {
    at: (point) => height(point, origin, direction),
    formula: heightFormula(frame, origin, direction),
  };
}

/** Distance from the line through the centre. */
function rodCoordinate(frame: Frame, centre: Vec3, [x, y, z]: Vec3): Coordinate {
  const flat = Math.hypot(x, y);
  const normals: Vec3[] = [
    [-y / flat, x / flat, 0],
    [(-z * x) / flat, (-z * y) / flat, flat],
  ];
  return {
    at: (point) => Math.hypot(...normals.map((normal) => height(point, centre, normal))),
    formula: `hypot(${normals.map((normal) => heightFormula(frame, centre, normal)).join(", ")})`,
  };
}
