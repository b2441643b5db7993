import type { Solution } from "@jumpcut/nbm";
import { detailsOf, type Lattice, latticeOf, openRun, refuseRunFile } from "@jumpcut/nbm/internal";
import type { Command } from "commander";
import { exportFields } from "../export/export.ts";
import { fieldsOf } from "../fields.ts";
import { jsonFlag, toInteger } from "../flags.ts";
import { Interrupts } from "../interrupt.ts";
import { printResult } from "../output.ts";

interface Flags {
  to: string;
  resolution?: number;
  json?: boolean;
}

const DEFAULT_RESOLUTION = 64;
const MAX_RESOLUTION = 1025;

/** Adds `jumpcut export`. */
export function addExport(program: Command): void {
  program
    .command("export")
    .description("write a run's solution on a lattice, for ParaView, PyMOL or a spreadsheet")
    .argument("<run>", "a run folder")
    .requiredOption("--to <file>", "the file to write: .vti, .dx or .csv")
    .option(
      "--resolution <nodes>",
      `nodes along the longest side (default: a grid run's own, or ${DEFAULT_RESOLUTION})`,
      toInteger(3, MAX_RESOLUTION),
    )
    .addOption(jsonFlag())
    .action(exportRun);
}

function latticeFor(solution: Solution, resolution?: number): Lattice {
  const { representation } = detailsOf(solution);
  if (resolution === undefined && "grid" in representation) return representation.grid;
  return latticeOf(solution.box, resolution ?? DEFAULT_RESOLUTION);
}

async function exportRun(folder: string, flags: Flags): Promise<void> {
  refuseRunFile(flags.to);
  const solution = openRun(folder);
  const fields = fieldsOf(solution);
  const lattice = latticeFor(solution, flags.resolution);
  const interrupts = new Interrupts(`Stopped: ${flags.to} was not written.`);
  interrupts.listen(true);
  try {
    await exportFields(flags.to, fields, lattice, interrupts.signal);
  } finally {
    interrupts.listen(false);
  }
  const result = { file: flags.to, shape: lattice.shape, errorKind: fields.error.kind };
  printResult(flags, result, `Wrote ${lattice.shape.join(" × ")} nodes to ${flags.to}`);
}
