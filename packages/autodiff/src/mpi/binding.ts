import { importNative } from "../core/optional.ts";
import type { Launch } from "./launcher.ts";

// The part of koffi that we use. Its own types would make it a required package.
interface Koffi {
  load(path: string, options: { global: boolean }): Library;
}

interface Library {
  func(declaration: string): (...args: unknown[]) => number;
  symbol(name: string, type: string): unknown;
}

/** The calls that we make, all on MPI_COMM_WORLD. */
export interface World {
  readonly rank: number;
  readonly size: number;
  allReduce(values: Float64Array): void;
  finalize(): void;
}

/** Loads the system's MPI, and initializes it. */
export async function openWorld(launch: Launch): Promise<World> {
  const { default: koffi } = await importNative<{ default: Koffi }>("koffi", "Running under MPI");
  // UCX would hook the allocator, which is unsafe beside Node's threads, and gains nothing on small sums.
  process.env.UCX_MEM_EVENTS ??= "no";
  const library = loadLibrary(koffi, launch);
  const { type, world, double, sum } = handlesOf(library);
  const bind = (name: string, parameters: string): ((...args: unknown[]) => void) => {
    const call = library.func(`int ${name}(${parameters})`);
    return (...args) => {
      const code = call(...args);
      if (code !== 0) throw new Error(`${name} failed with code ${code}`);
    };
  };
  const ask = (name: string): number => {
    const answer = new Int32Array(1);
    bind(name, `${type}, void *`)(world, answer);
    return answer[0];
  };
  // The process has other threads, but only this one calls MPI.
  const FUNNELED = 1;
  bind("MPI_Init_thread", "void *, void *, int, void *")(null, null, FUNNELED, new Int32Array(1));
  const reduce = bind("MPI_Allreduce", `void *, void *, int, ${type}, ${type}, ${type}`);
  return {
    rank: ask("MPI_Comm_rank"),
    size: ask("MPI_Comm_size"),
    allReduce: (values) => reduce(values.slice(), values, values.length, double, sum, world),
    finalize: bind("MPI_Finalize", ""),
  };
}

function loadLibrary(koffi: Koffi, { launcher, libraries }: Launch): Library {
  let cause: unknown;
  for (const name of libraries) {
    try {
      // Open MPI's plug-ins look for its symbols in the global namespace.
      return koffi.load(name, { global: true });
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(
    `The launcher is from ${launcher}, but its library (${libraries.join(" or ")}) did not load. ` +
      "Install that MPI, or set JUMPCUT_MPI_LIBRARY to the library's path.",
    { cause },
  );
}

/** The standard leaves handles open: Open MPI's are addresses, and MPICH's are fixed integers. */
function handlesOf(
  library: Library,
): { type: string } & Record<"world" | "double" | "sum", unknown> {
  try {
    const [world, double, sum] = ["comm_world", "double", "op_sum"].map((name) =>
      library.symbol(`ompi_mpi_${name}`, "char"),
    );
    return { type: "void *", world, double, sum };
  } catch {
    return { type: "int", world: 0x44000000, double: 0x4c00080b, sum: 0x58000003 };
  }
}
