// What `jumpcut solve` does differently as one rank of an MPI job.

import type { MpiJob } from "@jumpcut/autodiff";
import { availableThreads } from "@jumpcut/autodiff/internal";
import { InputError } from "@jumpcut/nbm";
import type { Checkpoint, Settings } from "@jumpcut/nbm/internal";
import { explainFailure } from "./failure.ts";
import { say, silence } from "./output.ts";

/**
 * Runs a command, and returns this rank's exit code. Only rank 0 prints, and of the ranks that fail
 * only the first. The rest exit with 0, or the launcher might kill that one before it has spoken.
 */
export async function runAsRank(job: MpiJob, command: () => Promise<unknown>): Promise<number> {
  silence(job.rank > 0);
  try {
    await command();
    return 0;
  } catch (error) {
    const ending = job.leave(1);
    if (ending.code !== 0 && ending.rank !== job.rank) return 0;
    silence(false);
    if (job.rank > 0) say(`Rank ${job.rank} of ${job.size} failed, which ends the job.`);
    return explainFailure(error);
  }
}

/**
 * Waits until every rank has read its input, so that rank 0 may start to write. Returns the
 * settings with this rank's share of the machine's cores.
 */
export function startTogether(job: MpiJob, settings: Settings, resume?: Checkpoint): Settings {
  if (settings.method === "grid") {
    throw new InputError("method grid runs in one process: start it without mpirun");
  }
  const step = resume?.history.length ?? 0;
  const sums = Float64Array.of(step, step ** 2);
  job.sum(sums);
  if (sums[0] !== job.size * step || sums[1] !== job.size * step ** 2) {
    throw new InputError("the ranks see different checkpoints: use a folder that they all share");
  }
  return { ...settings, threads: settings.threads ?? availableThreads(job.localSize) };
}
