import { dot } from "../../grid/lists.ts";
import type { Forward, Trial } from "./forward.ts";
import type { Misfit } from "./misfit.ts";
import { moveBetween, moved, type Slope, Slopes, SPAN } from "./slopes.ts";
import { Tangent } from "./tangent.ts";
import type { FitSummary } from "./types.ts";
import { type Spread, type Uncertainty, uncertaintyOf } from "./uncertainty.ts";
import { combine, distance, norm } from "./vectors.ts";

/** The solver's tolerance at the start, and by default at the end, unless more is needed. */
export const TOLERANCE = { first: 1e-2, usual: 1e-3, forDoubts: 1e-5, least: 1e-6 };
/** No tolerance is tightened unasked after a grid with more unknowns. */
const COSTLY = 50_000;
/** The solver's part of a standard error is small enough at this share of the scatter's, or of a unit. */
const ENOUGH = { ofScatter: 0.3, ofUnit: 1e-3 };
/** A move is not worth making below these shares of the two parts. */
const SETTLED = { scatter: 0.03, solver: 0.1 };
/** Slopes serve again within so many units, and on a finer grid if their doubt is below this. */
const REUSE = { reach: SPAN / 4, doubt: 0.05 };
/** Shares of the gain that a step was expected to bring. */
const [POOR, GOOD] = [0.25, 0.75];
/** A correction is at most this share of its move, so that it goes across the valley and not along. */
const BEND = 1 / 8;
const MOST_STEPS = 60;
/** The share of the residuals that may be left, with observations on other sides of a jump. */
const WORTH_CROSSING = 0.95;
/** In units. */
const FIRST_RADIUS = 0.5;
export const SHORTEST = 1e-7;

export type Stop = FitSummary["fit"]["stop"];

function hasArrived({ left, scatter, solver }: Spread): boolean {
  return left <= Math.max(Math.hypot(scatter, solver), SHORTEST);
}

function isSettled({ left, scatter, solver }: Spread): boolean {
  return left <= Math.max(SETTLED.scatter * scatter + SETTLED.solver * solver, SHORTEST);
}

/** Levenberg and Marquardt's method with a trust region, on ever finer grids. */
export class Search {
  steps = 0;
  /** The last that was found, at or near the best values. */
  tangent?: Tangent;
  private linearizedAt?: Trial;
  private radius = FIRST_RADIUS;

  constructor(
    private readonly forward: Forward,
    private readonly misfit: Misfit,
    public best: Trial,
    private readonly onChange?: () => void,
  ) {}

  /** `goal` is the last tolerance, if the user chose one. */
  async run(goal?: number): Promise<Stop> {
    for (;;) {
      this.onChange?.();
      const isLoose =
        this.best.tolerance > (goal ?? TOLERANCE.usual) && this.best.answer.stop !== "memory";
      do await this.descend(isLoose);
      while (this.steps < MOST_STEPS && (await this.crossJumps()));
      if (this.steps >= MOST_STEPS) return "steps";
      const tangent = await this.linearize();
      const uncertainty = uncertaintyOf(this.best, this.misfit, tangent);
      const tolerance = this.nextTolerance(goal, tangent, uncertainty);
      if (tolerance === undefined)
        return uncertainty.spreads.every(hasArrived) ? "converged" : "stalled";
      const { values, answer } = this.best;
      const isMet = answer.refinements[answer.refinements.length - 1].error <= tolerance;
      this.best = isMet
        ? { ...this.best, tolerance }
        : await this.forward.solve(values, tolerance, this.best);
      this.radius = Math.max(this.radius, 5 * SPAN);
    }
  }

  /**
   * An observation on the wrong side of a jump does not pull the surface towards itself, and may pin
   * it. So fit with each on the side that suits it, and go there if that is truly better.
   */
  private async crossJumps(): Promise<boolean> {
    const { forward, misfit, best } = this;
    const isBetter = (trial: Trial): boolean =>
      norm(misfit.residuals(trial)) < WORTH_CROSSING * norm(misfit.residuals(best));
    const lenient = forward.predict(best, { ...best, isLenient: true });
    if (!isBetter(lenient)) return false;
    const detour = new Search(forward, misfit, lenient);
    await detour.descend();
    const found = forward.predict(detour.best, { ...detour.best, isLenient: false });
    if (!isBetter(found)) return false;
    [this.best, this.radius] = [found, FIRST_RADIUS];
    this.steps++;
    this.onChange?.();
    return true;
  }

