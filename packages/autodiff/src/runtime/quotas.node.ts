/** What a container or a batch system allows this process. Either may be infinite. */
export interface Quotas {
  readonly cores: number;
  readonly bytes: number;
}

/** A file's text, or nothing if there is none. */
type Reader = (path: string) => string;

const ROOT = "/sys/fs/cgroup";

/** The tightest limits of the process's control groups and of all above them, in either version of Linux's. */
export function quotasOf(read: Reader): Quotas {
  let [cores, bytes] = [Infinity, Infinity];
  // No limit is written as "max", as −1, or as a huge number.
  const lower = (limit: number, found: number): number =>
    found > 0 ? Math.min(limit, found) : limit;
  for (const line of read("/proc/self/cgroup").split("\n")) {
    const [, controllers, path] = /^\d+:([^:]*):(.*)$/.exec(line) ?? [];
    if (path === undefined) continue;
    // The second version has one tree. The first links each controller's name to its tree, whose
    // own name may list them in another order.
    const tree = controllers.split(",").find((name) => ["", "cpu", "memory"].includes(name));
    if (tree === undefined) continue;
    const steps = path.split("/").filter(Boolean);
    // A container may see its own group at the root, under whatever path the host gives it.
    for (let depth = 0; depth <= steps.length; depth++) {
      const folder = [ROOT, tree, ...steps.slice(0, depth)].filter(Boolean).join("/");
      const own = (name: string): string => read(`${folder}/${name}`).trim();
      const [quota, period] = tree
        ? [own("cpu.cfs_quota_us"), own("cpu.cfs_period_us")]
        : own("cpu.max").split(" ");
      cores = lower(cores, Math.ceil(Number(quota) / Number(period)));
      bytes = lower(bytes, Number(own(tree ? "memory.limit_in_bytes" : "memory.max")));
    }
  }
  return { cores, bytes };
}

function readIfThere(path: string): string {
  try {
    return process.getBuiltinModule("node:fs").readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

let known: Quotas | undefined;

export function quotas(): Quotas {
  known ??= quotasOf(readIfThere);
  return known;
}

let cap: number | undefined;

/** The cap that `ulimit -v` puts on the address space, in bytes. */
export function addressCap(): number {
  cap ??= Number(
    /^Max address space\s+(\d+)/m.exec(readIfThere("/proc/self/limits"))?.[1] ?? Infinity,
  );
  return cap;
}
