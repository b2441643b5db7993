import { mean } from "../models/start.ts";
import type { Equation } from "../problem/equation.ts";
import { type BySide, bySide, INSIDE, sidesOf } from "../problem/sides.ts";
import { latticeOf, latticePoints } from "../rows/lattice.ts";
import { X } from "./knobs.ts";
import { type Outline, outlineOf } from "./outline.ts";

/** What the shape and the coefficients say of a problem, before any solving. */
export interface Layout {
  readonly outline: Outline;
  readonly reachesWalls: BySide<boolean>;
  /**
   * A good conductor that touches no wall has its level set by its net flux alone, which a poor
   * conductor must carry away. Its rows are raised by the contrast, lest the fit neglect that flux.
   */
  readonly boost: BySide<number>;
}

const RESOLUTION = 40;

export function layoutOf(equation: Equation): Layout {
  const outline = outlineOf(equation.levelSet, equation.box);
  const lattice = latticeOf(equation.box, RESOLUTION);
  const sides = sidesOf(equation.levelSet, latticePoints(lattice));
  const grounded = joinedToWalls(sides, lattice.shape);
  const reachesWalls = bySide((_, label) =>
    sides.some((side, node) => side === label && grounded[node]),
  );
  const boost = bySide((side, label) => {
    const loose = sides.filter((own, node) => own === label && !grounded[node]).length;
    // A few loose nodes are only the ragged edge of a part that the lattice barely resolves.
    if (outline.sizes.length === 0 || (reachesWalls[side] && loose < 8)) return 1;
    const [own, other] = [side, label === INSIDE ? "outside" : "inside"] as const;
    return (
      Math.max(
        1,
        mean(equation[own].mu.values(outline.points)) /
          mean(equation[other].mu.values(outline.points)),
      ) ** X("BO", 1)
    );
  });
  return { outline, reachesWalls, boost };
}

/** Marks the nodes from which a wall can be reached without changing sides. */
function joinedToWalls(sides: Uint8Array, [nx, ny, nz]: readonly number[]): Uint8Array {
  const onWall = (node: number): boolean =>
    [node % nx, Math.floor(node / nx) % ny, Math.floor(node / (nx * ny))].some(
      (index, axis) => index === 0 || index === [nx, ny, nz][axis] - 1,
    );
  const joined = sides.map((_, node) => Number(onWall(node)));
  const queue = [...sides.keys()].filter((node) => joined[node]);
  for (const node of queue) {
    for (const step of [1, -1, nx, -nx, nx * ny, -nx * ny]) {
      if (joined[node + step] !== 0 || sides[node + step] !== sides[node]) continue;
      joined[node + step] = 1;
      queue.push(node + step);
    }
  }
  return joined;
}
