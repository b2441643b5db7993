import { existsSync, statSync } from "node:fs";
import { dirname, parse, resolve } from "node:path";
import { InputError, shapeKindOf, suggest } from "@jumpcut/geometry/internal";
import type { Problem } from "@jumpcut/nbm";
import { isRun, optionsSchema, problemSchema, type SolverOptions } from "@jumpcut/nbm/internal";
import { withPointFiles } from "./point-files.ts";
import { findSample, listSamples } from "./samples.ts";
import { displayName, readTextFile } from "./text-file.ts";
import { isRecord, parseYaml } from "./yaml.ts";

const MAX_MEGABYTES = 1;

/** A problem file, read but not yet checked: `prepare` and `solve` do that. */
export interface ProblemFile {
  /** The file's name without folder or extension. */
  name: string;
  /** Everything but `solver:`, with the paths of meshes made absolute. */
  problem: Problem;
  /** The `solver:` section, with the files of points that it names read in. */
  solver: SolverOptions;
  /** Runs `work`, and adds this file's name and the key's line to an error about its contents. */
  locating<Result>(work: () => Result | Promise<Result>): Promise<Result>;
}

/** Reads a sample by its name, or a YAML or JSON file by its path. */
export function loadProblem(source: string): ProblemFile {
  const path = findProblem(source);
  const file = displayName(path);
  const { value, lineOf } = parseYaml(readTextFile(path, MAX_MEGABYTES), file);
  if (!isRecord(value)) {
    const fault = value === null ? "the file is empty" : "this is not a problem file";
    const advice = 'It needs keys such as "domain:"; "jumpcut init" writes an example.';
    throw new InputError(`${fault}. ${advice}`, { file });
  }
  const { $schema: _, solver, ...problem } = value;
  if (solver !== undefined && solver !== null && !isRecord(solver)) {
    const message = 'solver must hold options, such as "method: grid"';
    throw new InputError(message, { file, line: lineOf("solver") });
  }
  const stray = Object.keys(problem).find(
    (key) => key in optionsSchema.shape && !(key in problemSchema.shape),
  );
  if (stray)
    throw new InputError(`${stray} belongs under "solver:"`, { file, line: lineOf(stray) });
  const folder = dirname(resolve(path));
  anchorPaths([problem.interface, problem.regions], folder);
  return {
    name: path === "-" ? "problem" : parse(path).name,
    problem: problem as Problem,
    solver: withPointFiles(solver ?? {}, folder),
    async locating(work) {
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof InputError) || error.file || !error.key) throw error;
        const { message, key } = error;
        // An option that came from a flag is no fault of the file.
        if (key.startsWith("solver.") && !(key.split(".")[1] in Object(solver))) throw error;
        const named = message.includes(key.replace(/^solver\./, ""))
          ? message
          : `${key}: ${message}`;
        throw new InputError(named, { key, file, line: lineOf(key) });
      }
    },
  };
}

/** A file of the user's goes before a sample of the same name. */
function findProblem(source: string): string {
  refuseOtherKinds(source);
  const exists = existsSync(source);
  if (source === "-" || (exists && !statSync(source).isDirectory())) return source;
  const sample = findSample(source);
  if (sample) return sample.file;
  if (isRun(source))
    throw new InputError(`${source} is a run folder: solve takes one with --resume`);
  if (exists) return source;
  const names = listSamples().map(({ name }) => name);
  const guess = suggest(source, names);
  const advice = guess ? `Did you mean "${guess}"?` : `The samples are ${names.join(", ")}.`;
  throw new InputError(`there is no file or sample "${source}". ${advice}`);
}

function refuseOtherKinds(source: string): void {
  const kind = shapeKindOf(source);
  if (kind) {
    const advice = `Name it in a problem file, as a region's shape or as "interface: { ${kind}: ${source} }".`;
    throw new InputError(`${source} is a shape, not a problem. ${advice}`);
  }
  if (/\.pqr(\.gz)?$/i.test(source)) {
    throw new InputError(`${source} is a molecule, not a problem. Give it to "jumpcut solvate".`);
  }
  if (/\.(tiff?|npy|nrrd|nii|raw)(\.gz)?$/i.test(source)) {
    throw new InputError(`${source} is an image, not a problem. Give it to "jumpcut effective".`);
  }
  if (/\.(step|stp|iges|igs|glb|gltf)$/i.test(source)) {
    throw new InputError(
      `${source} is in a format that is not read. Save it as STL, OBJ, PLY, OFF or 3MF.`,
    );
  }
}

/** Makes the path of every `mesh`, `sdf` and `image` absolute, however deep in a shape it stands. */
function anchorPaths(shapes: unknown, folder: string): void {
  // A set visits what is added to it on the way, and only once what aliases repeat.
  const parts = new Set([shapes]);
  for (const part of parts) {
    if (typeof part === "object" && part) for (const inner of Object.values(part)) parts.add(inner);
    if (!isRecord(part)) continue;
    for (const key of ["mesh", "sdf", "image"]) {
      const path = part[key];
      if (typeof path === "string" && !path.startsWith("npm:")) part[key] = resolve(folder, path);
    }
  }
}
