import { longestSide } from "@jumpcut/geometry/internal";
import type { Model, Variation } from "../../problem/model.ts";
import type { Pause } from "../../training/pause.ts";
import type { Reading, Stage } from "../adapt/stage.ts";
import type { Derivative, GridWarning, OutputValue } from "../answer.ts";
import { mendedPolynomialsOf } from "../functions/small-pieces.ts";
import type { Place } from "../outputs/measurement.ts";
import { type Dual, dualOf } from "./duals.ts";
import { Edges } from "./edges.ts";
import { Forces } from "./forces.ts";
import { Motion } from "./motion.ts";
import { addPointChanges } from "./points.ts";
import { addSurfaceChanges } from "./surfaces.ts";
import { Tally, type Variant, variantOf } from "./tally.ts";
import { addVolumeChanges } from "./volumes.ts";
import { addWallChanges } from "./walls.ts";

/** The multiples of the grids' difference that count as the error. At a moving edge it falls slowly. */
const CAUTION = { data: 1, shape: 2 };
/** Two slopes are told apart if they differ by this share of the larger, and of the output. */
const KINK = { slope: 0.1, output: 1e-3 };
/** Extremes that are nearer than this share of the domain are one. */
const ONE_PLACE = 0.05;

type Outputs = Readonly<Record<string, OutputValue>>;

/** The outputs of a stage, with their derivatives by every parameter. */
export async function withDerivatives(
  stage: Stage,
  outputs: Outputs,
  accuracy: number,
  pause: Pause,
): Promise<{ outputs: Outputs; warnings: GridWarning[] }> {
  const { coarse, fine } = stage;
  const { model } = fine.grid.mesh.geometry;
  const variations = model.variations?.() ?? [];
  const variants = variations.flatMap(({ sides }) => sides.map((side) => variantOf(side.model)));
  const motion = new Motion(
    model,
    variants.map((variant) => variant.model),
  );
  const duals: Record<"coarse" | "fine", Dual[]> = { coarse: [], fine: [] };
  for (const index of model.outputs.keys()) {
    for (const place of placesOf(fine, index)) {
      const rough = await dualOf(coarse, index, place && nearest(coarse, index, place), pause);
      const guess = {
        transfer: fine.transfer,
        polynomials: mendedPolynomialsOf(coarse.grid, rough.z),
      };
      duals.coarse.push(rough);
      duals.fine.push(await dualOf(fine, index, place, pause, guess));
    }
  }
  const edges = Edges.of(coarse.grid.mesh, motion);
  const tallies = [
    tallyOn(coarse, duals.coarse, variants, motion, edges),
    tallyOn(fine, duals.fine, variants, motion, edges),
  ];

  const warnings: GridWarning[] = [];
  const entries = Object.entries(outputs).map(([name, output]) => {
    const own = [...duals.fine.keys()].filter((i) => duals.fine[i].output.name === name);
    let first = 0;
    const derivatives = variations.map((variation) => {
      const slopes = own.map((dual) =>
        variation.sides.map(({ step }, side) => {
          const caution = CAUTION[motion.moves(first + side) ? "shape" : "data"];
          return slopeOf(tallies, first + side, dual, {
            step,
            caution,
            accuracy,
            gain: stage.gain,
          });
        }),
      );
      first += variation.sides.length;
      const { derivative, fault } = judged(slopes, variation, output);
      if (fault)
        warnings.push({
          about: "derivative",
          text: `${name} has no derivative by ${variation.name}: ${fault}`,
        });
      return [variation.name, derivative];
    });
    return [name, { ...output, derivatives: Object.fromEntries(derivatives) }];
  });
  return { outputs: Object.fromEntries(entries), warnings };
}

/** A derivative may err by this many tolerances; one that matters less than this share of its output, by more. */
const LEEWAY = { tolerances: 3, least: 0.1 };

/** The tolerance that the worst derivative meets. */
export function worstDerivative({ variations }: Model, outputs: Outputs): number {
  const errors = (variations?.() ?? []).flatMap(({ name, scale }) =>
    Object.values(outputs).map(({ value, estimatedError, derivatives }) => {
      const own = derivatives?.[name];
      if (!own || own.exists === false || Math.abs(value) < 10 * estimatedError) return 0;
      return (
        own.estimatedError /
          Math.max(Math.abs(own.value), (LEEWAY.least * Math.abs(value)) / scale) || 0
      );
    }),
  );
  return Math.max(0, ...errors) / LEEWAY.tolerances;
}

