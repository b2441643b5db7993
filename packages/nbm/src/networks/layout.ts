import type { Equation } from "../problem/equation.ts";
import { type BySide, bySide, SIDES } from "../problem/sides.ts";
import { mean } from "../training/mean.ts";
import { localLengths, type Outline, outlineOf } from "./outline.ts";
import { type Piece, piecesOf } from "./pieces.ts";

/** What the shape and the coefficients say of a problem, before any solving. */
export interface Layout {
  readonly outline: Outline;
  /** The length on which the solution may change, at each of some points. */
  readonly lengthsAt: (points: Float64Array) => Float64Array;
  readonly pieces: BySide<readonly Piece[]>;
  readonly reachesWalls: BySide<boolean>;
  /**
   * A good conductor that touches no wall has its level set by its net flux alone, which a poor
   * conductor must carry away. Its rows are raised by the contrast, lest the fit neglect that flux.
   */
  readonly boost: BySide<number>;
}

export function layoutOf(equation: Equation, threads = 1): Layout {
  const outline = outlineOf(equation.levelSet, equation.box);
  const pieces = piecesOf(equation.levelSet, equation.box, outline);
  const boost = bySide((side, label) => {
    if (outline.sizes.length === 0 || pieces[side].every((piece) => piece.reachesWalls)) return 1;
    const [own, other] = [side, SIDES[1 - label]].map((each) =>
      mean(equation[each].mu.values(outline.points)),
    );
    return Math.max(1, own / other);
  });
  return {
    outline,
    lengthsAt: localLengths(outline, equation.box, threads),
    pieces,
    boost,
    reachesWalls: bySide((side) => pieces[side].some((piece) => piece.reachesWalls)),
  };
}
