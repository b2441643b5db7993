import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The path of a file that ships with jumpcut, whether this runs from source or from the bundle. */
export function packageFile(path: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, "packages/cli/samples"))) {
    if (folder === dirname(folder)) throw new Error("jumpcut's files are incomplete: reinstall it");
    folder = dirname(folder);
  }
  return join(folder, path);
}
