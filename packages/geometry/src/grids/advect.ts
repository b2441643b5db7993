import { formatPoint, pointAt } from "../box.ts";
import { type FieldSource, field } from "../fields/field.ts";
import { InputError } from "../input/error.ts";
import { fillGrid, type Grid } from "./grid.ts";
import { interpolate } from "./interpolate.ts";

type Flow = (points: Float64Array, time: number) => Float64Array;

/** Three steady components, or a function from points and the time to three numbers a point. */
export type Velocity = readonly [FieldSource, FieldSource, FieldSource] | Flow;

export interface AdvectOptions {
  readonly duration: number;
  /** Default: 1. Any step is stable; the error is second order in its length. */
  readonly steps?: number;
  /** The time at the start. Default: 0. */
  readonly start?: number;
}

/**
 * Moves a level set with a flow, ∂φ/∂t + v·∇φ = 0, by the semi-Lagrangian method: each node takes
 * the value at the point that it came from, found by the midpoint rule.
 */
export function advect(grid: Grid, velocity: Velocity, options: AdvectOptions): Grid {
  const { duration, steps = 1, start = 0 } = options;
  if (!Number.isInteger(steps) || steps < 1) {
    throw new InputError(`steps must be a whole number, 1 or more, but is ${steps}`);
  }
  if (!Number.isFinite(duration))
    throw new InputError(`duration must be finite, but is ${duration}`);
  const flow = typeof velocity === "function" ? velocity : steadyFlow(velocity);
  const step = duration / steps;
  let current = grid;
  for (let taken = 1; taken <= steps; taken++) {
    const previous = interpolate(current);
    const time = start + taken * step;
    current = fillGrid(grid, (nodes) => {
      const midway = moved(nodes, flow(nodes, time), -step / 2);
      return previous.values(moved(nodes, flow(midway, time - step / 2), -step));
    });
  }
  return current;
}

function steadyFlow(sources: readonly FieldSource[]): Flow {
  const components = sources.map((source) => field(source));
  return (points) => {
    const vectors = new Float64Array(points.length);
    components.forEach((component, axis) => {
      const values = component.values(points);
      for (let i = 0; i < values.length; i++) vectors[3 * i + axis] = values[i];
    });
    return vectors;
  };
}

function moved(points: Float64Array, velocities: Float64Array, duration: number): Float64Array {
  const result = new Float64Array(points.length);
  for (let at = 0; at < points.length; at++) {
    if (!Number.isFinite(velocities[at])) {
      const place = formatPoint(pointAt(points, Math.floor(at / 3)));
      throw new InputError(`the velocity must be finite, but is ${velocities[at]} near ${place}`);
    }
    result[at] = points[at] + duration * velocities[at];
  }
  return result;
}
