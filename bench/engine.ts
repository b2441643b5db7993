// The engine beside PyTorch, jax-js and tfjs. Name sections to run only those:
//   npx tsx bench/engine.ts [float32] [float64] [resources] [--publish]

import { CASES, type Case, type Timing } from "./engine/cases.ts";
import { javaScriptPeers, pyTorch } from "./engine/peers.ts";
import { isolated } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

const PAGE = "engine-benchmarks.md";

const digits = (value: number): number => Number(value.toPrecision(3));

function ours(task: Case, threads: number): Timing & { firstCall: number } {
  const script = new URL("engine/ours.ts", import.meta.url);
  return isolated(script, [JSON.stringify(task), `${threads}`]);
}

function sameWork(task: Case, name: string, timing: Timing, reference: Timing): number {
  if (Math.abs(timing.check / reference.check - 1) < 1e-3) return timing.milliseconds;
  throw new Error(`${task.name}: ${name} gives ${timing.check}, and we give ${reference.check}`);
}

function speed(dtype: Case["dtype"]): void {
  const peers = [pyTorch(), ...javaScriptPeers(dtype)];
  const results = CASES.map((shape) => {
    const task = { ...shape, dtype };
    console.error(`${task.name}, ${dtype}`);
    const one = ours(task, 1);
    const two = sameWork(task, "two threads", ours(task, 2), one);
    const others = peers.map((peer) => sameWork(task, peer.name, peer.time(task), one));
    return { name: task.name, one: one.milliseconds, two, others, first: one.firstCall };
  });
  const times = table(
    ["ms", "ours", "ours, 2 threads", ...peers.map(({ name }) => name), "our compile + first call"],
    results.map(({ name, one, two, others, first }) => [
      name,
      ...[one, two, ...others, first].map(digits),
    ]),
  );
  const ratios = table(
    ["our speed-up", "over PyTorch", "over the faster JavaScript peer", "from a second thread"],
    results.map(({ name, one, two, others: [torch, ...scripts] }) => [
      name,
      ...[torch / one, Math.min(...scripts) / one, one / two].map((ratio) => `${digits(ratio)}×`),
    ]),
  );
  publish(PAGE, dtype, `${times}\n\n${ratios}`);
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
  publish(PAGE, "resources", `${memory}\n\n${idle}`);
}

const sections = Object.entries({
  float32: () => speed("float32"),
  float64: () => speed("float64"),
  resources,
});
const chosen = sections.filter(([name]) => process.argv.includes(name));
for (const [, run] of chosen.length > 0 ? chosen : sections) run();
