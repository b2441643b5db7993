import { VOLUME } from "../cutting/moments.ts";
import { type Mesh, WRAPS } from "../mesh/mesh.ts";
import type { Polynomials } from "./polynomials.ts";
import { type NodalFunction, polynomialsOf, type Space } from "./space.ts";

/** A piece with less than this share of a linked one's volume takes that one's polynomial, by order. */
const SMALL = { 1: 0.2, 3: 0.1 };

/** A small piece's own slope hardly matters to the solve, and may be wild. */
export function mendSmallPieces(mesh: Mesh, polynomials: Polynomials): Polynomials {
  const { cells, links, axes, shapes, shapeAt, geometry } = mesh;
  const { tree } = mesh.cover;
  const hosts = new Map<number, number>();
  const shareOf = (element: number): number => shapes[shapeAt[element] + VOLUME];
  for (let at = 0; at < links.length; at++) {
    const own = links[at];
    if (shapeAt[own] === 0 || axes[at >> 1] & WRAPS) continue;
    const host = hosts.get(own);
    const least = host === undefined ? shareOf(own) / SMALL[geometry.order] : shareOf(host);
    if (shareOf(links[at ^ 1]) > least) hosts.set(own, links[at ^ 1]);
  }
  // The larger go first, so that a host that is small itself has been mended.
  for (const [own, host] of [...hosts].sort(([a], [b]) => shareOf(b) - shareOf(a))) {
    const [from, to] = [cells[own], cells[host]];
    polynomials.copy(own, polynomials, host);
    for (let axis = 0; axis < tree.levels.dimension; axis++)
      polynomials.move(own, axis, tree.shift(from, to, axis), tree.ratio(from, to, axis));
  }
  return polynomials;
}

export function mendedPolynomialsOf(space: Space, u: NodalFunction): Polynomials {
  return mendSmallPieces(space.mesh, polynomialsOf(space, u));
}
