// The engine beside PyTorch, jax-js and tfjs. Name sections to run only those:
//   npx tsx bench/engine.ts [float32|float64|threads|targets|functions|loops|resources]… [--publish]

import { availableParallelism, loadavg } from "node:os";
import { targetName } from "@jumpcut/autodiff";
import type { Way } from "./engine/calls.ts";
import { type Case, FUNCTIONS, GRAM, network, STEPS, type Timing } from "./engine/cases.ts";
import type { LoopCase } from "./engine/loops.ts";
import { javaScriptPeers, pyTorch } from "./engine/peers.ts";
import { isolated } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

const ROUNDS = 3;

const digits = (value: number): number => Number(value.toPrecision(3));
const times = (ratio: number): string => `${digits(ratio)}×`;

type Contender = (task: Case) => Timing;

function ours(way: Way = {}, target: string = targetName()): Contender {
  return (task) => {
    const script = new URL("engine/ours.ts", import.meta.url);
    return isolated(script, [JSON.stringify(task), JSON.stringify(way), target]);
  };
}

/** The contenders take turns, and each keeps its best round. Others run once. All must agree. */
function race(
  task: Case,
  contenders: readonly Contender[],
  others: readonly Contender[] = [],
): { best: number[]; first: number } {
  console.error(`${task.name}, ${task.dtype}`);
  const rounds = Array.from({ length: ROUNDS }, (_, round) =>
    [...contenders, ...(round === 0 ? others : [])].map((time) => time(task)),
  );
  const checks = rounds[0].map(({ check }) => check);
  if (!checks.every((check) => Math.abs(check / checks[0] - 1) < 1e-3))
    throw new Error(`${task.name}: the results differ: ${checks.join(", ")}`);
  return {
    best: checks.map((_, i) =>
      Math.min(...rounds.flatMap((round) => round[i]?.milliseconds ?? [])),
    ),
    first: Math.min(...rounds.map(([{ firstCall = Number.NaN }]) => firstCall)),
  };
}

function speed(dtype: Case["dtype"]): void {
  const [torch, scripts] = [pyTorch(), javaScriptPeers(dtype)];
  const rows = STEPS.map((work) => {
    // The JavaScript peers are slow, and too far behind for their scatter to matter.
    const { best, first } = race(
      { ...work, dtype },
      [ours(), torch.time],
      scripts.map(({ time }) => time),
    );
    return [work.name, ...best.map(digits), times(best[1] / best[0]), digits(first)];
  });
  const names = [torch, ...scripts].map(({ name }) => name);
  publish(`engine-${dtype}`, table(["ms", "ours", ...names, "over PyTorch", "first call"], rows));
}

function threads(): void {
  if (availableParallelism() - loadavg()[0] < 0.75) {
    console.error("Skipping threads: other programs are using the cores.");
    return;
  }
  const rows = STEPS.map((work) => {
    const [one, two] = race({ ...work, dtype: "float32" }, [ours(), ours({ threads: 2 })]).best;
    return [work.name, times(one / two)];
  });
  publish("engine-threads", table(["float32", "from a second thread"], rows));
}

function targets(): void {
  const names = ["avx512", "avx2", "wasm"];
  const present = names.slice(names.indexOf(targetName()));
  const networks = [
    ...[network(4, 1, "relu"), network(10, 5, "sin"), network(20, 3, "tanh")],
    ...[network(40, 3, "celu"), network(64, 4, "tanh"), network(100, 1, "sin")],
    ...[network(128, 2, "sigmoid"), network(256, 2, "relu")],
  ];
  const tasks: Case[] = [
    ...networks.map((work): Case => ({ ...work, dtype: "float32" })),
    ...[networks[1], GRAM].map((work): Case => ({ ...work, dtype: "float64" })),
  ];
  const rows = tasks.map((task) => {
    const { best } = race(
      task,
      present.map((name) => ours({}, name)),
    );
    return [task.name, task.dtype, ...best.map(digits), times(best[best.length - 1] / best[0])];
  });
  publish(
    `engine-targets-${present[0]}`,
    table(["ms", "dtype", ...present, `${present[0]} over wasm`], rows),
  );
}

function functions(): void {
  const torch = pyTorch();
  const rows = FUNCTIONS.map((work) => {
    const contenders = [ours(), ours({ eager: true }), torch.time];
    const { best, first } = race({ ...work, dtype: "float32" }, contenders);
    const [compiled, eager, peer] = best;
    return [
      work.name,
      ...best.map(digits),
      times(peer / compiled),
      times(peer / eager),
      digits(first),
    ];
  });
  const ratios = ["`jit` over PyTorch", "no `jit` over PyTorch"];
  publish(
    "engine-functions",
    table(["ms", "`jit`", "no `jit`", torch.name, ...ratios, "first call"], rows),
  );
}

function loops(): void {
  const cases: LoopCase[] = [
    ...[10, 10_000].map((length): LoopCase => ({ kind: "scan", length })),
    { kind: "unrolled", length: 200 },
    ...(["jit(grad(f))", "grad(jit(f))", "jit(vmap(f))", "vmap(jit(f))"] as const).map((kind) => ({
      kind,
      length: 32_768,
    })),
  ];
  const script = new URL("engine/loops.ts", import.meta.url);
  const rounds = Array.from({ length: ROUNDS }, () =>
    cases.map((each) => isolated<Required<Timing>>(script, [JSON.stringify(each)])),
  );
  const rows = cases.map(({ kind, length }, i) => [
    kind === "unrolled" ? kind : `\`${kind}\``,
    length.toLocaleString("en"),
    ...(["milliseconds", "firstCall"] as const).map((figure) =>
      digits(Math.min(...rounds.map((round) => round[i][figure]))),
    ),
  ]);
  publish("engine-loops", table(["ms", "steps or points", "a call", "first call"], rows));
}

function resources(): void {
  const { megabytes, idleShare } = isolated<{ megabytes: object; idleShare: number }>(
    new URL("engine/resources.ts", import.meta.url),
    [],
  );
  const memory = table(
    ["calls", ...Object.keys(megabytes)],
    [["resident MB", ...Object.values(megabytes).map(Math.round)]],
  );
  const idle = `Left idle, the process and its workers use ${(100 * idleShare).toFixed(2)}% of a core.`;
  publish("engine-resources", `${memory}\n\n${idle}`);
}

const sections = Object.entries({
  float32: () => speed("float32"),
  float64: () => speed("float64"),
  threads,
  targets,
  functions,
  loops,
  resources,
});
const chosen = sections.filter(([name]) => process.argv.includes(name));
for (const [, run] of chosen.length > 0 ? chosen : sections) run();
