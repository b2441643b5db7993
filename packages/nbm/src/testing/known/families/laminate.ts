import { byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import type { Draft } from "../draft.ts";
import type { Draw } from "../draw.ts";
import { boxAround, height, heightFormula, step } from "../frame.ts";
import { formula } from "../statement.ts";

/** A periodic cell of parallel sheets, square or oblique to its walls, under a mean gradient along x. */
export function laminate(draw: Draw): Draft {
  const frame = draw.frame(["space", "plane"]);
  const { size, axes } = frame;
  const turns = [1, draw.pick([-1, 0, 1]), draw.pick([0, 1])];
  // The phase, wave · (x − origin), grows by a whole number from wall to wall.
  const wave = byAxis((axis) => (axis < axes.length ? turns[axis] / size[axis] : 0));
  const origin = draw.centre(frame, 0.2);
  const thickness = draw.size(0.25);
  const share = thickness * Math.hypot(...wave);
  const [sheet, matrix] = draw.conductivities(2);

  const normal = step([0, 0, 0], wave, 1 / Math.hypot(...wave));
  const inSeries = 1 / (share / sheet + (1 - share) / matrix);
  const inParallel = share * sheet + (1 - share) * matrix;
  const conductivity = inSeries * normal[0] ** 2 + inParallel * (1 - normal[0] ** 2);
  // u is x plus a zigzag in the phase, which evens out the flux across the sheets.
  const rise = (normal[0] * (inSeries / sheet - 1) * thickness) / 2;
  const truth = (point: Vec3): number => {
    const turned = height(point, origin, wave);
    const phase = turned - Math.round(turned);
    const zigzag = Math.min((2 * Math.abs(phase)) / share, (1 - 2 * Math.abs(phase)) / (1 - share));
    return point[0] - size[0] / 2 + rise * Math.sign(phase) * zigzag;
  };
  const phase = heightFormula(frame, origin, wave);
  return {
    title: `periodic laminate${wave[1] || wave[2] ? ", oblique" : ""}`,
    frame,
    regions: [
      { name: "matrix", mu: matrix },
      { name: "sheet", shape: formula`cos(pi * ${share}) - cos(2 * pi * ${phase})`, mu: sheet },
    ],
    walls: Object.fromEntries(axes.map((name, axis) => [name, { periodic: axis ? 0 : size[0] }])),
    truth,
    probes: [draw.centre(frame, 0.05)],
    measures: [
      { kind: "mean", of: "mu * ux", value: conductivity },
      { kind: "integral", of: "energy", value: conductivity * size[0] * size[1] * (size[2] || 1) },
    ],
    detail: boxAround(frame, origin, 2 * thickness),
    isAbsolute: true,
  };
}
