import { longestSide, pick } from "@jumpcut/geometry/internal";
import type { Grid } from "../form/system.ts";
import { dot, squaredDistance } from "../lists.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Forces } from "./forces.ts";
import { type Motion, MovingPoints } from "./motion.ts";
import { rimsOf, sizesOf } from "./rims.ts";
import type { Tally } from "./tally.ts";

const MOST_SAMPLES = 256;
/** As a share of the domain: how far from the edges their field reaches. */
const REACH = 0.1;

/**
 * Points along the shapes' edges, and how they move. There the slopes of u and z are unbounded, and a
 * surface integral of their product hardly converges. So the edges' motion is spread into a field W,
 * by Shepard's weights, and the `Forces` on W mend that integral.
 */
export class Edges {
  private constructor(
    private readonly points: Float64Array,
    /** By variant. */
    private readonly shifts: readonly (Float64Array | undefined)[],
  ) {}

  /** It is undefined if no edge moves. */
  static of(mesh: Mesh, motion: Motion): Edges | undefined {
    if (motion.isStill) return undefined;
    const rims = rimsOf(
      mesh,
      mesh.facets.inner.map((_, facet) => facet),
    );
    const sizes = sizesOf(mesh, rims.facets);
    const all = new MovingPoints(motion, rims.points, sizes, (i) => rims.surfaces[i]);
    const chosen = spread(
      rims.points,
      rims.facets.map((_, i) => i).filter((i) => all.slides(i)),
    );
    const points = pick(rims.points, chosen);
    const moving = new MovingPoints(
      motion,
      points,
      pick(sizes, chosen, 1),
      (i) => rims.surfaces[chosen[i]],
    );
    const shifts = motion.images.map((_, variant) => moving.movesIn(variant)?.shifts);
    return shifts.some(Boolean) ? new Edges(points, shifts) : undefined;
  }

  mend(tally: Tally, forces: Forces): void {
    const { points } = this;
    const { grid } = tally.on;
    const floor = (REACH * longestSide(tally.base.model.box)) ** -4;
    const pulls = forces.byNode.map(() => new Float64Array(points.length));
    const weights = new Float64Array(points.length / 3);
    const places = placesOf(grid);
    for (let node = 0; node < grid.nodes.independent; node++) {
      let total = floor;
      for (let i = 0; i < weights.length; i++) {
        weights[i] = 1 / (squaredDistance(points, i, places, node) ** 2 + 1e-30 / floor);
        total += weights[i];
      }
      for (let dual = 0; dual < pulls.length; dual++) {
        for (let axis = 0; axis < 3; axis++) {
          const force = forces.byNode[dual][axis][node] / total;
          for (let i = 0; i < weights.length; i++) pulls[dual][3 * i + axis] += force * weights[i];
        }
      }
    }
    this.shifts.forEach((shifts, variant) => {
      for (let dual = 0; shifts && dual < pulls.length; dual++)
        tally.add(variant, dual, dot(pulls[dual], shifts));
    });
  }
}

/** Of some points, each next one the furthest from those before. */
function spread(points: Float64Array, among: Int32Array): Int32Array {
  const chosen: number[] = [];
  const gaps = new Float64Array(among.length).fill(Infinity);
  for (let next = 0; chosen.length < MOST_SAMPLES && gaps[next] > 0; ) {
    const last = among[next];
    chosen.push(last);
    for (let i = 0; i < among.length; i++)
      gaps[i] = Math.min(gaps[i], squaredDistance(points, among[i], points, last));
    for (let i = 0; i < among.length; i++) if (gaps[i] > gaps[next]) next = i;
  }
  return Int32Array.from(chosen);
}

function placesOf({ mesh, nodes }: Grid): Float64Array {
  const places = new Float64Array(3 * nodes.count);
  for (let slot = 0; slot < 8 * mesh.count; slot++) {
    for (let axis = 0; axis < 3; axis++)
      places[3 * nodes.corners[slot] + axis] = mesh.cover.tree.coordinate(
        mesh.cells[slot >> 3],
        axis,
        (slot >> axis) & 1,
      );
  }
  return places;
}
