import type { Progress, Refinement } from "@jumpcut/nbm";
import { counted, duration, scientific, write } from "./output.ts";

/** Milliseconds between redraws in a terminal, and between lines in a log. */
const INTERVAL = { terminal: 100, log: 5000 };

const STAGES = { preparing: "preparing", solving: "solving", estimating: "estimating the error" };

/**
 * Shows a run's progress on standard error: a bar in a terminal, and a line now and then elsewhere.
 * It draws when told and needs no timer, because a solver may hold the thread for a long time.
 */
export class ProgressDisplay {
  private readonly terminal = process.stderr.isTTY === true;
  private stage?: Progress["stage"];
  private shown = 0;
  /** The first report after a step, from which the pace is measured without the setup. */
  private origin?: { time: number; step: number; steps?: number };

  constructor(private readonly label: string) {}

  update(progress: Progress): void {
    const time = performance.now();
    // The networks count anew after the grid.
    if (progress.steps !== this.origin?.steps) this.origin = undefined;
    const first = !this.origin && progress.stage === "solving" && progress.loss !== undefined;
    if (first) this.origin = { time, step: progress.step, steps: progress.steps };
    const due = time - this.shown >= (this.terminal ? INTERVAL.terminal : INTERVAL.log);
    if (!due && !first && progress.stage === this.stage) return;
    [this.shown, this.stage] = [time, progress.stage];
    this.tell(this.describe(progress, time));
  }

  /** Leaves a line for a grid that is finished. */
  refined(refinement: Refinement, index: number): void {
    this.clear();
    const time = duration(refinement.seconds);
    write("stderr", `${this.label}: grid ${index + 1}, ${reached(refinement)}, ${time}\n`);
  }

  /** Says what a long run is doing: in passing in a terminal, and as a line in a log. */
  tell(news: string): void {
    const line = `${this.label}: ${news}`;
    const width = (process.stderr.columns || 80) - 1;
    write("stderr", this.terminal ? `\r${line.slice(0, width)}\x1b[K` : `${line}\n`);
  }

  /** Frees the line for whatever is printed next. */
  clear(): void {
    if (this.terminal) write("stderr", "\r\x1b[K");
  }

  private describe({ stage, step, steps, loss }: Progress, time: number): string {
    if (stage !== "solving") return STAGES[stage];
    const measure =
      loss === undefined ? [] : [`${steps ? "loss" : "residual"} ${scientific(loss)}`];
    if (!steps) return [`iteration ${step}`, ...measure].join(", ");
    const { origin = { time, step } } = this;
    const pace = (time - origin.time) / 1000 / (step - origin.step);
    const left = Number.isFinite(pace) ? [`${duration(pace * (steps - step))} left`] : [];
    // Where one step takes long, its fraction is the only thing that moves.
    const count = Number.isInteger(step) ? step : step.toFixed(2);
    const text = [`training, step ${count}/${steps}`, ...measure, ...left].join(", ");
    return this.terminal ? `${bar(step / steps)} ${text}` : text;
  }
}

/** How far a refinement got. */
export function reached({ unknowns, error }: Refinement): string {
  const estimate = Number.isFinite(error)
    ? `estimated error ${scientific(error)}`
    : "no estimate yet";
  return `${counted(unknowns, "unknown")}, ${estimate}`;
}

function bar(fraction: number): string {
  const width = 20;
  const done = Math.round(width * Math.min(fraction, 1));
  return "█".repeat(done) + "░".repeat(width - done);
}
