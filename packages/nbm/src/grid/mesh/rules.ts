/** Quadrature rules. Each point is its coordinates, then its share of the measure. */
export type Rule = Float64Array;

/** On [0, 1], from the points at or above 0 of a rule on [−1, 1], and their weights. */
function line(...half: [number, number][]): Rule {
  return Float64Array.from(
    half.flatMap(([x, weight]) =>
      (x ? [-x, x] : [0]).flatMap((own) => [(1 + own) / 2, weight / 2]),
    ),
  );
}

/** Every order of some barycentric coordinates, each once. */
function permutations(numbers: readonly number[]): number[][] {
  if (numbers.length < 2) return [[...numbers]];
  return [...new Set(numbers)].flatMap((first) =>
    permutations(numbers.toSpliced(numbers.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

/** A symmetric rule on a simplex. Each orbit is a weight, and all its coordinates but the last. */
function simplex(...orbits: number[][]): Rule {
  return Float64Array.from(
    orbits.flatMap(([weight, ...given]) => {
      const last = given.reduce((rest, own) => rest - own, 1);
      const all = [...given, given.find((own) => Math.abs(own - last) < 1e-12) ?? last];
      return permutations(all).flatMap((point) => [...point.slice(1), weight]);
    }),
  );
}

/** The product of two rules on a line; or that, with one side of the square drawn to a point. */
function square(one: Rule, other: Rule, shape: "square" | "triangle" = "square"): Rule {
  const points: number[] = [];
  for (let i = 0; i < one.length; i += 2) {
    for (let j = 0; j < other.length; j += 2) {
      const weight = one[i + 1] * other[j + 1];
      if (shape === "square") points.push(one[i], other[j], weight);
      else points.push(one[i] * other[j], one[i] * (1 - other[j]), 2 * one[i] * weight);
    }
  }
  return Float64Array.from(points);
}

const [ROOT_30, ROOT_15] = [Math.sqrt(30), Math.sqrt(15)];
const MIDDLE = line([0, 2]);
const GAUSS_2 = line([Math.sqrt(1 / 3), 1]);
const GAUSS_4 = line(
  [Math.sqrt((15 - 2 * ROOT_30) / 35), (18 + ROOT_30) / 36],
  [Math.sqrt((15 + 2 * ROOT_30) / 35), (18 - ROOT_30) / 36],
);
/** Lobatto's ends are drawn in a little, since data need not be finite there. */
const END = 1 - 1e-7;
const LOBATTO_3 = line([0, 4 / 3], [END, 1 / 3]);
const LOBATTO_5 = line([0, 32 / 45], [Math.sqrt(3 / 7), 49 / 90], [END, 1 / 10]);

/** By degree: Strang and Fix's, Radon's, and Dunavant's. */
export const TRIANGLES = {
  3: simplex([1 / 6, 0.659027622374092, 0.231933368553031]),
  5: simplex(
    [9 / 40, 1 / 3, 1 / 3],
    [(155 - ROOT_15) / 1200, (6 - ROOT_15) / 21, (6 - ROOT_15) / 21],
    [(155 + ROOT_15) / 1200, (6 + ROOT_15) / 21, (6 + ROOT_15) / 21],
  ),
  6: simplex(
    [0.116786275726379, 0.24928674517091, 0.24928674517091],
    [0.050844906370207, 0.063089014491502, 0.063089014491502],
    [0.082851075618374, 0.053145049844817, 0.310352451033784],
  ),
};

const thrice = (weight: number, x: number): number[] => [weight, x, x, x];

/** By degree: Hammer's, Walkington's, and Keast's. */
export const TETRAHEDRA = {
  2: simplex(thrice(1 / 4, (5 - Math.sqrt(5)) / 20)),
  5: simplex(
    thrice(0.07349304311636196, 0.09273525031089123),
    thrice(0.11268792571801585, 0.3108859192633006),
    [0.04254602077708147, 0.04550370412564965, 0.04550370412564965, 0.45449629587435036],
  ),
  6: simplex(
    thrice(0.03992275025816749, 0.21460287125915203),
    thrice(0.010077211055320643, 0.04067395853461135),
    thrice(0.05535718154365472, 0.3223378901422755),
    [27 / 560, 0.06366100187501753, 0.06366100187501753, 0.2696723314583158],
  ),
};

/** The rules for the surfaces and the whole cells of one order. */
export interface Quadrature {
  readonly line: Rule;
  readonly square: Rule;
  /** For a plane problem's rectangles, along which nothing varies. */
  readonly strip: Rule;
  /** For a facet of a few triangles, and of many. */
  readonly few: Rule;
  readonly many: Rule;
}

function quadrature(line: Rule, few = square(line, line, "triangle"), many = few): Quadrature {
  return { line, square: square(line, line), strip: square(line, MIDDLE), few, many };
}

export const GAUSS = {
  1: quadrature(GAUSS_2, TRIANGLES[3]),
  3: quadrature(GAUSS_4, TRIANGLES[6], TRIANGLES[5]),
};

/** As exact as Gauss's, but with other points. A step in the data shows as a difference between them. */
export const LOBATTO = { 1: quadrature(LOBATTO_3), 3: quadrature(LOBATTO_5) };
