import { constants } from "node:os";

/** Ctrl-C, a batch system's time limit, and a closed terminal. */
export const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
type Signal = (typeof SIGNALS)[number];

/** A run that was told to stop, and has saved itself. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(
    readonly signal: Signal,
    message: string,
  ) {
    super(message);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Turns the signals that would end the process into a request to stop, while it is listening. */
export class Interrupts {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private listening = false;

  constructor(private readonly message: string) {}

  // It stays on after the first signal: npx passes Ctrl-C on, so one press can arrive twice.
  private readonly stop = (signal: Signal): void =>
    this.controller.abort(new Interrupted(signal, this.message));

  /** A listener only runs when the thread is free, so listen only while the work takes pauses. */
  listen(wanted: boolean): void {
    if (wanted === this.listening) return;
    this.listening = wanted;
    for (const signal of SIGNALS) process[wanted ? "on" : "off"](signal, this.stop);
  }
}
