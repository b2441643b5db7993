/**
 * Trains families, and measures them at members drawn at random: the ball against its closed form,
 * and the samples against tighter grid solves.
 *
 *     npx tsx bench/families.ts [NAME …] [--publish]
 */
import { readFileSync, writeFileSync } from "node:fs";
import { Random } from "@jumpcut/autodiff";
import { pick } from "@jumpcut/geometry/internal";
import { type Family, type Problem, solve } from "@jumpcut/nbm";
import { detailsOf, NormSum, type Over, valueAt } from "@jumpcut/nbm/internal";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import {
  inclusion,
  inclusionField,
  inclusionProbe,
  RANGES,
} from "../packages/nbm/src/family/testing/inclusion.ts";
import { medianMilliseconds } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

type Values = Record<string, number>;

interface Truth {
  values(points: Float64Array): Float64Array;
  readonly outputs: Values;
}

interface Case {
  readonly problem: Problem;
  readonly over: Over;
  readonly members: number;
  truthAt(set: Values): Promise<Truth>;
}

const POINTS = 20_000;
const RESULTS = new URL("results/families.json", import.meta.url);

const ball: Case = {
  problem: inclusion(3),
  over: RANGES,
  members: 50,
  truthAt: async ({ radius, contrast }) => ({
    values: (points) =>
      Float64Array.from({ length: points.length / 3 }, (_, i) =>
        inclusionField({ radius, contrast }, [...points.subarray(3 * i, 3 * i + 3)]),
      ),
    outputs: { probe: inclusionProbe({ radius, contrast }, 3).value },
  }),
};

function sample(name: string, over: Over, members: number, tolerance: number): Case {
  const { problem } = loadProblem(name);
  const truthAt = async (set: Values): Promise<Truth> => {
    const { values, summary } = await solve(problem, {
      method: "grid",
      set,
      tolerance,
      threads: 1,
    });
    const outputs = Object.entries(summary.outputs).map(([key, { value }]) => [key, value]);
    return { values, outputs: Object.fromEntries(outputs) };
  };
  return { problem, over, members, truthAt };
}

const CASES: Record<string, Case> = {
  ball,
  "sleeved-wire": sample("sleeved-wire", { sleeve: [0.002, 0.01], transfer: [10, 100] }, 20, 2e-5),
  cable: sample("cable", { current: [200, 1000], soil: [0.3, 3] }, 10, 5e-5),
  "heat-sink": sample("heat-sink", { paste: [5e-6, 2e-4] }, 3, 3e-4),
};

/** Random points of a member's materials, with as many coordinates as it takes. */
function pointsIn(member: Family, random: Random): Float64Array {
  const { box, dimension, regions, regionsAt } = detailsOf(member).view;
  const points = new Float64Array(3 * POINTS).map(
    (_, at) => box.min[at % 3] + random.next() * (box.max[at % 3] - box.min[at % 3]),
  );
  const labels = regionsAt(points);
  const solid = [...labels.keys()].filter((i) => regions[labels[i]].material);
  return pick(points, solid).filter((_, at) => at % 3 < dimension);
}

/** A result, with the seconds that it took on the clock and on the processor. */
async function timed<Result>(work: () => Promise<Result>): Promise<[Result, number, number]> {
  const [clock, usage] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(usage);
  return [result, (performance.now() - clock) / 1000, (user + system) / 1e6];
}

async function measure(name: string, { problem, over, members, truthAt }: Case): Promise<string[]> {
  const [family, seconds, cpu] = await timed(() => solve(problem, { over, threads: 1 }));
  for (const warning of family.warnings) console.error(`${name}: ${warning}`);
  const random = new Random(1);
  const ranges = Object.entries(family.summary.family.over);
  const drawn = (): Values =>
    Object.fromEntries(
      ranges.map(([key, range]) => [key, valueAt({ name: key, ...range }, 2 * random.next() - 1)]),
    );
  let [field, output] = [0, 0];
  for (let i = 0; i < members; i++) {
    const set = drawn();
    const [member, truth] = [family.member(set), await truthAt(set)];
    const points = pointsIn(member, random);
    const { relativeL2 } = new NormSum().add(member.values(points), truth.values(points)).norms();
    field = Math.max(field, relativeL2);
    for (const [key, { value }] of Object.entries(member.summary.outputs))
      output = Math.max(output, Math.abs(value / truth.outputs[key] - 1));
  }
  const [, , oneSolve] = await timed(() =>
    solve(problem, { method: "grid", tolerance: 1e-3, threads: 1 }),
  );
  const oneMember = await medianMilliseconds(() => family.member(drawn()).summary.outputs, 500);
  const { method, family: found } = family.summary;
  return [
    `\`${name}\``,
    Object.entries(over)
      .map(([key, [low, high]]) => `${key} ${low} to ${high}`)
      .join(", "),
    method === "grid" ? "sum" : "networks",
    `${found.solves}`,
    `${seconds.toFixed(0)} (${cpu.toFixed(0)})`,
    found.worstError.toExponential(1),
    `${members}`,
    ...[field, output].map((error) => error.toExponential(1)),
    `${(1000 * oneMember).toFixed(0)} µs`,
    `${Number(((1000 * oneSolve) / oneMember).toPrecision(2)).toLocaleString("en")}×`,
  ];
}

const named = process.argv.slice(2).filter((word) => !word.startsWith("--"));
const rows: Record<string, string[]> = JSON.parse(readFileSync(RESULTS, "utf8"));
for (const name of named.length > 0 ? named : Object.keys(CASES))
  rows[name] = await measure(name, CASES[name]);
if (process.argv.includes("--publish")) writeFileSync(RESULTS, `${JSON.stringify(rows)}\n`);
const header = [
  ...["family", "over", "form", "solves", "seconds (CPU)", "reported worst", "members tried"],
  ...["worst field", "worst output", "a member's outputs", "sooner than a solve"],
];
publish("families", table(header, Object.values(rows)));
