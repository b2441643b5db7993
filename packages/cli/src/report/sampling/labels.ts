/** The region of every node of a lattice. A mesh is asked line by line, which is far quicker. */
import {
  type Body,
  byAxis,
  contains,
  type Faceted,
  longestSide,
  type Mesh,
  nodesOf,
  pick,
  substitute,
} from "@jumpcut/geometry/internal";
import type { View } from "@jumpcut/nbm/internal";
import { type Axes, clamp } from "./lattice.ts";
import { surfacesIn, THINNEST } from "./sheets.ts";

/** Of the box. It keeps the lines off the edges of triangles, which lie at round numbers. */
const SKEW = [0, 1e-8 * Math.SQRT2, 1e-8 * Math.PI];

/** The index of the first node above x. */
function firstAbove(nodes: readonly number[], x: number): number {
  let [low, high] = [0, nodes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (nodes[middle] > x) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How often a closed mesh winds round each node, from the faces that each line along x crosses. */
function windings({ vertices, triangles }: Mesh, [xs, ys, zs]: Axes): Int32Array {
  const counts = new Int32Array(xs.length * ys.length * zs.length);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 3 * triangles[at];
    const b = 3 * triangles[at + 1];
    const c = 3 * triangles[at + 2];
    const [ay, by, cy] = [vertices[a + 1], vertices[b + 1], vertices[c + 1]];
    const [az, bz, cz] = [vertices[a + 2], vertices[b + 2], vertices[c + 2]];
    for (let k = firstAbove(zs, Math.min(az, bz, cz)); zs[k] < Math.max(az, bz, cz); k++) {
      for (let j = firstAbove(ys, Math.min(ay, by, cy)); ys[j] < Math.max(ay, by, cy); j++) {
        const wa = (by - ys[j]) * (cz - zs[k]) - (bz - zs[k]) * (cy - ys[j]);
        const wb = (cy - ys[j]) * (az - zs[k]) - (cz - zs[k]) * (ay - ys[j]);
        const wc = (ay - ys[j]) * (bz - zs[k]) - (az - zs[k]) * (by - ys[j]);
        if (!(wa * wb > 0 && wb * wc > 0)) continue;
        const i = firstAbove(
          xs,
          (wa * vertices[a] + wb * vertices[b] + wc * vertices[c]) / (wa + wb + wc),
        );
        if (i < xs.length) counts[i + xs.length * (j + ys.length * k)] += Math.sign(wa);
      }
    }
  }
  for (let node = 0; node < counts.length; node++)
    if (node % xs.length > 0) counts[node] += counts[node - 1];
  return counts;
}

/** A node on a wall counts as just within it, since a shape's face may lie there. */
export function labelsOn(view: View, axes: Axes): Int32Array {
  const { min, max } = view.box;
  const size = longestSide(view.box);
  const inner = byAxis((axis) => {
    const gap = THINNEST * (max[axis] - min[axis]);
    return axes[axis].map((x) => clamp(x, min[axis] + gap, max[axis] - gap));
  });
  const points = nodesOf(inner);
  const lines = byAxis((axis) => inner[axis].map((x) => x + size * SKEW[axis]));
  const meshes = surfacesIn(view).filter(
    (surface): surface is Faceted => surface.kind === "faceted",
  );
  const counts = meshes.map(({ solid }) => windings(solid.mesh, lines));
  const labels = new Int32Array(points.length / 3);

  /** Sorts nodes by their side of one mesh after another, until only formulas and planes are left. */
  const label = (nodes: Int32Array, bodies: readonly Body[], mesh: number): void => {
    if (nodes.length === 0) return;
    if (mesh < meshes.length) {
      for (const inside of [true, false]) {
        const own = nodes.filter((node) => (counts[mesh][node] !== 0) === inside);
        const settled = bodies.map((body) =>
          substitute(body, (surface) => (surface === meshes[mesh] ? inside : surface)),
        );
        label(own, settled, mesh + 1);
      }
      return;
    }
    const found = regionsAmong(bodies, pick(points, nodes));
    for (let i = 0; i < nodes.length; i++) labels[nodes[i]] = found[i];
  };
  label(
    labels.map((_, node) => node),
    view.regions.map(({ body }) => body),
    0,
  );
  return labels;
}

/** Which of some bodies, that fill space without overlap, holds each point. */
export function regionsAmong(bodies: readonly Body[], points: Float64Array): Int32Array {
  const found = new Int32Array(points.length / 3);
  for (let region = 1; region < bodies.length; region++) {
    const held = contains(bodies[region], points);
    for (let i = 0; i < found.length; i++) if (held[i]) found[i] = region;
  }
  return found;
}
