import { Random } from "@jumpcut/autodiff";
import { solveOnGrid } from "../grid/solve.ts";
import { gridOptions, type SolveControls } from "../methods.ts";
import { threadsOf } from "../options/settings.ts";
import { pauser } from "../training/pause.ts";
import { BlendFit } from "./blend.ts";
import { checkAgainst } from "./check.ts";
import { fieldReader } from "./data.ts";
import { NetworkFit } from "./network-fit.ts";
import { fitOutputs, type Outputs } from "./outputs.ts";
import { type FamilyPlan, naming, poseAt } from "./plan.ts";
import { type Place, placesToSolve, valuesAt, valuesText } from "./ranges.ts";
import { type Snapshot, snapshotOf } from "./snapshot.ts";
import { excessOf, type Round, type Training } from "./verdict.ts";

export interface FamilyControls extends Pick<SolveControls, "signal" | "onProgress"> {
  /** Hears of each member before it is solved, and of each fit. */
  readonly onNews?: (news: string) => void;
}

/** For one to four parameters: the members to train on at first, and those to check at. */
const FIRST = [9, 20, 36, 56];
const CHECKS = [8, 12, 16, 24];
const ROUNDS = { most: 5, growth: 1.5 };
/** Training ends after two rounds in a row that leave more than this share of the best error. */
const STALL = 0.7;

/**
 * Fits a family to grid solves, and checks it against further ones. While it falls short, those
 * join the training and new ones are solved, so the last check is always at unseen members.
 */
export class FamilyRun {
  private readonly random: Random;
  private readonly learner: BlendFit | NetworkFit;
  private readonly upcoming: Generator<Place, never>;
  private readonly trained: { place: Place; outputs: Outputs }[] = [];
  /** The first of each kind that the grids gave. */
  private readonly warnings = new Map<string, string>();
  private readonly losses: number[] = [];
  private readonly pause: () => Promise<void>;
  private solves = 0;
  private fitSeconds = 0;

  constructor(
    private readonly plan: FamilyPlan,
    private readonly controls: FamilyControls,
  ) {
    const { ranges, settings, tolerance, blends, posed } = plan;
    this.pause = pauser(controls.signal);
    this.random = new Random(settings.seed);
    this.upcoming = placesToSolve(ranges.length);
    this.learner = blends
      ? new BlendFit(tolerance)
      : new NetworkFit(tolerance, posed.model.dimension, {
          random: this.random,
          threads: threadsOf(settings),
          onStep: (loss) => {
            controls.onProgress?.({ stage: "solving", step: this.losses.push(loss), loss });
            return this.pause();
          },
        });
  }

  /** After a signal it gives the best round that was finished, and rejects if there is none. */
  async train(): Promise<Training> {
    const { ranges, tolerance } = this.plan;
    let best: Round | undefined;
    let wanted = FIRST[ranges.length - 1];
    try {
      for (let count = 0, stalls = 0; count < ROUNDS.most && stalls < 2; count++) {
        while (this.trained.length < wanted) this.learn(await this.solveNext());
        const round = await this.fitAndCheck();
        const [excess, before] = [excessOf(round, tolerance), best && excessOf(best, tolerance)];
        stalls = before && excess > STALL * before ? stalls + 1 : 0;
        if (!before || excess < before) best = round;
        if (excess <= 1) break;
        wanted = Math.ceil(ROUNDS.growth * wanted);
      }
    } catch (error) {
      if (!best || !this.controls.signal?.aborted) throw error;
    }
    return {
      ...(best as Round),
      solves: this.solves,
      fitSeconds: this.fitSeconds,
      history: Float64Array.from(this.losses),
      warnings: [...this.warnings.values()],
      isStopped: this.controls.signal?.aborted === true,
    };
  }

  private async fitAndCheck(): Promise<Round> {
    const { ranges } = this.plan;
    const places = this.trained.map(({ place }) => place);
    this.controls.onNews?.(`fitting to ${places.length} members`);
    const started = performance.now();
    const fields = await this.learner.fit(places, this.pause);
    this.fitSeconds += (performance.now() - started) / 1000;

    const fieldsAt = fieldReader({ fields, places });
    const checks = [];
    for (let i = 0; i < CHECKS[ranges.length - 1]; i++) {
      const snapshot = await this.solveNext();
      checks.push(checkAgainst(snapshot, fieldsAt(snapshot.model, snapshot.place)));
      // `fields` is fixed by now, so this is for the next round alone.
      this.learn(snapshot);
    }
    const { trained } = this;
    const outputs = fitOutputs(trained.slice(0, places.length), trained.slice(places.length));
    return { data: { ranges, places, fields, outputs }, checks };
  }

  private learn(snapshot: Snapshot): void {
    this.learner.add(snapshot);
    this.trained.push({ place: snapshot.place, outputs: snapshot.answer.outputs });
  }

  private async solveNext(): Promise<Snapshot> {
    const { problem, ranges, settings } = this.plan;
    const { signal, onNews } = this.controls;
    const place = this.upcoming.next().value;
    const values = valuesAt(ranges, place);
    onNews?.(`grid solve ${this.solves + 1}, with ${valuesText(values)}`);
    await this.pause();
    const { model, warnings } = poseAt(problem, values);
    const answer = await solveOnGrid(model, gridOptions(settings, { signal })).catch((error) => {
      throw naming(values, error);
    });
    signal?.throwIfAborted();
    this.solves++;
    const stated = warnings.map((text) => ({ about: text.replace(/[-+.\de]/g, ""), text }));
    for (const { about, text } of [...stated, ...answer.warnings]) {
      if (!this.warnings.has(about))
        this.warnings.set(about, `With ${valuesText(values)}: ${text}`);
    }
    return snapshotOf(place, model, answer, this.random);
  }
}
