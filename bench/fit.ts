// What `fit` recovers: `npx tsx bench/fit.ts [exact] [noise] [--publish]`. All data are closed forms.

import { type FitResult, fit, type Problem } from "@jumpcut/nbm";
import {
  heated,
  noise,
  scattered,
  TRUE_HEATER,
  temperature,
} from "../packages/nbm/src/studies/fit/testing/heated.ts";
import { publish, table } from "./support/publish.ts";

const TRIALS = { count: 100, points: 60, deviation: 1e-3 };
const INCLUSION = { a: 0.3, b: -0.2, c: 0.15, radius: 0.35 };
const CONTRAST = 10;
/** The dipole of a ball in a unit field along x. */
const MOMENT = ((CONTRAST - 1) / (CONTRAST + 2)) * INCLUSION.radius ** 3;

/** A ball in a cube, whose walls pass the flux of the true ball's field, and are tied to its level. */
function buried(start: typeof INCLUSION): Problem {
  const { a, b, c } = INCLUSION;
  const slopes = {
    x: "1 - moment / d^3 + 3 * moment * dx * dx / d^5",
    y: "3 * moment * dx * dy / d^5",
    z: "3 * moment * dx * dz / d^5",
  };
  const wall = (flux: string) => ({ flux, transfer: 1, ambient: "x - moment * dx / d^3" });
  return {
    domain: { min: [-1, -1, -1], max: [1, 1, 1] },
    parameters: start,
    constants: {
      ...{ moment: MOMENT, dx: `x - (${a})`, dy: `y - (${b})`, dz: `z - (${c})` },
      d: "sqrt(dx^2 + dy^2 + dz^2)",
    },
    regions: [
      { name: "block", mu: 1 },
      { name: "ball", mu: CONTRAST, shape: "sqrt((x - a)^2 + (y - b)^2 + (z - c)^2) - radius" },
    ],
    walls: Object.fromEntries(
      Object.entries(slopes).flatMap(([axis, slope]) => [
        [`${axis}min`, wall(`-(${slope})`)],
        [`${axis}max`, wall(slope)],
      ]),
    ),
  };
}

function wallReadings(count: number): number[][] {
  const { a, b, c } = INCLUSION;
  return scattered(count, 3).map((point, i) => {
    const [x, y, z] = point.with(i % 3, i % 2 ? 1 : -1);
    return [x, y, z, x - (MOMENT * (x - a)) / Math.hypot(x - a, y - b, z - c) ** 3];
  });
}

async function recover(
  name: string,
  problem: Problem,
  truth: object,
  observations: number[][],
): Promise<(string | number)[][]> {
  const before = process.cpuUsage().user;
  const result = await fit(problem, { unknowns: Object.keys(truth), observations, threads: 1 });
  const seconds = ((process.cpuUsage().user - before) / 1e6).toFixed(0);
  for (const warning of result.warnings) console.error(`${name}: ${warning}`);
  return Object.entries(truth).map(([unknown, right], i) => {
    const { value, standardError } = result.unknowns[unknown];
    const errors = [Math.abs(value - right), standardError].map((size) => size.toExponential(1));
    const cost = i === 0 ? [result.summary.fit.steps, seconds] : ["", ""];
    return [
      i === 0 ? name : "",
      unknown,
      `${problem.parameters?.[unknown]}`,
      right,
      ...errors,
      ...cost,
    ];
  });
}

async function exact(): Promise<void> {
  const inside = scattered(400, 3).map((point) => [...point, temperature(point)]);
  const ball = "A heated ball, 400 values";
  const rows = [
    ...(await recover(ball, heated(3, { radius: 0.6, mu: 2 }), TRUE_HEATER, inside)),
    ...(await recover(ball, heated(3, { radius: 0.4, mu: 8 }), TRUE_HEATER, inside)),
    ...(await recover(
      "A buried ball, 96 values on walls",
      buried({ a: 0, b: 0, c: 0, radius: 0.25 }),
      INCLUSION,
      wallReadings(96),
    )),
  ];
  const head = [
    "problem",
    "unknown",
    "start",
    "truth",
    "error",
    "standard error",
    "steps",
    "CPU seconds",
  ];
  publish("fitting-exact", table(head, rows));
}

async function noisy(): Promise<void> {
  const points = scattered(TRIALS.points, 2);
  const trials: FitResult["unknowns"][] = [];
  for (let seed = 1; seed <= TRIALS.count; seed++) {
    const random = noise(seed);
    const { unknowns, warnings } = await fit(heated(2, { radius: 0.6, mu: 2 }), {
      unknowns: Object.keys(TRUE_HEATER),
      observations: points.map((at) => [...at, temperature(at) + TRIALS.deviation * random()]),
      threads: 1,
    });
    for (const warning of warnings) console.error(`trial ${seed}: ${warning}`);
    trials.push(unknowns);
  }
  const rms = (list: number[]): string =>
    (Math.hypot(...list) / Math.sqrt(list.length)).toExponential(1);
  const rows = Object.entries(TRUE_HEATER).map(([name, truth]) => {
    const misses = trials.map((trial) => Math.abs(trial[name].value - truth));
    const errors = trials.map((trial) => trial[name].standardError);
    const within = (many: number): number =>
      misses.filter((miss, i) => miss <= many * errors[i]).length;
    return [name, rms(misses), rms(errors), within(1), within(2)];
  });
  const head = ["unknown", "RMS error", "RMS standard error", "trials within one", "within two"];
  publish("fitting-noise", table(head, rows));
}

const parts = Object.entries({ exact, noise: noisy });
const chosen = parts.filter(([name]) => process.argv.includes(name));
for (const [, run] of chosen.length > 0 ? chosen : parts) await run();
