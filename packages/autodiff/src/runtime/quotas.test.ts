import { expect, test } from "vitest";
import { quotasOf } from "./quotas.node.ts";

test.each<[string, string, Record<string, string>, number, number]>([
  ["a container", "0::/", { "cpu.max": "150000 100000\n", "memory.max": "1000\n" }, 2, 1000],
  [
    "a job within a slice",
    "0::/slice/job",
    {
      ...{ "slice/cpu.max": "400000 100000", "slice/memory.max": "max" },
      ...{ "slice/job/cpu.max": "max 100000", "slice/job/memory.max": "500" },
    },
    4,
    500,
  ],
  [
    "a container of the first version",
    "5:memory:/docker/a\n3:cpu,cpuacct:/docker/a\n1:name=systemd:/",
    {
      "cpu/cpu.cfs_quota_us": "50000",
      "cpu/cpu.cfs_period_us": "100000",
      "memory/memory.limit_in_bytes": "700",
    },
    1,
    700,
  ],
  [
    "nested groups of the first version, whose controllers are listed in another order",
    "4:memory:/slurm/job/step\n3:cpuacct,cpu:/slurm/job\n2:cpuset:/other\n0::/",
    {
      ...{ "cpu/slurm/cpu.cfs_quota_us": "300000", "cpu/slurm/cpu.cfs_period_us": "100000" },
      "memory/slurm/job/memory.limit_in_bytes": "900",
      "memory/slurm/job/step/memory.limit_in_bytes": "9223372036854771712",
    },
    3,
    900,
  ],
  [
    "no quota",
    "1:cpu:/",
    { "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000" },
    Infinity,
    Infinity,
  ],
  ["another system", "", {}, Infinity, Infinity],
])("the limits of %s", (_, groups, files, cores, bytes) => {
  const read = (path: string): string =>
    path === "/proc/self/cgroup" ? groups : (files[path.replace("/sys/fs/cgroup/", "")] ?? "");
  expect(quotasOf(read)).toEqual({ cores, bytes });
});
