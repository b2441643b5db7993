/** What a launcher has told this process about its job. */
export interface Launch {
  readonly launcher: string;
  readonly size: number;
  /** The ranks on this machine, where the launcher says. */
  readonly localSize: number;
  /** The MPI libraries that can talk to this launcher. */
  readonly libraries: readonly string[];
}

const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

/** Reads the variables that launchers set. There is no job unless they promise several ranks. */
export function detectLaunch(env: Record<string, string | undefined>): Launch | undefined {
  const candidates = [
    ["Open MPI", env.OMPI_COMM_WORLD_SIZE, env.OMPI_COMM_WORLD_LOCAL_SIZE, OPEN_MPI],
    ["MPICH or PMI", env.PMI_SIZE, env.MPI_LOCALNRANKS, MPICH],
    ["Slurm's PMIx", env.PMIX_RANK && env.SLURM_STEP_NUM_TASKS, undefined, OPEN_MPI],
  ] as const;
  const found = candidates.find(([, size]) => Number(size) > 1);
  if (!found) return undefined;
  // Slurm lists the ranks that are on this machine.
  const [launcher, size, localSize = env.SLURM_GTIDS?.split(",").length ?? 1, usual] = found;
  const libraries = env.JUMPCUT_MPI_LIBRARY ? [env.JUMPCUT_MPI_LIBRARY] : usual;
  return { launcher, size: Number(size), localSize: Number(localSize), libraries };
}
