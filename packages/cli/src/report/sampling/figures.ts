import { boundingBox, byAxis, nodesOf } from "@jumpcut/geometry/internal";
import { bySide, pick } from "@jumpcut/nbm/internal";
import type { Fields } from "../../fields.ts";
import type { ColorRange, Layer, ReportData } from "../data.ts";
import { findInterface } from "./interface.ts";
import { clamp, closeUpOf, focusOf, gradedAxes, narrowBand, nodesWithin } from "./lattice.ts";
import { sampleProfile } from "./profile.ts";
import { colorRange, core, rein, robustExtent, widenIfConstant } from "./range.ts";
import { traceStreamlines } from "./streamlines.ts";

export type Figures = Pick<ReportData, "volume" | "surface" | "streamlines" | "profiles">;

export interface FigureOptions {
  /** The solution's name, with its unit. */
  label: string;
  /** Colours by sign, on the scale of the values on the interface, as a potential is drawn. */
  diverging: boolean;
  largestError: number;
}

/** The share of a surface, at each end of its values, that may lie in crevices near a charge. */
const BURIED = 0.1;

/** Whether most corners of the box are inside, as round a bubble. */
function wallsAreInside({ box, levelSet }: Fields): boolean {
  const corners = nodesOf(byAxis((axis) => [box.min[axis], box.max[axis]]));
  return levelSet.values(corners).filter((phi) => phi < 0).length > 4;
}

function errorLayer({ error }: Fields, nodes: Float64Array, u: Float64Array): Layer {
  const values = error.values(nodes, u);
  const range = colorRange(values, robustExtent([values]), true);
  const shown = new Float32Array(values.map((value) => clamp(value, range.low, range.high)));
  return { label: `${error.kind} error`, range, values: shown };
}

/** Samples a solution for every figure of the report. */
export function sampleFigures(fields: Fields, options: FigureOptions): Figures {
  const { box, levelSet, sides, solution } = fields;
  const mesh = findInterface(fields);
  const closeUp = mesh ? closeUpOf(box, boundingBox(mesh.vertices)) : box;
  const axes = gradedAxes(box, closeUp);
  const nodes = nodesOf(axes);
  const [phi, u] = [levelSet.values(nodes), solution.values(nodes)];
  const limits = mesh && bySide((side) => sides[side].values(mesh.vertices));
  const onSurface = limits ? [limits.inside, limits.outside] : [];
  // The charges in a molecule would take all the colours from its surface and the solvent.
  const rangeOf = (values: Float64Array): ColorRange => {
    const ends =
      options.diverging && limits
        ? core(limits.outside, BURIED)
        : robustExtent([values, ...onSurface]);
    return colorRange(values, widenIfConstant(ends, options.largestError), options.diverging);
  };
  const near = nodesWithin(axes, closeUp);
  const [range, closeUpRange] = [u, pick(u, near, 1)].map(rangeOf);
  const openSide = wallsAreInside(fields) ? "inside" : "outside";
  const focus = focusOf(axes, near, (node) => (openSide === "inside" ? phi[node] : -phi[node]));
  const through = byAxis((axis) => axes[axis][focus[axis]]);
  return {
    volume: {
      axes,
      closeUp: byAxis((axis) => [closeUp.min[axis], closeUp.max[axis]]),
      closeUpRange,
      focus,
      levelSet: narrowBand(axes, phi),
      solution: { label: options.label, range, contours: true, values: rein(u, range) },
      error: errorLayer(fields, nodes, u),
    },
    surface: limits && {
      vertices: byAxis((axis) => mesh.vertices.filter((_, at) => at % 3 === axis)),
      triangles: mesh.triangles,
      ...bySide((side) => rein(limits[side], range)),
    },
    streamlines: traceStreamlines({ ...fields, box: closeUp }, openSide, mesh, closeUpRange),
    profiles: byAxis((axis) => sampleProfile(fields, { through, axis, nodes: axes[axis] })),
  };
}
