import { spawnSync } from "node:child_process";

export interface Launcher {
  readonly name: string;
  readonly command: string;
  /** Keeps all traffic on this machine. */
  readonly flags: readonly string[];
  readonly library: string;
}

export const LAUNCHERS: readonly Launcher[] = [
  {
    name: "Open MPI",
    command: "mpirun.openmpi",
    flags: "--oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo".split(
      " ",
    ),
    library: "libmpi.so.40",
  },
  {
    name: "MPICH",
    command: "mpirun.mpich",
    flags: "-hosts 127.0.0.1 -iface lo".split(" "),
    library: "libmpich.so.12",
  },
];

export const MPI_ENV: NodeJS.ProcessEnv = {
  ...process.env,
  UCX_TLS: "self,sm",
  ...(process.getuid?.() === 0 && {
    OMPI_ALLOW_RUN_AS_ROOT: "1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  }),
};

export function isInstalled({ command }: Launcher): boolean {
  return spawnSync(command, ["--version"]).status === 0;
}
