/** Gauss's points, spread by this much about their mean, all but reach the corners. */
const TO_CORNERS = 0.999 * Math.sqrt(3);

/** A rule's points, in groups of `size`, each group spread about its mean. */
export function spread(points: Float64Array, size: number): Float64Array {
  const wider = new Float64Array(points.length);
  for (let first = 0; first < points.length; first += 3 * size) {
    for (let axis = first; axis < first + 3; axis++) {
      let mean = 0;
      for (let i = 0; i < size; i++) mean += points[axis + 3 * i] / size;
      for (let at = axis; at < axis + 3 * size; at += 3)
        wider[at] = mean + TO_CORNERS * (points[at] - mean);
    }
  }
  return wider;
}

/** A function that misses its tangent by less than this share of its range in a group is smooth there. */
const SMOOTH = 0.2;

/**
 * How wrong each group's integral may be, from the values at its points and at the spread ones. A
 * step can lie between the points of two grids alike, but it shows as a miss at the corners.
 */
export function roughnessOf(
  values: Float64Array,
  wider: Float64Array,
  weights: Float64Array,
  size: number,
): Float64Array {
  return new Float64Array(values.length / size).map((_, group) => {
    const [first, end] = [group * size, (group + 1) * size];
    let [mean, measure, miss, low, high] = [0, 0, 0, Infinity, -Infinity];
    for (let at = first; at < end; at++) mean += values[at] / size;
    for (let at = first; at < end; at++) {
      miss = Math.max(miss, Math.abs(wider[at] - mean - TO_CORNERS * (values[at] - mean)));
      low = Math.min(low, wider[at], values[at]);
      high = Math.max(high, wider[at], values[at]);
      measure += weights[at];
    }
    return miss > SMOOTH * (high - low) ? miss * measure : 0;
  });
}
