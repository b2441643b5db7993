import type { Group } from "../transforms/device.ts";
import { openWorld, type World } from "./binding.ts";
import { detectLaunch } from "./launcher.ts";

/** The lowest rank that failed or, if none did, that left first; and its exit code. */
export interface Ending {
  readonly rank: number;
  readonly code: number;
}

/** The ranks of an MPI job, as a `group` for `pmap`. */
export interface MpiJob extends Group {
  /** How many of the ranks share this machine. */
  readonly localSize: number;
  /**
   * Ends the job, with this rank's exit code. The other ranks learn of it when they leave too, or
   * at their next `sum`, which throws. It is called for you when the process exits.
   */
  leave(code: number): Ending;
}

let joined: Promise<MpiJob | undefined> | undefined;

/**
 * Joins the job if `mpirun` or `srun` started this process as one of several, through the optional
 * package koffi. Otherwise it loads nothing, and gives `undefined`.
 */
export function joinMpi(): Promise<MpiJob | undefined> {
  joined ??= join();
  return joined;
}

async function join(): Promise<MpiJob | undefined> {
  const launch = detectLaunch(globalThis.process?.env ?? {});
  if (!launch) return undefined;
  checkChannel();
  const world = await openWorld(launch);
  if (world.size !== launch.size) {
    world.finalize();
    throw new Error(
      `The launcher (${launch.launcher}) started ${launch.size} ranks, but the MPI library sees ` +
        `${world.size}. They are from different MPIs: use the library's own mpirun, or set ` +
        "JUMPCUT_MPI_LIBRARY to the launcher's library.",
    );
  }
  const job = jobOver(world, launch.localSize);
  process.once("exit", job.leave);
  return job;
}

/** MPICH talks to its ranks through an open socket, which npx and npm do not pass on. It would abort. */
function checkChannel(): void {
  const { PMI_FD } = process.env;
  if (!PMI_FD || process.platform !== "linux") return;
  try {
    // After an fstat of a socket, Node 20 fails to follow the next link that it resolves.
    if (
      process
        .getBuiltinModule("node:fs")
        .readlinkSync(`/proc/self/fd/${PMI_FD}`)
        .startsWith("socket:")
    )
      return;
  } catch {
    // It is closed.
  }
  throw new Error(
    "The connection to the MPI launcher was lost, as it is through npx or npm. " +
      "Let mpirun start the program itself, as node_modules/.bin/jumpcut or node main.js.",
  );
}

/** Every collective starts with a roll call, so a rank that has left never keeps the rest waiting. */
function jobOver({ rank, size, allReduce, finalize }: World, localSize: number): MpiJob {
  let ending: Ending | undefined;

  const anyoneLeaves = (leaving: boolean): boolean => {
    const count = Float64Array.of(Number(leaving));
    allReduce(count);
    return count[0] > 0;
  };

  const end = (code?: number): Ending => {
    // An entry is 0 for a rank that meant to go on, and otherwise 1 + its code.
    const entries = new Float64Array(size).with(rank, code === undefined ? 0 : 1 + code);
    allReduce(entries);
    finalize();
    const failed = entries.findIndex((entry) => entry > 1);
    const first = failed < 0 ? entries.indexOf(1) : failed;
    return { rank: first, code: entries[first] - 1 };
  };

  return {
    rank,
    size,
    localSize,
    sum(values) {
      if (!ending && anyoneLeaves(false)) ending = end();
      if (ending)
        throw new Error(`Rank ${ending.rank} ended the job, with exit code ${ending.code}`);
      allReduce(values);
    },
    leave(code) {
      if (!ending) anyoneLeaves(true);
      ending ??= end(code);
      return ending;
    },
  };
}
