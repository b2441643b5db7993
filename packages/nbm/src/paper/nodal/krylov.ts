import { dot } from "@jumpcut/autodiff/internal";

export interface KrylovOptions {
  /** Of the residual, relative to the first. */
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly onIteration?: (residual: number) => void;
}

/** Below this cosine between residual and shadow, the recurrence has lost its digits. */
const BREAKDOWN = 1e-8;

/**
 * BiCGSTAB (van der Vorst, 1992). Adds to `x` the solution of `apply`(δ) = `r`, overwrites `r`, and
 * returns the relative residual that it reached.
 */
export function bicgstab(
  apply: (vector: Float64Array, out: Float64Array) => void,
  x: Float64Array,
  r: Float64Array,
  { tolerance, maxIterations, onIteration }: KrylovOptions,
): number {
  const first = Math.sqrt(dot(r, r));
  if (first === 0) return 0;
  const [shadow, p, v, t] = [
    r.slice(),
    r.slice(),
    new Float64Array(r.length),
    new Float64Array(r.length),
  ];
  let [rho, shadowNorm, norm] = [first ** 2, first, first];
  for (let iteration = 0; iteration < maxIterations && norm > tolerance * first; iteration++) {
    apply(p, v);
    const alpha = rho / dot(shadow, v);
    norm = advance(x, r, alpha, p, v);
    if (norm > tolerance * first) {
      apply(r, t);
      const omega = dot(t, r) / dot(t, t);
      norm = advance(x, r, omega, r, t);
      const next = dot(shadow, r);
      if (Math.abs(next) > BREAKDOWN * shadowNorm * norm) {
        redirect(p, r, v, (next / rho) * (alpha / omega), omega);
        rho = next;
      } else {
        shadow.set(r);
        p.set(r);
        [rho, shadowNorm] = [norm ** 2, norm];
      }
    }
    onIteration?.(norm / first);
  }
  return norm / first;
}

/** Steps along a direction whose image is known, and returns the norm of the new residual. */
function advance(
  x: Float64Array,
  r: Float64Array,
  length: number,
  direction: Float64Array,
  image: Float64Array,
): number {
  let squares = 0;
  for (let i = 0; i < x.length; i++) {
    x[i] += length * direction[i];
    const residual = r[i] - length * image[i];
    r[i] = residual;
    squares += residual * residual;
  }
  return Math.sqrt(squares);
}

function redirect(
  p: Float64Array,
  r: Float64Array,
  v: Float64Array,
  beta: number,
  omega: number,
): void {
  for (let i = 0; i < p.length; i++) p[i] = r[i] + beta * (p[i] - omega * v[i]);
}
