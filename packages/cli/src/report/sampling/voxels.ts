/** The figures of an image, which are sampled on its own voxels. */
import { boxSize, byAxis, longestSide, nodeCount, nodesOf, pick } from "@jumpcut/geometry/internal";
import { Sample, type View, type VoxelView } from "@jumpcut/nbm/internal";
import type { Layer, Streamline } from "../data.ts";
import { extent } from "../packing.ts";
import type { Figures } from "./figures.ts";
import type { Axes } from "./lattice.ts";
import { sampleProfile } from "./profile.ts";
import { colorRange, core, widenIfConstant } from "./range.ts";
import { type Course, pathsThrough } from "./streamlines.ts";

const MOST_NODES = 1e6;
/** Of a voxel. Nodes as near to both sides of a face keep its step sharp. */
const GAP = 1e-3;
const LINES = 60;
/** In voxels, and in lengths of the box: a line's step, and how far it may wind each way. */
const [STEP, REACH] = [0.2, 2];
const POINTS_A_BOX = 150;

/** Both ends of each voxel, or its centre, or the centres of some: as many as a page can carry. */
function voxelAxes({ box, dimension }: View, { centres }: VoxelView): Axes {
  const density = (MOST_NODES / nodeCount(centres)) ** (1 / dimension);
  return byAxis((axis) => {
    if (axis >= dimension) return [0];
    const [size, length] = [centres.shape[axis], box.max[axis]];
    const count = Math.max(2, Math.min(size, Math.round(density * size)));
    const places =
      density >= 2
        ? Array.from({ length: 2 * size }, (_, i) => (i >> 1) + (i & 1 ? 1 - GAP : GAP))
        : Array.from({ length: count }, (_, i) => Math.floor(((i + 0.5) * size) / count) + 0.5);
    return [0, ...places.slice(1, -1).map((place) => (place * length) / size), length];
  });
}

/** Lines through the middle of the image, each of which carries about as much of the flow. */
function fluxLines(view: View, { centres, axis, fluxes }: VoxelView, axes: Axes): Streamline[] {
  const sides = byAxis((own) => boxSize(view.box)[own] / centres.shape[own]);
  const middles = axes.map((nodes) => nodes.slice(1).map((x, i) => (x + nodes[i]) / 2));
  const across = nodesOf(
    middles.with(axis, [centres.box.min[axis] + sides[axis] * (centres.shape[axis] >> 1)]),
  );
  const flows = fluxes(across).filter((_, at) => at % 3 === axis);
  let total = 0;
  const sums = flows.map((flow) => (total += Math.max(flow, 0)));
  if (total === 0) return [];
  const chosen = Array.from({ length: LINES }, (_, line) =>
    sums.findIndex((sum) => sum >= ((line + 0.5) * total) / LINES),
  );
  const seeds = pick(across, [...new Set(chosen)]);
  const step = STEP * Math.max(Math.min(...sides), longestSide(view.box) / 1000);
  const stepsABox = longestSide(view.box) / step;
  const course: Course = {
    slopesAt: fluxes,
    holds: (region) => view.regions[region].material !== undefined,
    ...{ steps: REACH * stepsABox, flat: 0, straightness: 0 },
  };

  const stride = Math.ceil(stepsABox / POINTS_A_BOX);
  return pathsThrough(view, course, seeds, step)
    .map((path) => path.filter((_, i) => i % stride === 0))
    .filter((path) => path.length > 2)
    .map((path) => byAxis((own) => Float64Array.from(path, (point) => point[own])));
}

/** The size of each vector. */
function sizesOf(vectors: Float64Array): Float64Array {
  return new Float64Array(vectors.length / 3).map((_, i) =>
    Math.sqrt(vectors[3 * i] ** 2 + vectors[3 * i + 1] ** 2 + vectors[3 * i + 2] ** 2),
  );
}

/** Samples the solution on an image for every figure of the report. */
export function voxelFigures(view: View, voxels: VoxelView): Figures {
  const { box, dimension, regions } = view;
  const axes = voxelAxes(view, voxels);
  const sample = new Sample(view, nodesOf(axes));
  const isSolid = (_: number, node: number): boolean => !!regions[sample.regions[node]].material;
  const layerOf = (label: string, all: Float64Array, endsOf: typeof core): Layer => {
    const own = all.filter(isSolid);
    const range = colorRange(own, own.length > 0 ? widenIfConstant(endsOf(own), 0) : [0, 1], false);
    const values = all.map((value, node) =>
      isSolid(value, node) ? Math.min(value, range.high) : range.low,
    );
    return { label, range, values };
  };
  const solution = { ...layerOf("u", sample.values(), extent), contours: true };
  // The flux is singular at the corners of steps, which would take all the colours.
  const flux = layerOf("flux |μ∇u|", sizesOf(voxels.fluxes(sample.points)), (own) => [
    0,
    core(own)[1] || extent(own)[1],
  ]);
  const focus = byAxis((axis) => axes[axis].length >> 1);
  const through = byAxis((axis) => axes[axis][focus[axis]]);
  return {
    volume: {
      ...{ dimension, axes, focus, solution, closeUpRange: solution.range },
      flux: { ...flux, values: new Float32Array(flux.values) },
      open: Math.max(
        0,
        regions.findIndex(({ material }) => material),
      ),
      closeUp: byAxis((axis) => [box.min[axis], box.max[axis]]),
      regions: regions.map(({ name, material }) => ({ name, isVoid: !material })),
      // Lines between voids would only hide the pores.
      labels: new Uint32Array(sample.regions).map((own) =>
        regions[own].material ? own : regions.length - 1,
      ),
      depths: new Float64Array(sample.regions.length).fill(1),
    },
    patches: [],
    streamlines: dimension === 3 ? fluxLines(view, voxels, axes) : [],
    profiles: axes
      .slice(0, dimension)
      .map((nodes, axis) => sampleProfile(view, { through, axis, nodes })),
  };
}
