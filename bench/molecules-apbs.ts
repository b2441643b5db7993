// Runs Debian's APBS on the surface that jumpcut uses: the union of the atoms' spheres.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { boxSize } from "@jumpcut/geometry/internal";
import { type SolvationModel, solvationBox } from "@jumpcut/nbm/internal";

/** The solvation energy in kJ/mol: a solve in the solvent, less one in the molecule's dielectric. */
export function apbsEnergy(file: string, model: SolvationModel): number {
  const { spacing, insideDielectric, outsideDielectric, temperature } = model;
  // APBS's multigrid takes a multiple of 16 cells, and no fewer than 32.
  const nodes = boxSize(solvationBox(model)).map(
    (side) => 1 + 16 * Math.max(2, Math.ceil(side / spacing / 16 - 1e-9)),
  );
  const solve = (name: string, solvent: number): string => `elec name ${name}
    mg-manual dime ${nodes.join(" ")} grid ${spacing} ${spacing} ${spacing} gcent mol 1
    mol 1 lpbe bcfl mdh pdie ${insideDielectric} sdie ${solvent} temp ${temperature}
    chgm spl0 srfm mol srad 0 swin 0.3 sdens 10 calcenergy total calcforce no
  end`;
  const script = [
    `read mol pqr ${file} end`,
    solve("wet", outsideDielectric),
    solve("dry", insideDielectric),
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
