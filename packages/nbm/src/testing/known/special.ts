// The special functions that Gaussian sources need, to nearly full precision.

const EULER = 0.5772156649015329;

/** erf(x) / x for x ≥ 0, by a series of positive terms. */
export function erfOverX(x: number): number {
  if (x > 6) return 1 / x;
  let sum = 0;
  for (let n = 0, term = 1; sum + term > sum; n++) {
    sum += term;
    term *= (2 * x * x) / (2 * n + 3);
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** ln x + E₁(x) for x ≥ 0, which is finite at 0. It is e⁻ˣ Σ Hₙ xⁿ/n! − γ, with harmonic numbers Hₙ. */
export function logPlusE1(x: number): number {
  if (x > 36) return Math.log(x);
  let sum = 0;
  for (let n = 1, power = x, harmonic = 1; sum + harmonic * power > sum; n++) {
    sum += harmonic * power;
    power *= x / (n + 1);
    harmonic += 1 / (n + 1);
  }
  return Math.exp(-x) * sum - EULER;
}