function tallyOn(
  on: Reading,
  duals: readonly Dual[],
  variants: readonly Variant[],
  motion: Motion,
  edges?: Edges,
): Tally {
  const tally = new Tally(on, duals, variants);
  variants.forEach(({ media }, index) => {
    if (!motion.images[index] || media.length !== tally.base.media.length) tally.giveUp(index);
  });
  addVolumeChanges(tally);
  const forces = edges && new Forces(tally);
  addSurfaceChanges(tally, motion, forces);
  forces?.finish();
  if (forces) edges.mend(tally, forces);
  addWallChanges(tally);
  addPointChanges(tally, motion);
  return tally;
}

const distance = (one: Place, other: Place): number =>
  Math.hypot(...one.at.map((x, axis) => x - other.at[axis]));

/** Where an output is read: nowhere, at one point, or at an extreme and the furthest that ties with it. */
function placesOf({ outputs, grid }: Reading, index: number): (Place | undefined)[] {
  const [top, ...tied] = outputs[index].places ?? [];
  const rival = tied.sort((a, b) => distance(b, top) - distance(a, top)).at(0);
  const least = ONE_PLACE * longestSide(grid.mesh.geometry.model.box);
  return rival && distance(rival, top) > least ? [top, rival] : [top];
}

/** The coarse grid's own place for a fine one, since an extreme's place errs too. */
function nearest({ outputs, grid }: Reading, index: number, place: Place): Place {
  const least = ONE_PLACE * longestSide(grid.mesh.geometry.model.box);
  const near = outputs[index].places?.find(
    (own) => own.medium === place.medium && distance(own, place) < least,
  );
  return near ?? place;
}

/** `accuracy` is the relative error of the solve, which the terms of a sum share even if it agrees by chance. */
function slopeOf(
  [coarse, fine]: readonly Tally[],
  variant: number,
  dual: number,
  { step, caution, accuracy, gain }: Record<"step" | "caution" | "accuracy" | "gain", number>,
): Derivative {
  const change = fine.changes[variant][dual] - coarse.changes[variant][dual];
  const error = Math.max(caution * Math.abs(change), accuracy * fine.gross[variant][dual]);
  return {
    value: (fine.changes[variant][dual] + gain * change) / step,
    estimatedError: error / Math.abs(step),
  };
}

/** One derivative from the slopes to either side, at each place where the output may be read. */
function judged(
  slopes: readonly Derivative[][],
  { scale }: Variation,
  output: OutputValue,
): { derivative: Derivative; fault?: string } {
  const valid = slopes.map((sides) => sides.filter(({ value }) => Number.isFinite(value)));
  const none = { value: 0, estimatedError: 0, exists: false } as const;
  if (valid[0].length === 0)
    return {
      derivative: none,
      fault: "shapes that just touch would part or overlap, or the problem would not be valid",
    };
  const differ = (all: readonly Derivative[], allowance: number): boolean => {
    const size = Math.max(...all.map(({ value }) => Math.abs(value)));
    const excess = widthOf(all) - allowance;
    return excess > KINK.slope * size && excess * scale > KINK.output * Math.abs(output.value);
  };
  const places = valid.filter((sides) => sides.length > 0).map(merged);
  const derivative = merged(places);
  const fault =
    (output.converges === false && "the output itself does not converge") ||
    (differ(valid[0], 0) && "its slope is different on the two sides of this value") ||
    (differ(
      places,
      places.reduce((sum, own) => sum + own.estimatedError, 0),
    ) &&
      "the extreme is reached at two places, which change differently");
  return fault ? { derivative: { ...derivative, exists: false }, fault } : { derivative };
}

function widthOf(all: readonly Derivative[]): number {
  const values = all.map(({ value }) => value);
  return Math.max(...values) - Math.min(...values);
}

/** The mean, with an error that covers them all. */
function merged(all: readonly Derivative[]): Derivative {
  return {
    value: all.reduce((sum, { value }) => sum + value, 0) / all.length,
    estimatedError: Math.max(...all.map(({ estimatedError }) => estimatedError)) + widthOf(all) / 2,
  };
}
