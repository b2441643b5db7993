/** A function of one variable at `length`: its value and slope. */
export interface Trial {
  readonly length: number;
  readonly value: number;
  readonly slope: number;
}

const DECREASE = 1e-4;
const CURVATURE = 0.9;
const MAX_TRIALS = 30;

/**
 * Finds a step that meets the strong Wolfe conditions (Nocedal and Wright, Numerical Optimization,
 * algorithms 3.5 and 3.6). When trials run out it settles for the lowest one with enough decrease,
 * and without such a one it returns nothing.
 */
export async function wolfeSearch<T extends Trial>(
  probe: (length: number) => Promise<T>,
  start: Trial,
  firstLength: number,
): Promise<T | undefined> {
  let best: T | undefined;
  // Once known, a step such that an acceptable one lies between it and the best.
  let beyond: Trial | undefined;
  let length = firstLength;
  for (let trials = 0; trials < MAX_TRIALS; trials++) {
    const trial = await probe(length);
    const low = best ?? start;
    const decreases = trial.value <= start.value + DECREASE * length * start.slope;
    if (decreases && trial.value < low.value && Number.isFinite(trial.value + trial.slope)) {
      if (Math.abs(trial.slope) <= -CURVATURE * start.slope) return trial;
      if (trial.slope * (length - low.length) > 0) beyond = low;
      best = trial;
    } else {
      beyond = trial;
    }
    length = beyond ? interpolate(best ?? start, beyond) : 4 * length;
  }
  return best;
}

/** The minimum of the cubic through two trials, kept off their ends so that the bracket shrinks. */
function interpolate(a: Trial, b: Trial): number {
  const width = b.length - a.length;
  const mixed = a.slope + b.slope - (3 * (b.value - a.value)) / width;
  const root = Math.sign(width) * Math.sqrt(mixed * mixed - a.slope * b.slope);
  const fraction = 1 - (b.slope + root - mixed) / (b.slope - a.slope + 2 * root);
  return a.length + width * (Number.isNaN(fraction) ? 0.5 : Math.min(Math.max(fraction, 0.1), 0.9));
}
