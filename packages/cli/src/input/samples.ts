import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packageFile } from "../package-file.ts";

/** A problem file that ships with jumpcut. */
export interface Sample {
  name: string;
  /** The first line of its opening comment. */
  description: string;
  file: string;
}

/** Every sample, by name. */
export function listSamples(): Sample[] {
  const folder = packageFile("packages/cli/samples");
  return readdirSync(folder)
    .filter((entry) => entry.endsWith(".yaml"))
    .sort()
    .map((entry) => {
      const file = join(folder, entry);
      const description = readFileSync(file, "utf8").split(/\r?\n/)[0].replace(/^# /, "");
      return { name: basename(entry, ".yaml"), description, file };
    });
}

/** The sample of this name, if there is one. */
export function findSample(name: string): Sample | undefined {
  return listSamples().find((sample) => sample.name === name);
}
