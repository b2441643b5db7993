// Whether the solver's error estimates can be believed, on problems whose answers are known.
//
//   honesty.ts                      seeds 0 to 219, the published problems and the traps
//   honesty.ts 0-21 57 traps fin    those seeds, lists and names; "flat" is the seeds in 2D
//
// Each problem gets a process and a core of its own. The generated ones take --tolerance 1e-3 and
// --seconds 60, which limits the CPU time, and the others take no options. Those two flags and
// --method set them for all. --show only prints the problems.

import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import type { SolveOptions } from "@jumpcut/nbm";
import { knownProblem, ROUND } from "../packages/nbm/src/testing/known/generator.ts";
import type { KnownProblem } from "../packages/nbm/src/testing/known/known.ts";
import { PUBLISHED } from "../packages/nbm/src/testing/known/published.ts";
import { TRAPS } from "../packages/nbm/src/testing/known/traps.ts";
import { type Trial, tryProblem } from "./honesty/trial.ts";
import { describe, totals, verdictOf } from "./honesty/verdict.ts";
import { cpuSecondsSince, inBackground } from "./support/measure.ts";
import { publish } from "./support/publish.ts";

const LISTS = new Map([
  ["published", PUBLISHED],
  ["traps", TRAPS],
]);
const ALL_SEEDS = `0-${10 * ROUND - 1}`;
const EVERYTHING = [ALL_SEEDS, ...LISTS.keys()];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    method: { type: "string" },
    tolerance: { type: "string" },
    seconds: { type: "string" },
    show: { type: "boolean" },
    publish: { type: "boolean" },
    child: { type: "boolean" },
  },
});

interface Entry {
  readonly group: string;
  /** The argument that selects this problem alone. */
  readonly key: string;
  readonly known: KnownProblem;
}

function select(word: string): Entry[] {
  if (word === "flat")
    return select(ALL_SEEDS).filter(({ known }) => known.problem.domain?.min.length === 2);
  const [, first, last = first] = word.match(/^(\d+)(?:-(\d+))?$/) ?? [];
  if (first) {
    const seeds = Array.from({ length: +last - +first + 1 }, (_, i) => +first + i);
    return seeds.map((seed) => ({ group: "generated", key: `${seed}`, known: knownProblem(seed) }));
  }
  const entries = [...LISTS]
    .flatMap(([group, list]) => list.map((known) => ({ group, key: known.name, known })))
    .filter(({ group, key }) => word === group || word === key);
  if (!entries.length) throw new Error(`"${word}" is no seed, range, list or problem`);
  return entries;
}

function optionsOf({ group }: Entry): SolveOptions {
  const usual = group === "generated" ? { tolerance: "1e-3", seconds: "60" } : {};
  const { method, tolerance, seconds } = { ...usual, ...flags };
  return {
    threads: 1,
    ...(method && { method: method as SolveOptions["method"] }),
    ...(tolerance && { tolerance: Number(tolerance) }),
    ...(seconds && { signal: afterCpuSeconds(Number(seconds)) }),
  };
}

/** Unlike the clock's, this limit does not depend on what else is running. */
function afterCpuSeconds(seconds: number): AbortSignal {
  const [controller, start] = [new AbortController(), process.cpuUsage()];
  const timer = setInterval(() => {
    if (cpuSecondsSince(start) < seconds) return;
    controller.abort(new DOMException("out of time", "TimeoutError"));
    clearInterval(timer);
  }, 200).unref();
  return controller.signal;
}

async function tryInChild({ key, known: { name } }: Entry): Promise<Trial> {
  const passed = (["method", "tolerance", "seconds"] as const).flatMap((flag) =>
    flags[flag] ? [`--${flag}=${flags[flag]}`] : [],
  );
  try {
    return await inBackground<Trial>(import.meta.url, [key, "--child", ...passed]);
  } catch (error) {
    const failure = `Its process died. ${error}`;
    return { name, checks: [], unknowns: 0, seconds: 0, warnings: [], failure };
  }
}

async function trialsOf(entries: readonly Entry[]): Promise<Trial[]> {
  const trials: Trial[] = [];
  const waiting = entries.entries();
  const work = async (): Promise<void> => {
    for (const [index, entry] of waiting) {
      trials[index] = await tryInChild(entry);
      console.log(describe(trials[index]));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return trials;
}

async function tryAll(entries: readonly Entry[]): Promise<void> {
  const groups = new Map<string, Trial[]>();
  const notRight = new Map<string, string[]>();
  for (const [index, trial] of (await trialsOf(entries)).entries()) {
    const entry = entries[index];
    groups.set(entry.group, [...(groups.get(entry.group) ?? []), trial]);
    const verdict = verdictOf(trial);
    if (verdict !== "right") notRight.set(verdict, [...(notRight.get(verdict) ?? []), entry.key]);
  }
  console.log();
  publish("honesty-totals", totals(groups));
  for (const [verdict, keys] of notRight) console.log(`${verdict}: ${keys.join(" ")}`);
}

const entries = (positionals.length ? positionals : EVERYTHING).flatMap(select);
if (flags.show) {
  for (const { known } of entries) console.log(JSON.stringify(known, null, 2));
} else if (flags.child) {
  const trial = await tryProblem(entries[0].known, optionsOf(entries[0]));
  // JSON would turn NaN into null, which counts as no error at all.
  const keepsBad = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isFinite(value) ? `${value}` : value;
  console.log(JSON.stringify(trial, keepsBad));
} else {
  await tryAll(entries);
}
