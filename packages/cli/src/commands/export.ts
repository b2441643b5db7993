import type { SolveResult } from "@jumpcut/nbm";
import {
  detailsOf,
  errorKindOf,
  type Lattice,
  readManifest,
  refuseRunFile,
} from "@jumpcut/nbm/internal";
import type { Command } from "commander";
import { exportFields } from "../export/export.ts";
import { exportLattice, regionNames } from "../export/nodes.ts";
import { openMember } from "../family.ts";
import { type Assignments, jsonFlag, memberFlag, toInteger } from "../flags.ts";
import { Interrupts } from "../interrupt.ts";
import { printResult } from "../output.ts";

interface Flags {
  to: string;
  set?: Assignments;
  resolution?: number;
  json?: boolean;
}

const DEFAULT_RESOLUTION = { 2: 256, 3: 64 };
const MAX_RESOLUTION = 1025;

/** Adds `jumpcut export`. */
export function addExport(program: Command): void {
  program
    .command("export")
    .description("write a run's solution on a uniform grid, for ParaView, PyMOL or a spreadsheet")
    .argument("<run>", "a run folder")
    .requiredOption("--to <file>", "the file to write: .vti, .dx or .csv")
    .option(
      "--resolution <nodes>",
      `nodes along the longest side (default: those of the run's uniform grid or image, or else ${DEFAULT_RESOLUTION[3]} in 3D and ${DEFAULT_RESOLUTION[2]} in 2D)`,
      toInteger(3, MAX_RESOLUTION),
    )
    .addOption(memberFlag())
    .addOption(jsonFlag())
    .action(exportRun);
}

/** The resolution that a run of the grid method was given, if any. */
function ownResolution(folder: string): number | undefined {
  const { problem, options } = readManifest(folder);
  const { resolution } = { ...problem.solver, ...options };
  return resolution && Math.min(resolution, MAX_RESOLUTION);
}

function latticeFor(solution: SolveResult, folder: string, asked?: number): Lattice {
  const { representation, view } = detailsOf(solution);
  if (asked === undefined && view.voxels) return view.voxels.centres;
  if (asked === undefined && "grid" in representation) return representation.grid;
  const own = "elements" in representation ? ownResolution(folder) : undefined;
  return exportLattice(view, asked ?? own ?? DEFAULT_RESOLUTION[view.dimension]);
}

async function exportRun(folder: string, flags: Flags): Promise<void> {
  refuseRunFile(flags.to);
  const solution = openMember(folder, flags.set);
  const { view } = detailsOf(solution);
  const lattice = latticeFor(solution, folder, flags.resolution);
  const interrupts = new Interrupts(`Stopped: ${flags.to} was not written.`);
  interrupts.listen(true);
  try {
    await exportFields(flags.to, view, lattice, interrupts.signal);
  } finally {
    interrupts.listen(false);
  }
  const shape = lattice.shape.slice(0, view.dimension);
  const result = {
    file: flags.to,
    shape,
    ...(!view.voxels && { errorKind: errorKindOf(view), regions: regionNames(view) }),
  };
  printResult(flags, result, `Wrote ${shape.join(" × ")} nodes to ${flags.to}`);
}
