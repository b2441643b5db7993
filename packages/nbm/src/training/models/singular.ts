import { concat, ones, type Tensor, tensor, where } from "@jumpcut/autodiff";
import type { Box } from "@jumpcut/geometry";
import { countPolynomials, polynomialCounts, polynomials } from "./polynomials.ts";

/**
 * Fixed functions that are added to a network, each with a trained strength. They are the shapes
 * that solutions have and smooth networks learn slowly. All is in the units of the network's frame.
 */
export type SingularTerms = {
  /**
   * Balls within each separate piece of the side. A point belongs to the piece with the nearest, and
   * a piece's terms, a quadratic and its poles, are zero on the others.
   */
  readonly pieces: readonly BallList[];
  /** Balls beyond a piece's boundary. Each adds radius / distance, the field of a point source. */
  readonly poles: readonly { readonly piece: number; readonly balls: BallList }[];
  /** Whether each pole also adds a cone, for equations that harmonic functions do not solve. */
  readonly cones: boolean;
  /** Adds the polynomials up to this degree, for what is smooth but not harmonic. */
  readonly degree?: number;
  /** Whether nothing depends on z, so that a pole is the logarithm of the distance. */
  readonly plane?: true;
  /** The domain, if the side reaches its edges. */
  readonly walls?: { readonly min: Box["min"]; readonly max: Box["max"] };
};

/** x, y, z and the radius of each ball. */
export type BallList = readonly number[];

/** An edge's strength varies along it as a polynomial with this many terms. */
const EDGE_TERMS = 5;
/** Edges are moved out by this much, so that gradients on them are finite. */
const EDGE_GAP = 1e-9;
const QUADRATIC_TERMS = 10;

export function countTerms({
  pieces,
  poles,
  cones,
  plane,
  degree = 0,
  walls,
}: SingularTerms): number {
  const sources = poles.reduce((count, { balls }) => count + balls.length / 4, 0);
  const onWalls = plane ? 4 : 8 + 12 * EDGE_TERMS;
  return (
    countPolynomials(degree, plane) +
    QUADRATIC_TERMS * pieces.length +
    (walls ? onWalls : 0) +
    (cones ? 2 : 1) * sources
  );
}

/** The strengths with which more poles, or a higher degree, compute what the fewer terms did. */
export function extendedStrengths(
  strengths: ArrayLike<number>,
  from: SingularTerms,
  to: SingularTerms,
): Float64Array {
  const [before, after] = [from, to].map((terms) => [
    countTerms({ ...terms, degree: 0 }),
    ...polynomialCounts(terms.degree ?? 0, terms.plane),
  ]);
  const extended = new Float64Array(countTerms(to));
  for (let group = 0, source = 0, target = 0; group < before.length; group++) {
    for (let i = 0; i < before[group]; i++) extended[target + i] = strengths[source++];
    target += after[group];
  }
  return extended;
}

/** Every function at `[N, 3]` points, in groups of shape `[N, terms]`. */
export function singularFunctions(
  { pieces, poles, cones, plane, degree = 0, walls }: SingularTerms,
  points: Tensor,
): Tensor[] {
  const columns = [0, 1, 2].map((axis) => points.slice(axis, axis + 1, 1));
  const measure = (balls: BallList): { distances: Tensor; radii: Tensor } => {
    const [x, y, z, radii] = [0, 1, 2, 3].map((i) => tensor(balls.filter((_, at) => at % 4 === i)));
    return { distances: length([x, y, z].map((centre, axis) => columns[axis].sub(centre))), radii };
  };
  const gaps = (pieces.length > 1 ? pieces : [])
    .map(measure)
    .map(({ distances, radii }) => distances.sub(radii).min(1, { keepDims: true }));
  const nearest = gaps.reduce((least, gap) => least.minimum(gap), gaps[0]);
  const only = (piece: number, terms: Tensor): Tensor =>
    nearest ? where(gaps[piece].equal(nearest), terms, 0) : terms;

  const quadratics = pieces.map((balls, piece) => {
    const local = [ones(columns[0].shape), ...columns.map((x, axis) => x.sub(balls[axis] ?? 0))];
    return only(
      piece,
      concat(
        local.flatMap((x, i) => local.slice(i).map((y) => x.mul(y))),
        1,
      ),
    );
  });
  const sources = poles.flatMap(({ piece, balls }) => {
    const { distances, radii } = measure(balls);
    const pole = radii.div(distances);
    return [plane ? pole.log() : pole, ...(cones ? [distances] : [])].map((terms) =>
      only(piece, terms),
    );
  });
  return [
    ...quadratics,
    ...(walls ? wallFunctions(walls, columns, plane) : []),
    ...sources,
    ...polynomials(columns, degree, plane),
  ];
}

/** The terms at `[N, 3]` points, weighted by their strengths and summed. */
export function singularSum(terms: SingularTerms, strengths: Tensor, points: Tensor): Tensor {
  let end = 0;
  const sums = singularFunctions(terms, points).map((group) => {
    end += group.shape[1];
    return group.matmul(strengths.slice(end - group.shape[1], end));
  });
  return sums.reduce((total, sum) => total.add(sum));
}

/**
 * Where the wall data and the equation disagree on an edge, as a source with zero walls does, u has
 * a term ρ² ln ρ round the edge, and at a corner the potential of a uniformly charged octant.
 */
function wallFunctions({ min, max }: Box, columns: Tensor[], plane = false): Tensor[] {
  // The distances to the wall across `axis` that each of several edges or corners lies on.
  const distances = (axis: number, onMax: number[]): Tensor =>
    columns[axis]
      .sub(tensor(onMax.map((high) => (high ? max : min)[axis])))
      .mul(tensor(onMax.map((high) => 1 - 2 * high)))
      .add(EDGE_GAP);
  const bits = (count: number, bit: number): number[] =>
    Array.from({ length: count }, (_, i) => (i >> bit) & 1);

  const edges = (plane ? [2] : [0, 1, 2]).flatMap((axis) => {
    const [a, b] = [0, 1].map((bit) => distances((axis + 1 + bit) % 3, bits(4, bit)));
    // Im(ζ² ln ζ) for ζ = a + ib, with the cut of the logarithm pointing away from the box.
    const angle = b.sub(a).atan2(a.add(b));
    const edge = a
      .mul(b)
      .mul(length([a, b]).log())
      .mul(2)
      .add(a.square().sub(b.square()).mul(angle));
    if (plane) return [edge];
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
  if (plane) return edges;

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
