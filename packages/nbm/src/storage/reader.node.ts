import { InputError } from "@jumpcut/geometry";
import { type Family, familyOf } from "../family/member.ts";
import type { Assignment } from "../family/ranges.ts";
import { pose } from "../problem/pose.ts";
import { prepare } from "../problem/prepare.ts";
import type { SolveResult } from "../result.ts";
import { voxelResult } from "../studies/images/field.ts";
import type { Checkpoint } from "../training/checkpoint.ts";
import { damaged, digest, isFormat, refuseNewer, unpack } from "./archive.node.ts";
import { problemOf, type RunDescription } from "./description.ts";
import { node } from "./files.node.ts";
import { homeOf, RUN_FILES, runFile } from "./folder.node.ts";
import { restoreSolution, type StoredSolution } from "./solution.ts";
import { restorePotential } from "./solvation.ts";

/** The contents of run.json, but for its checksum. */
export interface Manifest extends Omit<RunDescription, "geometry"> {
  readonly kind: "jumpcutRun";
  readonly format: number;
  /** The other files repeat it, so that one from another run is noticed. */
  readonly id: string;
  /** The digest of the geometry, where there is one. */
  readonly geometry?: string;
}

function readIfThere(file: string): Buffer | undefined {
  try {
    return node("fs").readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw new InputError(`the file cannot be read (${message})`, { file });
  }
}

/** Reads and checks run.json. */
export function readManifest(folder: string): Manifest {
  const file = runFile(homeOf(folder), "manifest");
  const bytes = readIfThere(file);
  if (!bytes) {
    const cause = node("fs").existsSync(folder)
      ? `it has no ${RUN_FILES.manifest}`
      : "it does not exist";
    throw new InputError(`${folder} is not a run folder: ${cause}`);
  }
  let contents: Manifest & { checksum: string };
  try {
    contents = { ...JSON.parse(new TextDecoder().decode(bytes)) };
  } catch {
    throw damaged(file, "it is not JSON");
  }
  const { checksum, ...manifest } = contents;
  refuseNewer(manifest.format, file);
  if (!isFormat(manifest.format) || checksum !== digest(manifest)) {
    throw damaged(file, "it has changed since it was written");
  }
  return manifest.format === 1 ? fromFormat1(manifest) : manifest;
}

/**
 * In format 1 the default was the networks alone, and the grid method always solved the nodal rows,
 * which now takes `bias` to ask for. A molecule was known only by its outline.
 */
function fromFormat1(manifest: Manifest): Manifest {
  const { method, bias } = { ...manifest.problem.solver, ...manifest.options };
  const implied: Manifest["options"] = {
    ...(!method && { method: "neural" }),
    ...(method === "grid" && !bias && { bias: "slow" }),
  };
  const study = manifest.problem.interface === "atoms" && manifest.geometry ? "solvate" : undefined;
  return { ...manifest, study, options: { ...manifest.options, ...implied } };
}

/** The manifest of a run that `solve` may go on with. */
export function resumableRun(folder: string): Manifest {
  const manifest = readManifest(folder);
  const { study } = manifest;
  if (!study) return manifest;
  throw new InputError(
    `${folder} was written by ${study}, and cannot be resumed: run ${study} again`,
  );
}

/** What each of the binary files holds. */
export interface Parts {
  geometry: RunDescription["geometry"];
  checkpoint: Checkpoint;
  solution: StoredSolution;
}

/** Reads and checks one of the binary files, if it is there. */
export function readPart<Part extends keyof Parts>(
  folder: string,
  manifest: Manifest,
  part: Part,
): Parts[Part] | undefined {
  const file = runFile(homeOf(folder), part);
  const bytes = readIfThere(file);
  if (!bytes) return undefined;
  const contents = unpack(bytes, file) as Partial<Parts> & { run: string };
  if (contents.run !== manifest.id) throw damaged(file, "it belongs to another run");
  if (!contents[part]) throw damaged(file, `it holds no ${part}`);
  return contents[part] as Parts[Part];
}

/** What the run in a folder solves, whether or not it has finished. */
export function describeRun(folder: string, manifest = readManifest(folder)): RunDescription {
  const { title, problem, options, set, over, study, shapeFile } = manifest;
  if (!manifest.geometry) return { title, problem, options, set, over, study };
  const geometry = readPart(folder, manifest, "geometry");
  if (!geometry) throw damaged(runFile(folder, "geometry"), "it is missing");
  return { title, problem, options, set, over, study, shapeFile, geometry };
}

/** Opens a finished run, or with `set` one member of a family. */
export function openRun(folder: string, set?: Assignment): SolveResult {
  const manifest = readManifest(folder);
  const stored = readPart(folder, manifest, "solution");
  if (!stored) {
    const cause = `the run in ${folder} has not finished: it has no ${RUN_FILES.solution}`;
    const advice = manifest.study
      ? `Run ${manifest.study} again, with --force.`
      : `Finish it with: jumpcut solve ${folder} --resume`;
    throw new InputError(`${cause}. ${advice}`);
  }
  const description = describeRun(folder, manifest);
  const { representation: form, summary, history, warnings } = stored;
  if ("family" in form) {
    const record = { summary, history, warnings };
    return familyOf(problemOf(description), form.family, record).member(set ?? {});
  }
  if (set) {
    const cause = `${folder} holds one solution, so no parameter can be set`;
    throw new InputError(`${cause}. Solve again with --set, or with --over for a whole range.`);
  }
  if ("voxels" in form) return voxelResult(form.voxels, { summary, history, warnings });
  const { geometry } = description;
  if (geometry && "molecule" in geometry) return restorePotential(geometry.molecule, stored);
  const read = stored.errorMap ? prepare : pose;
  return restoreSolution(read(problemOf(description)), stored);
}

/**
 * Opens the solution in a run folder that the `jumpcut` command wrote. It needs Node. A missing,
 * unfinished or damaged run rejects with an `InputError`. `set` chooses a member of a family.
 */
export function loadSolution(folder: string, options: { set: Assignment }): Promise<Family>;
export function loadSolution(folder: string, options?: { set?: Assignment }): Promise<SolveResult>;
export async function loadSolution(
  folder: string,
  { set }: { set?: Assignment } = {},
): Promise<SolveResult> {
  return openRun(folder, set);
}
