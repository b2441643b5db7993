// Any number of physical problems with closed forms, each made from a seed.

import type { Box, Vec3 } from "@jumpcut/geometry/internal";
import type { Draft, Family, Measure } from "./draft.ts";
import { Draw } from "./draw.ts";
import { chargeByBall, chargeByPlane, twoWires } from "./families/images.ts";
import { inclusion } from "./families/inclusion.ts";
import { laminate } from "./families/laminate.ts";
import { layeredBall } from "./families/layered-ball.ts";
import { layeredWall, obliqueLayers, pipe } from "./families/layered-wall.ts";
import { kirchhoff, radiator } from "./families/nonlinear.ts";
import { boundaryLayer, colloid, pellet } from "./families/screening.ts";
import { gaussianSource, pointSources } from "./families/sources.ts";
import { materialCorner, voidCorner } from "./families/wedges.ts";
import type { KnownProblem, Truth } from "./known.ts";
import { rootMeanSquare, samplesOf } from "./samples.ts";
import type { Statement } from "./statement.ts";
import { isLevel, mapValues, Units } from "./units.ts";

/** Seeds take these in turn. A family with many variants has several turns. */
const FAMILIES: readonly Family[] = [
  layeredBall,
  inclusion,
  layeredWall,
  gaussianSource,
  voidCorner,
  colloid,
  chargeByPlane,
  laminate,
  kirchhoff,
  obliqueLayers,
  layeredBall,
  pointSources,
  materialCorner,
  boundaryLayer,
  inclusion,
  chargeByBall,
  radiator,
  pipe,
  layeredBall,
  twoWires,
  pellet,
  inclusion,
];

/** This many seeds in a row meet every family. */
export const ROUND = FAMILIES.length;

/** A value of u is asked for only if it is at least this share of u's root mean square. */
const NOT_NEAR_ZERO = 0.2;

export interface GeneratedProblem extends KnownProblem {
  readonly problem: Statement;
  readonly truth: Truth;
  readonly extent: Box;
  readonly detail: Box;
}

/** The problem of a seed, which is a whole number from 0. */
export function knownProblem(seed: number): GeneratedProblem {
  const draw = new Draw(seed);
  const draft = FAMILIES[seed % ROUND](draw);
  const { frame, truth, extent = { min: [0, 0, 0], max: frame.size } } = draft;
  const samples = samplesOf(extent, draft.detail, 1000).filter(({ point }) =>
    Number.isFinite(truth(point)),
  );
  const points = samples.map(({ point }) => point);
  const values = points.map(truth);
  const units = new Units(draw, draft, rootMeanSquare(samples, values));

  const least =
    NOT_NEAR_ZERO *
    rootMeanSquare(
      samples,
      values.map((u) => units.level(u)),
    );
  const isTelling = (measure: Measure): boolean =>
    Math.abs(units.value(measure)) > (isLevel(measure) ? least : 0);
  const offered = [...draft.measures, ...probesOf(draft, draft.probes)].filter(isTelling);
  const measures = choose(
    draw,
    offered.length ? offered : probesOf(draft, points).filter(isTelling),
  );

  return {
    name: `${seed}: ${draft.title} (${frame.form})`,
    credit: "Closed form",
    problem: units.statement(draft, measures),
    outputs: mapValues(measures, (measure) => ({ value: units.value(measure) })),
    truth: units.truth(draft),
    extent: units.box(extent),
    detail: units.box(draft.detail),
  };
}

function probesOf({ frame, truth }: Draft, points: readonly Vec3[]): Measure[] {
  return points
    .filter((point) => point.every((part, axis) => part >= 0 && part <= frame.size[axis]))
    .map((at): Measure => ({ kind: "at", at, value: truth(at) }))
    .filter(({ value }) => Number.isFinite(value));
}

/** One to three measures, each of another kind and named after it. */
function choose(draw: Draw, offered: readonly Measure[]): Record<string, Measure> {
  const byKind = new Map(draw.shuffled(offered).map((measure) => [measure.kind, measure]));
  return Object.fromEntries(draw.shuffled([...byKind]).slice(0, draw.pick([1, 2, 3])));
}
