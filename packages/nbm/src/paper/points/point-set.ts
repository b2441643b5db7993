import { Random } from "@jumpcut/autodiff";
import { byAxis, indicesWith, pick, type Vec3 } from "@jumpcut/geometry/internal";
import { joinArrays } from "../../grid/lists.ts";
import { optionError } from "../../options/parse.ts";
import { pointsInBox } from "../../options/point-lists.ts";
import type { Settings } from "../../options/settings.ts";
import type { Equation } from "../../problem/equation.ts";
import {
  coordinate,
  type Lattice,
  latticeOf,
  nodeCount,
  spacingOf,
} from "../../problem/lattice.ts";
import { INSIDE, sidesOf } from "../../problem/sides.ts";
import {
  randomInBox,
  randomOnInterface,
  randomOnSide,
  randomOnWalls,
} from "../../training/random-points.ts";

/** The centres of the training cells, numbered from 0. A lattice is never stored. */
export interface PointSet {
  readonly count: number;
  /** The size of the largest cell at each point. */
  readonly cell: Vec3;
  readonly lattice?: Lattice;
  at(indices: Float64Array): Float64Array;
}

/** A PINN's step costs several times as much, and gains less from more points. */
const DEFAULT_RESOLUTION = { neural: 32, pinn: 16 };
const MOST_RANDOM_POINTS = 1e7;

export function createPointSet(equation: Equation, settings: Settings): PointSet {
  const { points, cellSize, method } = settings;
  const resolution =
    settings.resolution ?? DEFAULT_RESOLUTION[method === "pinn" ? method : "neural"];
  const lattice = latticeOf(equation.box, resolution);
  if (points === "lattice") return latticeSet(lattice);
  const list = Array.isArray(points)
    ? pointsInBox(equation.box, points, "points")
    : randomPoints(equation, settings, lattice);
  return {
    count: list.length / 3,
    cell: byAxis((axis) => cellSize ?? spacingOf(lattice)[axis]),
    at: (indices) => pick(list, indices),
  };
}

export function latticeSet(lattice: Lattice): PointSet {
  const at = (indices: Float64Array): Float64Array => {
    const points = new Float64Array(3 * indices.length);
    indices.forEach((node, index) => {
      for (let axis = 0, rest = node; axis < 3; axis++) {
        const next = Math.floor(rest / lattice.shape[axis]);
        points[3 * index + axis] = coordinate(lattice, axis, rest - next * lattice.shape[axis]);
        rest = next;
      }
    });
    return points;
  };
  return { count: nodeCount(lattice), cell: spacingOf(lattice), lattice, at };
}

/** A count that is not given is about what the lattice would have. */
function randomPoints(
  { box, levelSet }: Equation,
  settings: Settings,
  lattice: Lattice,
): Float64Array {
  const random = new Random(settings.seed);
  const interior = lattice.shape.reduce((product, nodes) => product * (nodes - 2), 1);
  const trials = sidesOf(levelSet, randomInBox(box, 1 << 14, random));
  const inside = Math.round((interior * indicesWith(trials, INSIDE).length) / trials.length);
  const draws = [
    ["insidePoints", inside, (n: number) => randomOnSide(box, levelSet, "inside", n, random)],
    [
      "outsidePoints",
      interior - inside,
      (n: number) => randomOnSide(box, levelSet, "outside", n, random),
    ],
    ["wallPoints", nodeCount(lattice) - interior, (n: number) => randomOnWalls(box, n, random)],
    [
      "interfacePoints",
      Math.max(...lattice.shape) ** 2,
      (n: number) => randomOnInterface(box, levelSet, n, random),
    ],
  ] as const;
  const lists = draws.map(([option, usual, draw]) => {
    const count = settings[option] ?? usual;
    if (count > MOST_RANDOM_POINTS) {
      throw optionError(
        "resolution",
        `random points are stored, so ${count} are too many; use a lattice`,
      );
    }
    const points = draw(count);
    if (settings[option] && points.length === 0) {
      throw optionError(option, `${option} is ${count}, but the domain has no such region`);
    }
    return points;
  });
  return joinArrays(Float64Array, lists);
}
