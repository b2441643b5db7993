import { tensor } from "@jumpcut/autodiff";
import { expressionField, type Field, longestSide } from "@jumpcut/geometry/internal";
import type { Source } from "../problem/model.ts";
import { topmostAt } from "../problem/regions.ts";
import { isWithin } from "./cloud.ts";
import { type Parts, zoneOf } from "./parts.ts";

/** As shares of the box: nearer than this to a surface is on it, and u is capped within the core. */
const SIZES = { clearance: 1e-6, core: 1e-9 };

/** The part that surrounds a source, unless it lies on a surface or a wall. */
export function holderOf(parts: Parts, { at }: Source): number | undefined {
  const step = SIZES.clearance * longestSide(parts.box);
  const around = Array.from({ length: 2 * parts.dimension }, (_, i) =>
    at.with(i >> 1, at[i >> 1] + (i % 2 ? step : -step)),
  ).filter(([x]) => !parts.axisymmetric || x >= 0);
  const points = Float64Array.from(around.flat());
  const [part, ...others] = topmostAt(parts, points);
  const isClear = around.every((_, i) => isWithin(parts.box, points, i));
  return isClear && others.every((other) => other === part) ? part : undefined;
}

/** What the point sources of a part give in endless space. Its network learns only the rest. */
export function sourceField(parts: Parts, part: number): Field | undefined {
  const own = parts.sources.filter((source) => holderOf(parts, source) === part);
  const mu = zoneOf(parts, part)?.mu.constant;
  if (own.length === 0 || mu === undefined) return undefined;
  const size = longestSide(parts.box);
  const isPlane = parts.dimension === 2 && !parts.axisymmetric;
  return expressionField((points) =>
    own
      .map(({ at, strength }) => {
        const offsets = points.sub(tensor(at));
        const squares = offsets
          .square()
          .sum(1)
          .add((SIZES.core * size) ** 2);
        const shape = isPlane
          ? squares
              .div(size ** 2)
              .log()
              .neg()
          : squares.pow(-0.5);
        return shape.mul(strength / (4 * Math.PI * mu));
      })
      .reduce((sum, term) => sum.add(term)),
  );
}
