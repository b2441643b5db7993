import { concat, type Tensor, tensor } from "@jumpcut/autodiff";
import type { Box } from "@jumpcut/geometry";

/**
 * Fixed functions that are added to a network, each with a trained strength. They are the shapes
 * that solutions have and smooth networks learn slowly. All is in the units of the network's frame.
 */
export type SingularTerms = {
  /** x, y, z and depth of point sources beyond the side's boundary; each adds depth / distance. */
  readonly poles: readonly number[];
  /** The domain, if the side reaches its edges. */
  readonly walls?: { readonly min: Box["min"]; readonly max: Box["max"] };
};

/** An edge's strength varies along it as a polynomial with this many terms. */
const EDGE_TERMS = Number(process.env.ET ?? 5);
/** Edges are moved out by this much, so that gradients on them are finite. */
const EDGE_GAP = 1e-9;

export function countTerms({ poles, walls }: SingularTerms): number {
  return poles.length / 4 + (walls ? 8 + 12 * EDGE_TERMS : 0);
}

/** Every function at `[N, 3]` points, as `[N, terms]`. */
export function singularFunctions({ poles, walls }: SingularTerms, points: Tensor): Tensor {
  const columns = [0, 1, 2].map((axis) => points.slice(axis, axis + 1, 1));
  const [x, y, z, depth] = [0, 1, 2, 3].map((i) => tensor(poles.filter((_, at) => at % 4 === i)));
  const distance = length([x, y, z].map((centre, axis) => columns[axis].sub(centre)));
  return concat([depth.div(distance), ...(walls ? wallFunctions(walls, columns) : [])], 1).mul(
    Number(process.env.G ?? 30),
  );
}

/**
 * Where the wall data and the equation disagree on an edge, as a source with zero walls does, u has
 * a term ρ² ln ρ round the edge, and at a corner the potential of a uniformly charged octant.
 */
function wallFunctions({ min, max }: Box, columns: Tensor[]): Tensor[] {
  // The distances to the wall across `axis` that each of several edges or corners lies on.
  const distances = (axis: number, onMax: number[]): Tensor =>
    columns[axis]
      .sub(tensor(onMax.map((high) => (high ? max : min)[axis])))
      .mul(tensor(onMax.map((high) => 1 - 2 * high)))
      .add(EDGE_GAP);
  const bits = (count: number, bit: number): number[] =>
    Array.from({ length: count }, (_, i) => (i >> bit) & 1);

  const edges = [0, 1, 2].flatMap((axis) => {
    const [a, b] = [0, 1].map((bit) => distances((axis + 1 + bit) % 3, bits(4, bit)));
    // Im(ζ² ln ζ) for ζ = a + ib, with the cut of the logarithm pointing away from the box.
    const angle = b.sub(a).atan2(a.add(b));
    const edge = a
      .mul(b)
      .mul(length([a, b]).log())
      .mul(2)
      .add(a.square().sub(b.square()).mul(angle));
    const along = columns[axis]
      .mul(2)
      .sub(min[axis] + max[axis])
      .div(max[axis] - min[axis]);
    const chebyshev = [edge, edge.mul(along)];
    while (chebyshev.length < EDGE_TERMS) {
      const [older, newer] = chebyshev.slice(-2);
      chebyshev.push(newer.mul(along).mul(2).sub(older));
    }
    return chebyshev;
  });

  const offsets = [0, 1, 2].map((axis) => distances(axis, bits(8, axis)));
  const r = length(offsets);
  const corners = offsets.map((c, axis) => {
    const [a, b] = [offsets[(axis + 1) % 3], offsets[(axis + 2) % 3]];
    const logarithm = c
      .add(r)
      .div(length([a, b]))
      .log();
    return a
      .mul(b)
      .mul(logarithm)
      .sub(
        c
          .square()
          .mul(a.mul(b).atan2(c.mul(r)))
          .mul(0.5),
      );
  });
  return [...edges, corners.reduce((sum, term) => sum.add(term))];
}

function length(components: Tensor[]): Tensor {
  return components
    .map((x) => x.square())
    .reduce((sum, square) => sum.add(square))
    .sqrt();
}
