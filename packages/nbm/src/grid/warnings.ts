import { formatPoint, type Vec3 } from "@jumpcut/geometry/internal";
import type { Model } from "../problem/model.ts";
import type { Progress } from "./adapt/progress.ts";
import type { GridAnswer, GridWarning } from "./answer.ts";

/** What to tell a user whose tolerance was not met, and why not. */
export function shortfalls(
  { outputs }: Model,
  progress: Progress,
  tolerance: number,
  stop: GridAnswer["stop"],
  resolution = 0,
): GridWarning[] {
  const names = ["the field", ...outputs.map(({ name }) => `the output ${name}`)];
  const warnings = progress.goals.flatMap((goal, i) =>
    goal.hasStalled
      ? `${names[i]} does not converge as the grid is refined, so its value and its error cannot be trusted. The trouble is near ${formatPoint(progress.places[i])}. A layer there may be too thin, or it may be unbounded, as the field's slope is at a sharp edge, u is at a point source, and the flow is between two held values that meet`
      : [],
  );
  const excess = progress.excess();
  if (excess <= 1) return warnings.map(missed);
  const worst = progress.goals.findIndex((goal) => !goal.hasStalled && goal.excess === excess);
  const advice = {
    // The error falls as the square of the spacing.
    resolution: `Raise resolution to about ${Math.ceil(1.1 * resolution * Math.sqrt(excess))}, or leave it out.`,
    memory: "The next refinement needs more memory: raise memory.",
    signal: "The run was stopped.",
    stalled: "Finer cells no longer help.",
    tolerance: "",
  }[stop];
  const reached = `${(excess * tolerance).toExponential(1)}${worst > 0 ? `, in ${names[worst]}` : ""}`;
  return [
    ...warnings,
    `The tolerance ${tolerance.toExponential()} was not met: the estimated relative error is ${reached}. ${advice}`,
  ].map(missed);
}

const missed = (text: string): GridWarning => ({ about: "tolerance", text });

/** For a place where the survey left something that the cells are too large for. */
export function unresolved(at: Vec3 | undefined): GridWarning[] {
  if (!at) return [];
  const text = `the shapes or data have more fine detail than was resolved, as at ${formatPoint(at)}, so the estimated errors may be too low. A thin curved layer is better stated as a contact's resistance`;
  return [{ about: "detail", text }];
}

export const NO_DERIVATIVES: GridWarning = {
  about: "derivative",
  text: "There are no derivatives, because the run was stopped, or ran out of memory, before it came to them.",
};
