import { concat, ones, type Tensor } from "@jumpcut/autodiff";

/** The lengths of the groups that `polynomials` gives. A higher degree only adds to their ends. */
export function polynomialCounts(degree: number, plane = false): number[] {
  const groups = degree === 0 ? 0 : plane ? 1 : degree + 1;
  return Array.from({ length: groups }, (_, n) => ((degree - n + 1) * (degree - n + 2)) / 2);
}

export function countPolynomials(degree: number, plane = false): number {
  return polynomialCounts(degree, plane).reduce((sum, count) => sum + count, 0);
}

/**
 * Products of Chebyshev's polynomials in x, y and z, up to a total degree: for each power of z, a
 * group of shape `[N, terms]`. Each coordinate is a column `[N, 1]`.
 */
export function polynomials(columns: readonly Tensor[], degree: number, plane = false): Tensor[] {
  if (degree === 0) return [];
  const [xs, ys, zs] = columns.map((x) => {
    const list = [ones(x.shape), x];
    for (let n = 2; n <= degree; n++)
      list.push(
        list[n - 1]
          .mul(x)
          .mul(2)
          .sub(list[n - 2]),
      );
    return list;
  });
  const [rising, falling] = [concat(xs, 1), concat(ys.toReversed(), 1)];
  const flat = concat(
    xs.map((_, n) => rising.slice(0, n + 1, 1).mul(falling.slice(degree - n, degree + 1, 1))),
    1,
  );
  return polynomialCounts(degree, plane).map((count, n) => flat.slice(0, count, 1).mul(zs[n]));
}
