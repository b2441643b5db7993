import type { Worker } from "node:worker_threads";
import { isPortable, portableProblem } from "../../problem/portable.ts";
import type { Scheme } from "../residuals/scheme.ts";
import { type Assembly, assemblePart, type Order } from "./assembly.ts";
import { attempt, claim, type Job, type Outcome, offer, type Reply, unpack } from "./messages.ts";
import { type Spawn, workerSpawner } from "./spawn.node.ts";

/** About what a worker takes to start. None does until this thread has assembled for as long. */
const START_MILLISECONDS = 500;

/** Workers with nothing to do for this long end, and give back their memory. */
const IDLE_MILLISECONDS = 3000;

/** Twice a step's round of parts, so that workers stay busy while the kernels run. */
const JOBS_PER_THREAD = 8;

/**
 * Assembles parts on all threads. Each job is sent to one worker, and this thread, rather than
 * wait, claims any that its worker has not begun. So a worker that is still starting delays nothing.
 */
export class WorkerPool {
  private workers: Worker[] = [];
  private readonly spawn?: Spawn;
  private readonly board: Int32Array;
  /** The jobs in hand, in order, with the outcomes that have come. */
  private readonly jobs = new Map<number, Job & { outcome?: Outcome }>();
  private count = 0;
  private milliseconds = 0;
  private failure?: Error;
  private wake?: () => void;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly scheme: Scheme,
    private readonly threads: number,
    private readonly patience = START_MILLISECONDS,
  ) {
    const mayShare = threads > 1 && isPortable(scheme.equation) && !scheme.settings.stencil;
    this.spawn = mayShare ? workerSpawner() : undefined;
    const Memory = this.spawn ? SharedArrayBuffer : ArrayBuffer;
    this.board = new Int32Array(new Memory(4 * JOBS_PER_THREAD * threads));
  }

  /** The assemblies of orders 0 to `count` − 1, in that order. Only one such run at a time. */
  async *assemble(count: number, orderAt: (index: number) => Order): AsyncGenerator<Assembly> {
    clearTimeout(this.idleTimer);
    try {
      for (let next = 0, done = 0; done < count; done++) {
        if (count - done > 1 && this.milliseconds >= this.patience) this.startWorkers();
        const ahead = this.workers.length > 0 ? this.board.length : 1;
        while (next < count && this.jobs.size < ahead) this.post(orderAt(next++));
        const outcome = await this.first();
        if ("error" in outcome) throw outcome.error;
        yield outcome.assembly;
      }
    } finally {
      for (const job of this.jobs.values()) claim(this.board, job);
      this.jobs.clear();
      if (this.workers.length > 0)
        this.idleTimer = setTimeout(() => this.stopWorkers(), IDLE_MILLISECONDS).unref();
    }
  }

  private post(order: Order): void {
    const job = { number: ++this.count, order };
    this.jobs.set(job.number, job);
    offer(this.board, job);
    this.workers[job.number % this.workers.length]?.postMessage(job);
  }

  /** Takes the oldest job's outcome, and until it comes works from the other end. */
  private async first(): Promise<Outcome> {
    const [oldest] = this.jobs.values();
    while (!oldest.outcome) {
      if (this.failure) throw this.failure;
      const job = [...this.jobs.values()].findLast((open) => claim(this.board, open));
      if (job) {
        const started = performance.now();
        job.outcome = attempt(() => assemblePart(this.scheme, job.order));
        this.milliseconds += performance.now() - started;
      }
      // Replies come only between turns of the event loop.
      if (!job) await this.nextReply();
      else if (job !== oldest) await new Promise((resolve) => setImmediate(resolve));
    }
    this.jobs.delete(oldest.number);
    return oldest.outcome;
  }

  /** Only during this wait do the workers keep the process alive. */
  private async nextReply(): Promise<void> {
    for (const worker of this.workers) worker.ref();
    await new Promise<void>((resolve) => {
      this.wake = resolve;
    });
    for (const worker of this.workers) worker.unref();
  }

  private startWorkers(): void {
    const { spawn, board } = this;
    if (!spawn || this.workers.length > 0) return;
    const { equation, settings, ...scheme } = this.scheme;
    // Networks may be functions, and lists of points are long. Assembly needs neither.
    const unused = { networks: { inside: {}, outside: {} }, points: "lattice" } as const;
    const setup = {
      problem: portableProblem(equation),
      scheme: { ...scheme, settings: { ...settings, ...unused } },
      board,
    };
    this.workers = Array.from({ length: this.threads - 1 }, () => {
      const worker = spawn(setup)
        .on("message", (reply: Reply) => this.receive(reply))
        .on("error", (cause) => {
          const message = `a thread that assembles rows failed (${cause.message}); try threads: 1`;
          this.failure = new Error(message, { cause });
          this.wake?.();
        });
      worker.unref();
      return worker;
    });
  }

  private receive(reply: Reply): void {
    const job = this.jobs.get(reply.number);
    if (!job) return;
    job.outcome = unpack(reply);
    this.wake?.();
  }

  private stopWorkers(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
    this.milliseconds = 0;
  }
}
