import {
  type Box,
  boundingBox,
  byAxis,
  levelSetValues,
  longestSide,
  nodesOf,
  pick,
} from "@jumpcut/geometry/internal";
import { errorKindOf, Sample, type View } from "@jumpcut/nbm/internal";
import type { ColorRange, Layer, Patch, ReportData, Triple } from "../data.ts";
import { BEYOND, type Border, findBorders } from "./borders.ts";
import { cellsThrough } from "./cells.ts";
import { depthsOf } from "./depth.ts";
import { labelsOn } from "./labels.ts";
import { type Axes, clamp, closeUpOf, focusOf, gradedAxes, nodesWithin } from "./lattice.ts";
import { sampleProfile } from "./profile.ts";
import { clampOutliers, colorRange, core, robustExtent, widenIfConstant } from "./range.ts";
import { withSteps } from "./steps.ts";
import { traceStreamlines } from "./streamlines.ts";

export type Figures = Pick<ReportData, "volume" | "patches" | "streamlines" | "profiles">;

export interface FigureOptions {
  /** The solution's name, with its unit. */
  label: string;
  /** Colours by sign, on the scale of the values on the interface, as a potential is drawn. */
  diverging: boolean;
  largestError: number;
}

/** The share of a surface, at each end of its values, that may lie in crevices near a charge. */
const BURIED = 0.1;

/** The region through which the rest is seen: the background, unless it is a bubble in another. */
function openRegion({ box, regions, regionsAt }: View): number {
  if (!regions[0].material) return 0;
  const corners = regionsAt(nodesOf(byAxis((axis) => [box.min[axis], box.max[axis]])));
  return corners.find((one) => corners.filter((other) => other === one).length > 4) ?? 0;
}

/** The bounds of what lies in the open region, if anything does. */
function subjectOf(view: View, open: number, borders: readonly Border[]): Box | undefined {
  if (view.dimension === 3) {
    const boxes = borders.map(({ vertices }) => boundingBox(vertices));
    return boxes.length > 0
      ? boundingBox(boxes.flatMap(({ min, max }) => [...min, ...max]))
      : undefined;
  }
  const axes = withSteps(gradedAxes(view.box, view.box), view);
  const labels = labelsOn(view, axes);
  const others = [...labels.keys()].filter((node) => labels[node] !== open);
  return others.length > 1 ? boundingBox(pick(nodesOf(axes), others)) : undefined;
}

/** A node well inside the subject, and near its middle. */
function findFocus(
  view: View,
  open: number,
  axes: Axes,
  sample: Sample,
  near: number[],
): Triple<number> {
  const subject = near.filter((node) => sample.regions[node] !== open);
  if (subject.length === 0) return focusOf(axes, near, (nodes) => new Float64Array(nodes.length));
  const { levelSet } = view.regions[open];
  return focusOf(axes, subject, (nodes) =>
    levelSetValues(levelSet, pick(sample.points, nodes), longestSide(view.box)),
  );
}

function patchOf({ regions }: View, open: number, border: Border): Patch {
  const { between, smooth, vertices, triangles } = border;
  const sides = between.flatMap((region) => {
    const material = region === BEYOND ? undefined : regions[region].material;
    return material ? [{ region, values: material.u.values(vertices) }] : [];
  });
  const outer = sides.length === 1 ? sides[0].region : between.find((region) => region === open);
  const columns = byAxis((axis) => vertices.filter((_, at) => at % 3 === axis));
  return { vertices: columns, triangles, smooth, sides, outer };
}

/** Samples a solution for every figure of the report. */
export function sampleFigures(view: View, options: FigureOptions): Figures {
  const { box, dimension, regions } = view;
  const open = openRegion(view);
  const borders = dimension === 3 ? findBorders(view, open) : [];
  const subject = subjectOf(view, open, borders);
  const closeUp = subject ? closeUpOf(box, subject) : box;
  const axes = withSteps(gradedAxes(box, closeUp), view);
  const sample = new Sample(view, nodesOf(axes), labelsOn(view, axes));
  const near = nodesWithin(axes, closeUp);
  const focus = findFocus(view, open, axes, sample, near);
  const through = byAxis((axis) => axes[axis][focus[axis]]);

  const isSolid = (node: number): boolean => regions[sample.regions[node]].material !== undefined;
  const solid = [...sample.regions.keys()].filter(isSolid);
  /** A void's nodes are never drawn, and any constant packs well. */
  const filled = (values: Float64Array, { low }: ColorRange): Float64Array =>
    values.map((value, node) => (isSolid(node) ? value : low));

  const patches = borders.map((border) => patchOf(view, open, border));
  const limits = patches.flatMap(({ sides }) => sides);
  const seen = limits.find(({ region }) => region === open);
  // The charges in a molecule would take all the colours from its surface and the solvent.
  const rangeAt = (nodes: number[]): ColorRange => {
    const values = pick(sample.values(), nodes, 1);
    const ends =
      options.diverging && seen
        ? core(seen.values, BURIED)
        : robustExtent([values, ...limits.map((side) => side.values)]);
    return colorRange(values, widenIfConstant(ends, options.largestError), options.diverging);
  };
  const [range, closeUpRange] = [solid, near.filter(isSolid)].map(rangeAt);

  const errorLayer = (): Layer => {
    const errors = sample.errors();
    const drawn = pick(errors, solid, 1);
    const own = colorRange(drawn, robustExtent([drawn]), true);
    const values = new Float32Array(
      filled(errors, own).map((value) => clamp(value, own.low, own.high)),
    );
    return { label: `${errorKindOf(view)} error`, range: own, values };
  };
  const values = clampOutliers(filled(sample.values(), range), range);
  const around = borders.filter(({ between }) => between.includes(open));
  return {
    volume: {
      ...{ dimension, axes, closeUpRange, focus, open },
      closeUp: byAxis((axis) => [closeUp.min[axis], closeUp.max[axis]]),
      regions: regions.map(({ name, material }) => ({ name, isVoid: !material })),
      labels: new Uint32Array(sample.regions),
      depths: depthsOf(view, axes, sample),
      solution: { label: options.label, range, contours: true, values },
      error: errorLayer(),
      mesh: view.cells && cellsThrough(view.cells(), through, dimension),
    },
    patches: patches.map((patch) => ({
      ...patch,
      sides: patch.sides.map((side) => ({ ...side, values: clampOutliers(side.values, range) })),
    })),
    streamlines:
      dimension === 3
        ? traceStreamlines({ ...view, box: closeUp }, open, around, closeUpRange)
        : [],
    profiles: axes
      .slice(0, dimension)
      .map((nodes, axis) => sampleProfile(view, { through, axis, nodes })),
  };
}
