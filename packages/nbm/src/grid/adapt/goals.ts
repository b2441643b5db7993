/** What one stage says of the field or of an output. */
export interface Observation {
  /** The fine grid's answer less the coarse one's; for the field, the norm of that. */
  readonly change: number;
  /** The stage's answer less the last stage's, likewise. */
  readonly drift: number;
  /** For the field, the cosine between the two. */
  readonly creep?: number;
  /** What the change would be if the errors of all cells had one sign. */
  readonly spread: number;
  /** The share of a change that is left as the fine grid's error. */
  readonly left: number;
  readonly isExtrapolated: boolean;
  readonly rounding: number;
  /** What errors are relative to. */
  readonly size: number;
}

/** The multiples of what is left of a change, and of its spread, that count as the error, if larger. */
export interface Caution {
  readonly change: number;
  readonly spread: number;
  /** The least share that is taken to be left. */
  readonly left: number;
}

/** The share of what a refinement took off the change that the answer still had as its error. */
function keptOf(before: Observation, after: Observation): number {
  const fall = Math.abs(before.change) - Math.abs(after.change);
  return fall > 0 ? Math.abs(after.drift) / fall : 1;
}

/** Caution is lowered, to no less than the least, once extrapolation keeps under a sixth of a change. */
const DOUBT = { perKept: 6, least: 0.4 };

/** A goal is given up if its error has not fallen by this factor in so many stages that worked on it. */
const STALL = { stages: 5, factor: 1.4 };

/** The error of the field or of an output, judged from all the stages so far. */
export class Goal {
  /** Absolute. */
  error = 0;
  /** Whether refining has stopped helping it. */
  hasStalled = false;
  private readonly seen: (Observation & { readonly error: number })[] = [];
  private unmet = 0;
  /** The error as a multiple of the change, when that was last seen. */
  private slowness = 0;

  constructor(
    private readonly tolerance: number,
    private readonly caution: Caution,
  ) {}

  get relative(): number {
    return this.error / (this.seen.at(-1)?.size || this.error || 1);
  }

  /** By how many times it misses the tolerance. */
  get excess(): number {
    return this.relative / this.tolerance;
  }

  observe(now: Observation): void {
    const [earlier, last] = [this.seen.at(-2), this.seen.at(-1)];
    const { change, spread } = this.caution;
    const share = Math.max(now.left, this.caution.left);
    // Where the change has fallen and the answer has stood still, extrapolation is seen to work.
    const isSeen = now.isExtrapolated && earlier && last;
    const kept = isSeen ? Math.max(keptOf(earlier, last), keptOf(last, now)) : 1;
    const doubt = Math.min(Math.max(DOUBT.perKept * kept, DOUBT.least), 1);
    this.error = doubt * share * Math.max(change * Math.abs(now.change), spread * now.spread);
    if (last) {
      const fall = last.spread / now.spread || 1;
      // The drift is the last error less this one, which is smaller by `fall`. While the answer
      // creeps the way that the change points, the two nearly cancel, and more is left than it shows.
      const isCreeping = earlier && now.drift * last.drift > 0 && now.drift * now.change > 0;
      const creep = Math.max(now.creep ?? (isCreeping ? 1 : 0), 0);
      const left = Math.abs(now.drift) / Math.sqrt(Math.max(fall * (fall - 2 * creep) + 1, 0.04));
      this.error = Math.max(this.error, left);
    }
    if (earlier && last) this.learnRate(earlier, last, now);
    this.error = Math.max(this.error, this.slowness * Math.abs(now.change), now.rounding);
    this.seen.push({ ...now, error: this.error });
    this.unmet = this.excess > 1 ? this.unmet + 1 : 0;
    const before = this.seen.at(-1 - STALL.stages);
    if (before && this.unmet > STALL.stages) {
      this.hasStalled ||=
        before.spread < STALL.factor * now.spread && before.error < STALL.factor * this.error;
    }
    if (!this.hasStalled) return;
    const moved = this.seen
      .slice(-STALL.stages)
      .reduce((sum, { drift }) => sum + Math.abs(drift), 0);
    this.error = Math.max(this.error, moved);
  }

  /** At a strong singularity each halving takes only a little off the error, which is many changes. */
  private learnRate(...three: readonly Observation[]): void {
    const [earlier, last, now] = three;
    const hasFallen = [last, now].every(
      ({ change }, i) => Math.abs(change) < 0.85 * Math.abs(three[i].change),
    );
    if (!hasFallen) return;
    const isSteady = [last, now].every(
      ({ drift, change, creep = 1 }) => drift * change > 0 && creep > 0.7,
    );
    this.slowness = isSteady ? Math.min(keptOf(earlier, last), keptOf(last, now)) : 0;
  }
}
