// Seconds to a given true error, beside gmsh with DOLFINx, on one thread each.
//
//   race.ts [NAME…]    heat-sink, ellipsoid, ring and cube, or those that are named

import { type Entry, peerLap } from "./race/peer.ts";
import { COURSES, type Lap, stored } from "./race/problems.ts";
import { isolated } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

/** Our tolerances, as multiples of the target. The loosest that truly meets it is the one timed. */
const LADDER = [16, 8, 4, 2, 1, 0.5, 0.25];
const OURS = new URL("race/ours.ts", import.meta.url);

const short = (value: number): string => value.toExponential(1);
const shown = ({ unknowns, error }: Lap): string => `${unknowns} unknowns, ${short(error)}`;

interface Finish {
  readonly tolerance: number;
  /** The first solve of a process. */
  readonly cold: Lap;
  /** The best of the next three. */
  readonly warm: Lap;
}

function ourFinish(name: string, target: number): Finish | undefined {
  const laps = (tolerance: number, solves: number): Lap[] =>
    isolated<Lap[]>(OURS, [name, `${tolerance}`, `${solves}`]);
  for (const tolerance of LADDER.map((multiple) => multiple * target)) {
    const [trial] = laps(tolerance, 1);
    console.error(`${name} at ${short(tolerance)}: ${shown(trial)}, ${trial.seconds.toFixed(2)} s`);
    if (!((trial.error ?? Number.NaN) <= target)) continue;
    const [cold, ...rest] = laps(tolerance, 4);
    return { tolerance, cold, warm: rest.toSorted((a, b) => a.seconds - b.seconds)[0] };
  }
  return undefined;
}

function row(name: string, entry: Entry): string[] {
  const { target, setting } = entry;
  const peer = peerLap(name, entry);
  if (!(peer.error <= target)) {
    throw new Error(
      `The peer's ${name} is ${short(peer.error)} off. Run bench/race/search.py again.`,
    );
  }
  const theirs = [`order ${setting.order}, ${shown(peer)}`, peer.seconds.toFixed(2)];
  const heading = [COURSES[name].title, target.toExponential()];
  const finish = ourFinish(name, target);
  if (!finish) return [...heading, ...theirs, "not reached", "–", "–", "–"];
  const { tolerance, cold, warm } = finish;
  return [
    ...heading,
    ...theirs,
    `tolerance ${short(tolerance)}, ${shown(warm)}`,
    ...[cold, warm].map(({ seconds }) => seconds.toFixed(2)),
    [cold, warm].map(({ seconds }) => (peer.seconds / seconds).toPrecision(2)).join(", "),
  ];
}

const named = process.argv.slice(2).filter((word) => !word.startsWith("--"));
const rows = (named.length ? named : Object.keys(COURSES)).flatMap((name) =>
  stored<Entry[]>(name, "settings").map((entry) => row(name, entry)),
);
const header = ["problem", "target", "the peer, and its error", "s", "jumpcut, and its error"];
const times = ["s, cold", "s, warm", "peer's time / ours, cold and warm"];
publish("race", table([...header, ...times], rows));
