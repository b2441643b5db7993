import { VOLUME } from "../cutting/moments.ts";
import { type Mesh, WRAPS } from "../mesh/mesh.ts";
import type { Polynomials } from "./polynomials.ts";

/** A piece with less than this share of a linked one's volume takes that one's polynomial, by order. */
const SLIVER = { 1: 0.2, 3: 0.1 };

/** A sliver's own slope hardly matters to the solve, and may be wild. */
export function replaceSlivers(mesh: Mesh, polynomials: Polynomials): Polynomials {
  const { cells, links, axes, shapes, shapeAt, geometry } = mesh;
  const { tree } = mesh.cover;
  const hosts = new Map<number, number>();
  const shareOf = (element: number): number => shapes[shapeAt[element] + VOLUME];
  for (let at = 0; at < links.length; at++) {
    const own = links[at];
    if (shapeAt[own] === 0 || axes[at >> 1] & WRAPS) continue;
    const host = hosts.get(own);
    const least = host === undefined ? shareOf(own) / SLIVER[geometry.order] : shareOf(host);
    if (shareOf(links[at ^ 1]) > least) hosts.set(own, links[at ^ 1]);
  }
  // The larger go first, so that a host that is a sliver itself has been mended.
  for (const [own, host] of [...hosts].sort(([a], [b]) => shareOf(b) - shareOf(a))) {
    const [from, to] = [cells[own], cells[host]];
    polynomials.copy(own, polynomials, host);
    for (let axis = 0; axis < tree.levels.dimension; axis++)
      polynomials.move(own, axis, tree.shift(from, to, axis), tree.ratio(from, to, axis));
  }
  return polynomials;
}