  /** Goes as far as this tolerance allows, or if a tighter one is due, as far as its slopes are clear. */
  private async descend(isLoose = false): Promise<void> {
    const { misfit } = this;
    for (let lastChange = 0; this.steps < MOST_STEPS; ) {
      const tangent = await this.linearize();
      if (isLoose && tangent.hasDoubts) return;
      if (uncertaintyOf(this.best, misfit, tangent).spreads.every(isSettled)) return;
      const [before, radius] = [misfit.residuals(this.best), this.radius];
      if (!(await this.step(tangent))) return;
      this.steps++;
      this.onChange?.();
      const after = misfit.residuals(this.best);
      const change = distance(before, after);
      // An unknown that runs off to 0 or infinity always has far to go, but changes ever less.
      const isSlight = change < (SETTLED.scatter * norm(after)) / Math.sqrt(after.length);
      const isFading = isSlight && change < lastChange && this.radius >= radius;
      const isCircling = lastChange > 0 && change > lastChange / 2 && norm(after) >= norm(before);
      if (isFading || isCircling) return;
      lastChange = change;
    }
  }

  /** Shortens a move until it leads to a problem that makes sense and fits better. */
  private async step(tangent: Tangent): Promise<boolean> {
    const { best, misfit } = this;
    const residuals = misfit.residuals(best);
    const errors = misfit.weigh(best.errors);
    const cost = dot(residuals, residuals);
    // Each trial has a grid of its own, whose error moves the cost by about this much.
    const blur = 2 * norm(errors.map((error, i) => error * residuals[i])) + dot(errors, errors);
    for (let isFirst = true; ; isFirst = false) {
      const move = tangent.move(residuals, this.radius);
      const length = norm(move);
      const expected = cost - norm(tangent.after(residuals, move)) ** 2;
      if (!(length >= SHORTEST)) return false;
      const gainOf = (trial?: Trial): number =>
        trial ? cost - norm(misfit.residuals(trial)) ** 2 : -Infinity;
      let trial = await this.take(tangent, move);
      if (trial && expected > blur && gainOf(trial) < GOOD * expected) {
        // In a curved valley a straight move ends up the side, and a second one leads back down.
        const surprise = combine(
          [1, -1],
          [misfit.residuals(trial), tangent.after(residuals, move)],
        );
        const bent = combine([1, 1], [move, tangent.move(surprise, BEND * length)]);
        const second = await this.take(tangent, bent);
        if (gainOf(second) > gainOf(trial)) trial = second;
      }
      const gained = gainOf(trial);
      const isBlurred = expected < blur && gained > -blur;
      if (trial && (gained > 0 || (isBlurred && isFirst))) {
        if (gained > GOOD * expected && isFirst) this.radius = Math.max(this.radius, 2 * length);
        else if (gained < POOR * expected && !isBlurred) this.radius = length / 2;
        this.best = trial;
        return true;
      }
      if (trial && isBlurred) return false;
      this.radius = length / (trial ? 4 : 2);
    }
  }

  private take({ slopes }: Tangent, move: Float64Array): Promise<Trial | undefined> {
    const values = this.best.values.map((value, k) => moved(value, slopes[k].scale, move[k]));
    return this.forward.step(this.best, values);
  }

  private async linearize(): Promise<Tangent> {
    const { best, tangent, linearizedAt } = this;
    if (tangent && linearizedAt) {
      const isNear = tangent.slopes.every(
        ({ scale }, k) =>
          Math.abs(moveBetween(linearizedAt.values[k], best.values[k], scale)) <= REUSE.reach,
      );
      const isAsGood =
        linearizedAt.answer === best.answer || linearizedAt.tolerance === best.tolerance;
      if (isNear && (isAsGood || tangent.doubt < REUSE.doubt)) return tangent;
    }
    const slopes = new Slopes(this.forward, this.misfit, best);
    const found: Slope[] = [];
    for (const k of best.values.keys()) found.push(await slopes.by(k, tangent?.slopes[k].scale));
    this.linearizedAt = best;
    this.tangent = new Tangent(found);
    return this.tangent;
  }

  private nextTolerance(
    goal: number | undefined,
    tangent: Tangent,
    { spreads, isNoisy }: Uncertainty,
  ): number | undefined {
    const { tolerance, answer } = this.best;
    const tighter = Number((tolerance / 10).toPrecision(12));
    if (answer.stop === "memory") return undefined;
    const due = goal ?? TOLERANCE.usual;
    if (tolerance > due) return Math.max(tighter, due);
    const { unknowns } = answer.refinements[answer.refinements.length - 1];
    if (goal || !answer.toleranceMet || unknowns > COSTLY || tolerance <= TOLERANCE.least)
      return undefined;
    const isLimiting = ({ solver, scatter, missed, left }: Spread): boolean =>
      solver > ENOUGH.ofScatter * Math.max(scatter, missed, left) &&
      (isNoisy || solver > ENOUGH.ofUnit);
    const isInDoubt = tangent.hasDoubts && tolerance > TOLERANCE.forDoubts;
    return isInDoubt || spreads.some(isLimiting) ? tighter : undefined;
  }
}
