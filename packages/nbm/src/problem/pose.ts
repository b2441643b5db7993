import {
  atPlace,
  type Body,
  type Box,
  extentOf,
  formatPoint,
  InputError,
  overlap,
  ShapeBodies,
  type ShapeTree,
  Surfaces,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { boxOf, dimensionOf, fittedBox } from "./box.ts";
import { boundaryOf, conditionOf } from "./conditions.ts";
import { contactsOf } from "./contacts.ts";
import { firstOutside } from "./domain.ts";
import { guardField } from "./guard.ts";
import { inspect } from "./inspect.ts";
import { checkExact, materialOf, type Truth } from "./materials.ts";
import { isMaterial, type Model, type PosedProblem, type Region, type Variation } from "./model.ts";
import { Names } from "./names.ts";
import { outputsOf } from "./outputs.ts";
import type { Problem } from "./problem.ts";
import { regionsAt } from "./regions.ts";
import { parseProblem } from "./schema.ts";
import { Setting } from "./setting.ts";
import { ShapeFiles, shapeTreeOf } from "./shapes.ts";
import { type Statement, statementOf, unusedSections } from "./statement.ts";
import { variationsOf } from "./variations.ts";
import { isOfKind, type StatedWall, statedWalls } from "./walls.ts";

/** A problem, with all that can be said of it before its shapes are read. */
interface Reading {
  readonly problem: Problem;
  readonly names: Names;
  readonly statement: Statement;
  readonly walls: readonly (StatedWall | undefined)[];
}

/**
 * Checks a problem and turns it into a model, deriving from `exact` the data that is left out.
 * Throws an `InputError` with the key, and for bad data the point.
 */
export function pose(input: Problem): PosedProblem {
  const problem = parseProblem(input);
  const stated = problem.domain && boxOf(problem.domain);
  const names = new Names(problem, dimensionOf(problem));
  const statement = statementOf(problem);
  const reading = { problem, names, statement, walls: statedWalls(problem, names.dimension) };
  const { regions } = statement;
  checkExact(regions);
  // A mesh takes seconds to read, so the formulas are parsed first, with no shapes.
  const anyBox: Box = { min: [0, 0, 0], max: [1, 1, names.dimension - 2] };
  modelOf(
    reading,
    surfacesIn(stated ?? anyBox, reading),
    regions.map(() => true),
  );

  const files = new ShapeFiles();
  const shapes = shapesOf(reading, files);
  if (stated && !problem.regions) checkReach(shapes.at(1), stated);
  const surfaces = surfacesIn(stated ?? fittedBox(regions, shapes, names.dimension), reading);
  const builder = new ShapeBodies(surfaces);
  const { model, exact } = modelOf(reading, surfaces, bodiesOf(shapes, builder));
  checkPoints(model);
  const warnings = [
    ...builder.warnings.map(({ key, message }) =>
      key === "interface" ? message : `${key}: ${message}`,
    ),
    ...unusedSections(problem),
    ...(shapes.some((shape) => shape?.imageBox) ? [] : unusedWalls(reading)),
    ...inspect(model, exact),
  ];
  const modelAt = (parameters: Problem["parameters"]): Model => {
    const varied = { ...reading, names: new Names({ ...problem, parameters }, names.dimension) };
    const own = surfacesIn(model.box, varied);
    return modelOf(varied, own, bodiesOf(shapesOf(varied, files), new ShapeBodies(own, builder)))
      .model;
  };
  let known: Variation[] | undefined;
  const variations = (): Variation[] => {
    known ??= variationsOf(problem, model, modelAt);
    return known;
  };
  return { model: { ...model, variations }, exact, warnings: [...new Set(warnings)] };
}

function shapesOf({ statement, names }: Reading, files: ShapeFiles): (ShapeTree | undefined)[] {
  return statement.regions.map(({ shape, shapeKey }) =>
    shape === undefined ? undefined : shapeTreeOf(shape, shapeKey, names, files),
  );
}

function bodiesOf(shapes: readonly (ShapeTree | undefined)[], builder: ShapeBodies): Body[] {
  return shapes.map((shape) => (shape ? builder.bodyOf(shape) : true));
}

function surfacesIn(box: Box, { walls }: Reading): Surfaces {
  return new Surfaces({
    box,
    openWalls: walls.flatMap((wall, index) => (isOfKind(wall, "open") ? [index] : [])),
    guard: (levelSet, key) => guardField(levelSet, { key, support: { box }, unbounded: true }),
  });
}

/** Parses the data, and evaluates none of it. */
function modelOf(
  { problem, names, statement, walls }: Reading,
  surfaces: Surfaces,
  bodies: readonly Body[],
): Omit<PosedProblem, "warnings"> {
  const axisymmetric = problem.domain?.axisymmetric === true;
  const setting = new Setting(
    names,
    surfaces,
    bodies.map((body) => ({ body })),
    axisymmetric,
  );
  const truths: (Truth | undefined)[] = bodies.map(() => undefined);
  const regions = statement.regions.map((stated, index): Region => {
    const { name, key, surface } = stated;
    const placed = { name, key, body: bodies[index] };
    if (surface) {
      return {
        ...placed,
        surface: conditionOf(surface, `${key}.surface`, setting.surfaceOf(index), setting),
      };
    }
    const { zones, truth } = materialOf(stated, index, setting);
    truths[index] = truth;
    return { ...placed, zones };
  });
  const boundary = problem.walls ? undefined : boundaryOf(problem, truths, setting);
  const model: Model = {
    box: setting.box,
    dimension: names.dimension,
    axisymmetric,
    regions,
    contacts: contactsOf(statement, truths, setting),
    walls: walls.map((wall) =>
      wall ? conditionOf(wall.condition, wall.key, setting.everywhere, setting) : boundary,
    ),
    sources: (problem.sources ?? []).map(({ at, strength }, i) => ({
      key: `sources.${i}`,
      at: names.point(`sources.${i}.at`, at),
      strength: names.number(`sources.${i}.strength`, strength),
    })),
    outputs: outputsOf(problem, statement, names),
  };
  return { model, exact: truths.some(Boolean) ? truths.map((truth) => truth?.u) : undefined };
}

/** An interface from a file that misses the domain is a slip of units. */
function checkReach(shape: ShapeTree | undefined, box: Box): void {
  const extent = (shape?.kind === "mesh" || shape?.kind === "sdf") && extentOf(shape);
  if (shape && extent) atPlace({ key: shape.key, file: shape.file }, () => overlap(extent, box));
}

function unusedWalls({ problem, statement }: Reading): string[] {
  const isFilled = statement.regions.some(({ shape, surface }) => shape === undefined && !surface);
  const unused = (["walls", "boundary"] as const).filter((key) => problem[key] !== undefined);
  const cause = "no material touches a box that is fitted round it; give a domain, or use a void";
  return problem.domain || isFilled
    ? []
    : unused.map((key) => `${key} has no effect, because ${cause}`);
}

/** Point sources and probes must be in a material. */
function checkPoints(model: Model): void {
  const places: { key: string; at: Vec3 }[] = [
    ...model.sources,
    ...model.outputs.filter((output) => output.kind === "at"),
  ];
  const points = Float64Array.from(places.flatMap(({ at }) => at));
  const refuse = (index: number, fault: string): never => {
    const key = `${places[index].key}.at`;
    throw new InputError(`${key} is ${formatPoint(places[index].at)}, ${fault}`, { key });
  };
  const { min, max } = model.box;
  const stray = firstOutside(model.box, points);
  if (stray >= 0)
    refuse(stray, `outside the domain from ${formatPoint(min)} to ${formatPoint(max)}`);
  regionsAt(model, points).forEach((index, i) => {
    const region = model.regions[index];
    if (isMaterial(region)) return;
    refuse(
      i,
      `${region.name ? `in the void "${region.name}"` : "in no region"}; move it into a material`,
    );
  });
}
