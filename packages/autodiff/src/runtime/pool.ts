import { errorOf, FAULT_ADDRESS } from "../kernels/faults.ts";
import { gateTo } from "../targets/x86/native.node.ts";
import { type Binary, MOST_BINARIES, type Task } from "./binaries.ts";
import { Arena, heap } from "./heap.ts";
import { host } from "./host.node.ts";
import { CONTROL, type Message, work } from "./worker.ts";

const MOST_THREADS = 256;
const SPIN_MILLISECONDS = 0.3;
const START_MILLISECONDS = 60_000;

/** How many threads can run at once in this process, if it is one of so many on the machine. */
export function availableThreads(processes = 1): number {
  return Math.min(host.cores(processes), MOST_THREADS);
}

/** The most memory that this process may use, in bytes. */
export function availableMemory(): number {
  return host.memory();
}

export function checkThreads(threads: number): number {
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new RangeError(
      `threads must be a whole number from 1 to ${MOST_THREADS}, but is ${threads}`,
    );
  }
  if (threads > 1 && !host.hasThreads)
    throw new Error("Threads need Node.js; here, use threads: 1");
  return threads;
}

let pool: Pool | undefined;

/** Runs independent tasks on up to `threads` threads, this one among them, and waits for all. */
export function runTasks(tasks: readonly Task[], threads: number): void {
  const helpers = Math.min(threads, tasks.length) - 1;
  if (helpers > 0) {
    pool ??= new Pool();
    pool.run(tasks, helpers);
  } else {
    tasks.forEach(runTask);
  }
  const fault = heap().takeWord(FAULT_ADDRESS);
  if (fault !== 0) throw errorOf(fault);
}

function runTask(task: Task): void {
  for (const work of task) {
    if ("binary" in work) work.binary.run(work.frame, work.scratch);
    else for (let turn = 0; turn < work.times; turn++) runTask(work.body);
  }
}

function binariesOf(task: Task): Binary[] {
  return task.flatMap((work) => ("binary" in work ? work.binary : binariesOf(work.body)));
}

/** Three words for each call. A repeat is followed by 0, the words to go back, and its turns. */
function wordsOf(task: Task): number[] {
  return task.flatMap((work) => {
    if ("binary" in work) return [work.binary.id, work.frame, work.scratch];
    const body = wordsOf(work.body);
    return [...body, 0, body.length + 3, work.times];
  });
}

class Pool {
  private readonly control = new Int32Array(
    new SharedArrayBuffer(4 * (CONTROL.wake + MOST_THREADS)),
  );
  private readonly workers: { send(message: Message): void; known: Set<number> }[] = [];
  private list = new Arena(4096);

  run(tasks: readonly Task[], helpers: number): void {
    const { control } = this;
    this.startWorkers(helpers);
    this.sendKernels(tasks);
    // Tasks are claimed by counting down, so they are listed backwards.
    const backwards = tasks.toReversed();
    this.publish(backwards);
    Atomics.store(control, CONTROL.failed, 0);
    Atomics.store(control, CONTROL.unfinished, tasks.length);
    Atomics.store(control, CONTROL.unclaimed, tasks.length - 1);
    for (let index = 0; index < helpers; index++) {
      Atomics.add(control, CONTROL.wake + index, 1);
      Atomics.notify(control, CONTROL.wake + index);
    }

    let cause: unknown;
    for (let claimed = tasks.length; claimed > 0; claimed = this.claim()) {
      try {
        runTask(backwards[claimed - 1]);
      } catch (error) {
        cause = error;
        Atomics.store(control, CONTROL.failed, 1);
      }
      Atomics.sub(control, CONTROL.unfinished, 1);
    }
    this.waitFor(CONTROL.unfinished, 0, Number.POSITIVE_INFINITY);
    this.list.inUse = false;
    if (Atomics.load(control, CONTROL.failed))
      throw new Error("A kernel failed on a thread", { cause });
  }

  private claim(): number {
    while (true) {
      const unclaimed = Atomics.load(this.control, CONTROL.unclaimed);
      if (unclaimed === 0) return 0;
      const found = Atomics.compareExchange(
        this.control,
        CONTROL.unclaimed,
        unclaimed,
        unclaimed - 1,
      );
      if (found === unclaimed) return unclaimed;
    }
  }

  private waitFor(word: number, wanted: number, milliseconds: number): void {
    const start = performance.now();
    for (
      let now = Atomics.load(this.control, word);
      now !== wanted;
      now = Atomics.load(this.control, word)
    ) {
      if (performance.now() - start < SPIN_MILLISECONDS) continue;
      if (Atomics.wait(this.control, word, now, milliseconds) === "timed-out") {
        throw new Error("Worker threads did not start; use threads: 1");
      }
    }
  }

  private startWorkers(count: number): void {
    const { control, workers } = this;
    while (workers.length < count) {
      const { memory } = heap();
      const port = host.spawn(work, {
        memory,
        control,
        words: CONTROL,
        index: workers.length,
        spinMilliseconds: SPIN_MILLISECONDS,
      });
      workers.push({ send: (message) => port.postMessage(message), known: new Set() });
    }
    this.waitFor(CONTROL.started, workers.length, START_MILLISECONDS);
  }

  /** Every worker gets every kernel, since one that is still awake may claim any task. */
  private sendKernels(tasks: readonly Task[]): void {
    for (const { send, known } of this.workers) {
      if (known.size > 2 * MOST_BINARIES) {
        known.clear();
        send("forget");
      }
      for (const task of tasks) {
        for (const binary of binariesOf(task)) {
          if (!known.has(binary.id))
            send({ id: binary.id, code: binary.shared, gate: gateTo(heap().memory) });
          known.add(binary.id);
        }
      }
    }
  }

  /** Writes where each task's calls start, then the calls. */
  private publish(tasks: readonly Task[]): void {
    const lists = tasks.map(wordsOf);
    const length = lists.reduce((words, list) => words + 1 + list.length, 1);
    if (this.list.bytes < 4 * length) {
      heap().evict(this.list);
      this.list = new Arena(8 * length);
    }
    const { address } = heap().claim(this.list);
    const words = heap().view("int32", address, length);
    let next = tasks.length + 1;
    for (const [i, list] of lists.entries()) {
      words[i] = address / 4 + next;
      words.set(list, next);
      next += list.length;
    }
    words[tasks.length] = address / 4 + next;
    this.control[CONTROL.list] = address / 4;
    this.control[CONTROL.heapWords] = words.buffer.byteLength / 4;
  }
}
