/** Changes below this share of a value are rounding, and have no order. */
const NOISE = 1e-10;
const ORDERS = { least: 1e-3, most: 16 };

/**
 * The p for which three values, at falling spacings h, lie on a + b hᵖ. There is none if they
 * oscillate, stand still or move ever faster.
 */
export function observedOrder([h0, h1, h2]: number[], [v0, v1, v2]: number[]): number | null {
  const gain = (v0 - v1) / (v1 - v2);
  const gainAt = (p: number): number => ((h0 / h1) ** p - 1) / (1 - (h2 / h1) ** p);
  let { least, most } = ORDERS;
  const moves = Math.abs(v0 - v1) > NOISE * Math.abs(v2);
  if (!(moves && gain > gainAt(least) && gain < gainAt(most))) return null;
  while (most - least > 1e-9) {
    const middle = (least + most) / 2;
    if (gainAt(middle) < gain) least = middle;
    else most = middle;
  }
  return least;
}
