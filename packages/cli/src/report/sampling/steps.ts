/** The flat faces that lie across an axis. Nodes on both sides of each keep thin parts crisp. */
import { areaVector, byAxis, longestSide, type Mesh } from "@jumpcut/geometry/internal";
import type { View } from "@jumpcut/nbm/internal";
import type { Axes } from "./lattice.ts";
import { surfacesIn, THINNEST } from "./sheets.ts";

/** On each axis, for a volume and for a plane. */
const MOST_STEPS = { 3: 48, 2: 400 };
/** A mesh's faces count where they have this share of its area at one place. */
const LEAST_SHARE = 1e-3;

/** The area of the faces at each place along each axis. */
type Areas = readonly Map<number, number>[];

function addFaces(areas: Areas, mesh: Mesh, grain: number): void {
  const normal = new Float64Array(3);
  const own = byAxis(() => new Map<number, number>());
  let total = 0;
  for (let triangle = 0; 3 * triangle < mesh.triangles.length; triangle++) {
    areaVector(mesh, triangle, normal);
    const area = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
    total += area;
    for (let axis = 0; axis < 3; axis++) {
      if (!(Math.abs(normal[axis]) > (1 - 1e-9) * area)) continue;
      const place = Math.round(mesh.vertices[3 * mesh.triangles[3 * triangle] + axis] / grain);
      own[axis].set(place, (own[axis].get(place) ?? 0) + area);
    }
  }
  own.forEach((places, axis) => {
    for (const [place, area] of places)
      if (area > LEAST_SHARE * total) areas[axis].set(place, area);
  });
}

/** The axes with a node just before and just after each face, in place of those nearest to it. */
export function withSteps(axes: Axes, view: View): Axes {
  const gap = THINNEST * longestSide(view.box);
  const grain = gap / 10;
  const areas = byAxis(() => new Map<number, number>());
  for (const surface of surfacesIn(view)) {
    if (surface.kind === "faceted") addFaces(areas, surface.solid.mesh, grain);
    if (surface.kind !== "plane") continue;
    const axis = surface.normal.findIndex((part) => Math.abs(part) > 1 - 1e-12);
    areas[axis]?.set(Math.round((surface.offset * surface.normal[axis]) / grain), Number.MAX_VALUE);
  }
  return byAxis((axis) => {
    const nodes = axes[axis];
    const last = nodes.length - 1;
    const steps = [...areas[axis]]
      .sort(([, a], [, b]) => b - a)
      .map(([place]) => place * grain)
      .filter((x) => x > nodes[0] + 2 * gap && x < nodes[last] - 2 * gap)
      .slice(0, MOST_STEPS[view.dimension]);
    const isSpare = (x: number, i: number): boolean =>
      i > 0 &&
      i < last &&
      steps.some((step) => Math.abs(step - x) < (nodes[i + 1] - nodes[i - 1]) / 4);
    const beside = steps.flatMap((step) => [step - gap, step + gap]);
    return [...new Set([...nodes.filter((x, i) => !isSpare(x, i)), ...beside])].sort(
      (a, b) => a - b,
    );
  });
}
