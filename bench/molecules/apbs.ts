// Runs Debian's APBS on the same model of a molecule as jumpcut's.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { boxSize } from "@jumpcut/geometry/internal";
import { boxAround, type SolvationModel } from "@jumpcut/nbm/internal";

/** The solvation energy in kJ/mol: a solve in the solvent, less one in the molecule's dielectric. */
export function apbsEnergy(file: string, model: SolvationModel, spacing: number): number {
  const { atoms, margin, insideDielectric, outsideDielectric, temperature } = model;
  const { probe = 0, salt, ionRadius = 0, nonlinear } = model;
  // APBS's multigrid takes a multiple of 16 cells, and no fewer than 32.
  const nodes = boxSize(boxAround(atoms, margin, spacing)).map(
    (side) => 1 + 16 * Math.max(2, Math.ceil(side / spacing / 16 - 1e-9)),
  );
  const ions = [1, -1].map((charge) => `ion charge ${charge} conc ${salt} radius ${ionRadius}`);
  const wet = `${nonlinear ? "npbe" : "lpbe"} sdie ${outsideDielectric} ${salt ? ions.join(" ") : ""}`;
  const solve = (name: string, solvent: string): string => `elec name ${name}
    mg-manual dime ${nodes.join(" ")} grid ${spacing} ${spacing} ${spacing} gcent mol 1
    mol 1 ${solvent} bcfl mdh pdie ${insideDielectric} temp ${temperature}
    chgm spl0 srfm mol srad ${probe} swin 0.3 sdens 10 calcenergy total calcforce no
  end`;
  const script = [
    `read mol pqr ${file} end`,
    solve("wet", wet),
    solve("dry", `lpbe sdie ${insideDielectric}`),
    "print elecEnergy wet - dry end",
    "quit",
  ];
  const cwd = mkdtempSync(join(tmpdir(), "jumpcut-"));
  try {
    writeFileSync(join(cwd, "apbs.in"), script.join("\n"));
    const env = { ...process.env, OMP_NUM_THREADS: "1" };
    const output = execFileSync("apbs", ["apbs.in"], { cwd, env, encoding: "utf8", stdio: "pipe" });
    const energy = /Global net ELEC energy = (\S+)/.exec(output);
    if (!energy) throw new Error(`APBS gave no energy:\n${output}`);
    return Number(energy[1]);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
