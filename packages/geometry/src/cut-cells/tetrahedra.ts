/**
 * Sallee's middle cut of a cube into five tetrahedra. Corner c lies at
 * (c & 1, (c >> 1) & 1, c >> 2). The first four tetrahedra start with the corner that they cut off.
 *
 * Opposite faces get different diagonals, so on a lattice every other cell must be mirrored (c ^ 1)
 * for neighbours to agree on the face that they share.
 */
export const TETRAHEDRA = Uint8Array.of(0, 1, 2, 4, 3, 1, 2, 7, 5, 1, 7, 4, 6, 7, 2, 4, 7, 1, 2, 4);

/**
 * Writes the corners of one tetrahedron into `corners`, those inside (φ < 0) first, and returns how
 * many are inside. `mirror` is 0 or 1.
 */
export function sortBySide(
  phi: ArrayLike<number>,
  tetrahedron: number,
  mirror: number,
  corners: Uint8Array,
): number {
  let inside = 0;
  let outside = 4;
  for (let vertex = 0; vertex < 4; vertex++) {
    const corner = TETRAHEDRA[4 * tetrahedron + vertex] ^ mirror;
    corners[phi[corner] < 0 ? inside++ : --outside] = corner;
  }
  return inside;
}
