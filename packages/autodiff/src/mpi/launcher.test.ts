import { describe, expect, it } from "vitest";
import { joinMpi } from "../index.ts";
import { detectLaunch } from "./launcher.ts";

describe("launchers", () => {
  it("leave a process alone unless it is one of several ranks", async () => {
    expect(await joinMpi()).toBeUndefined();
    expect(detectLaunch({ OMPI_COMM_WORLD_SIZE: "1" })).toBeUndefined();
    // An interactive Slurm shell has tasks, but no MPI to join.
    expect(detectLaunch({ SLURM_STEP_NUM_TASKS: "4" })).toBeUndefined();
    // Nor has a batch script that does not call srun.
    const script = { SLURM_NTASKS: "7", SLURM_TASKS_PER_NODE: "2(x3),1", SLURM_GTIDS: "0" };
    expect(detectLaunch(script)).toBeUndefined();
  });

  it("include Slurm's, with either interface", () => {
    const libraryOf = (env: Record<string, string>): unknown => detectLaunch(env)?.libraries[0];
    expect(libraryOf({ PMIX_RANK: "0", SLURM_STEP_NUM_TASKS: "4" })).toBe("libmpi.so.40");
    expect(libraryOf({ PMI_SIZE: "4", SLURM_STEP_NUM_TASKS: "4" })).toBe("libmpich.so.12");
    expect(libraryOf({ PMI_SIZE: "4", JUMPCUT_MPI_LIBRARY: "/opt/mpi.so" })).toBe("/opt/mpi.so");
  });

  it("tell how many ranks share this machine under Slurm", () => {
    for (const env of [{ PMIX_RANK: "4", SLURM_STEP_NUM_TASKS: "8" }, { PMI_SIZE: "8" }])
      expect(detectLaunch({ ...env, SLURM_GTIDS: "4,5,6" })?.localSize).toBe(3);
  });
});
