// Derivatives at the default tolerance, beside closed forms and differences of solves; and their cost.
//
//   derivatives.ts [accuracy] [cost]

import { type Problem, type SolveOptions, type Summary, solve } from "@jumpcut/nbm";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import { cpuSecondsSince } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

const CUBE = { min: [-1, -1, -1], max: [1, 1, 1] };
const short = (value: number): string => value.toExponential(1);

async function outputsOf(problem: Problem, options: SolveOptions): Promise<Summary["outputs"]> {
  return (await solve(problem, { method: "grid", threads: 1, ...options })).summary.outputs;
}

interface Case {
  readonly title: string;
  readonly problem: Problem;
  readonly output: string;
  /** By parameter: the closed form, or nothing where differences of solves must stand for it. */
  readonly right: Readonly<Record<string, number | undefined>>;
  /** Of those solves. */
  readonly tight?: Pick<SolveOptions, "tolerance" | "resolution">;
}

function heatedBall(): Case {
  const [radius, mu, source, far] = [0.4, 5, 3, 0.9];
  return {
    title: "A heated ball in space, u at its centre",
    problem: {
      domain: CUBE,
      parameters: { radius, contrast: mu, source },
      regions: [
        { name: "far", surface: { value: 0 } },
        { name: "bath", shape: `hypot(x, y, z) - ${far}` },
        { name: "ball", shape: "hypot(x, y, z) - radius", mu: "contrast", f: "source" },
      ],
      outputs: { centre: { at: [0, 0, 0] } },
    },
    output: "centre",
    right: {
      radius: source * (radius / (3 * mu) + (2 * radius) / 3 - radius ** 2 / far),
      contrast: (-source * radius ** 2) / (6 * mu ** 2),
      source: radius ** 2 / (6 * mu) + (radius ** 2 - radius ** 3 / far) / 3,
    },
  };
}

function coaxialCapacitor(): Case {
  const [inner, gap] = [0.3, 0.2];
  return {
    title: "A coaxial capacitor, its charge",
    problem: {
      domain: { min: [-1, -1], max: [1, 1] },
      parameters: { gap },
      regions: [
        { name: "screen", surface: { value: 0 } },
        { name: "air", shape: `hypot(x, y) - ${inner} - gap` },
        { name: "core", shape: `hypot(x, y) - ${inner}`, surface: { value: 1 } },
      ],
      outputs: { charge: { flow: "core" } },
    },
    output: "charge",
    right: { gap: (-2 * Math.PI) / ((inner + gap) * Math.log(1 + gap / inner) ** 2) },
  };
}

function sample(name: string, output: string, names: string[], tight: Case["tight"]): Case {
  const { problem } = loadProblem(name);
  return {
    title: `The sample \`${name}\`, ${output}`,
    problem: {
      ...problem,
      outputs: Object.fromEntries(
        Object.entries(problem.outputs ?? {}).filter(([own]) => own === output),
      ),
    },
    output,
    right: Object.fromEntries(names.map((each) => [each, undefined])),
    tight,
  };
}

/** Central differences over these shares of a parameter, extrapolated to none. */
const STEPS = [0.05, 0.1];

async function differenceOf({ problem, output, tight }: Case, name: string): Promise<number> {
  const value = problem.parameters?.[name] ?? Number.NaN;
  const at = async (share: number): Promise<number> =>
    (await outputsOf(problem, { ...tight, set: { [name]: value * (1 + share) } }))[output].value;
  const slopes: number[] = [];
  for (const step of STEPS)
    slopes.push(((await at(step)) - (await at(-step))) / (2 * step * value));
  return (4 * slopes[0] - slopes[1]) / 3;
}

async function accuracy(): Promise<void> {
  const rows: string[][] = [];
  for (const each of [
    heatedBall(),
    coaxialCapacitor(),
    sample("capacitor", "capacitance", ["gap"], { tolerance: 1e-4 }),
    sample("heat-sink", "hottest", ["paste", "transfer", "scale"], { resolution: 151 }),
  ]) {
    const { derivatives = {} } = (await outputsOf(each.problem, { derivatives: true }))[
      each.output
    ];
    for (const [name, known] of Object.entries(each.right)) {
      const right = known ?? (await differenceOf(each, name));
      const { value, estimatedError } = derivatives[name];
      const errors = [value - right, estimatedError].map((error) => short(Math.abs(error / right)));
      const source =
        known === undefined
          ? `solves at ${Object.entries(each.tight ?? {})
              .flat()
              .join(" ")}`
          : "closed form";
      rows.push([each.title, name, value.toPrecision(5), source, ...errors]);
      console.error(rows.at(-1)?.join(", "));
    }
  }
  const header = ["problem", "by", "derivative", "beside", "relative difference", "its estimate"];
  publish("derivatives-accuracy", table(header, rows));
}

/** Five heated blocks, each with four parameters: its μ and f, a contact, and either k or a face. */
function blocks(isMoving: boolean): Problem {
  const numbers = [0, 1, 2, 3, 4];
  const entries = numbers.flatMap((i) =>
    Object.entries({ mu: 2 + i, f: 9 - i, R: 0.5, [isMoving ? "top" : "k"]: 0.25 }).map(
      ([name, value]) => [name + i, value],
    ),
  );
  return {
    domain: CUBE,
    parameters: Object.fromEntries(entries),
    regions: [
      { name: "bulk" },
      ...numbers.map((i) => ({
        name: `block${i}`,
        shape: {
          box: {
            min: [0.375 * i - 0.875, -0.5, -0.25],
            max: [0.375 * i - 0.625, 0.5, isMoving ? `top${i}` : 0.25],
          },
        },
        ...{ mu: `mu${i}`, f: `f${i}`, k: isMoving ? 0.25 : `k${i}` },
      })),
    ],
    contacts: numbers.map((i) => ({ between: [`block${i}`, "bulk"], resistance: `R${i}` })),
    outputs: { mean: { mean: "u" } },
  };
}

async function cost(): Promise<void> {
  const secondsOf = async (problem: Problem, options: SolveOptions): Promise<number> => {
    const start = process.cpuUsage();
    await outputsOf(problem, options);
    return cpuSecondsSince(start);
  };
  await secondsOf(blocks(true), { derivatives: true, tolerance: 3e-3 });
  const rows: string[][] = [];
  for (const isMoving of [false, true]) {
    const plain = await secondsOf(blocks(isMoving), { tolerance: 3e-3 });
    const derived = await secondsOf(blocks(isMoving), { tolerance: 3e-3, derivatives: true });
    const title = isMoving ? "15 in the data, and 5 that move a face" : "20 in the data";
    rows.push([title, ...[plain, derived, derived / plain - 1].map((own) => own.toFixed(2))]);
  }
  const header = ["parameters", "CPU seconds, the solve", "with derivatives", "solves more"];
  publish("derivatives-cost", table(header, rows));
}

const named = process.argv.slice(2).filter((word) => !word.startsWith("--"));
for (const [name, run] of Object.entries({ accuracy, cost }))
  if (named.length === 0 || named.includes(name)) await run();
