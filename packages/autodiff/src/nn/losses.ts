import type { Tensor } from "../core/tensor.ts";
import { where } from "../primitives/elementwise.ts";

/** Past this, log cosh r and |r| − log 2 agree to double precision. */
const LINEAR_FROM = 20;

/** A loss that follows `core` up to |r| = `limit`, and a straight line of `slope` from there. */
function withLinearTails(
  residual: Tensor,
  limit: number,
  slope: number,
  core: (residual: Tensor) => Tensor,
): Tensor {
  const inTail = residual.abs().greater(limit);
  const excess = where(inTail, residual.abs().sub(limit), 0);
  return core(where(inTail, limit, residual)).add(excess.mul(slope));
}

/** For each residual r: r²/2 up to |r| = `delta`, and linear beyond. */
export function huber(residual: Tensor, delta = 1): Tensor {
  if (!(delta > 0)) throw new RangeError(`huber: delta must be positive, but is ${delta}`);
  return withLinearTails(residual, delta, delta, (r) => r.square().mul(0.5));
}

/** For each residual r: log cosh r, accurate for tiny r and finite for huge r. */
export function logCosh(residual: Tensor): Tensor {
  // cosh r = 1 + 2 sinh²(r/2) keeps the digits that adding to 1 would lose.
  return withLinearTails(residual, LINEAR_FROM, 1, (r) =>
    r.mul(0.5).sinh().square().mul(2).log1p(),
  );
}
