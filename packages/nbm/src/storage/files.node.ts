import { InputError } from "@jumpcut/geometry/internal";

/** What a file is written from: all at once, or piece by piece. */
export type Contents =
  | string
  | Uint8Array
  | Iterable<string | Uint8Array>
  | AsyncIterable<string | Uint8Array>;

interface NodeModules {
  fs: typeof import("node:fs");
  path: typeof import("node:path");
  crypto: typeof import("node:crypto");
}

/** One of Node's modules, fetched so that bundlers for the browser never see it. */
export function node<Name extends keyof NodeModules>(name: Name): NodeModules[Name] {
  const found = globalThis.process?.getBuiltinModule?.(`node:${name}`);
  if (!found) throw new Error("run folders need Node 20.20 or later: a browser has no files");
  return found as NodeModules[Name];
}

/** Faults of the machine. Those of the path are the user's input, and listed next. */
const machineFaults: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than this disk or account allows",
};

const pathFaults: Record<string, string> = {
  ENOENT: "its folder does not exist",
  ENOTDIR: "a part of its path is a file, not a folder",
  EEXIST: "a file of that name is in the way",
  EISDIR: "it is a folder",
  EACCES: "you may not write there",
  EPERM: "you may not write there",
  EROFS: "the disk is read-only",
  ENAMETOOLONG: "the name is too long",
};

/** Puts a failure to write into plain words. Any other error is returned as it is. */
export function explainWriteFailure(error: unknown, path: string): unknown {
  const code = (error as NodeJS.ErrnoException | undefined)?.code ?? "";
  if (code in pathFaults) return new InputError(`cannot write ${path}: ${pathFaults[code]}`);
  if (!(code in machineFaults)) return error;
  const message = `cannot write ${path}: ${machineFaults[code]}. What was saved before is intact.`;
  return new Error(message, { cause: error });
}

/** Makes a folder, and those above it, unless it is there. */
export function makeFolder(folder: string): void {
  const [fs, parent] = [node("fs"), node("path").dirname(folder)];
  const exists = (): boolean => fs.existsSync(`${folder}/.`);
  if (exists()) return;
  // Node's own recursion never ends where a parent exists but answers that it does not.
  if (parent !== folder) makeFolder(parent);
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    // Another run may have made it just now.
    if (!exists()) throw explainWriteFailure(error, folder);
  }
}

/** Writes a file so that it holds either all of the old contents or all of the new, always. */
export async function writeAtomically(path: string, contents: Contents): Promise<void> {
  const fs = node("fs").promises;
  try {
    // A rename would put a plain file in the place of a pipe, a device or a link.
    const found = await fs.stat(path).catch(() => undefined);
    if (found && !found.isFile()) await fs.writeFile(path, contents);
    else await replaceFile(found ? await fs.realpath(path) : path, contents);
  } catch (error) {
    throw explainWriteFailure(error, path);
  }
}

async function replaceFile(path: string, contents: Contents): Promise<void> {
  const fs = node("fs").promises;
  const partial = `${path}.${process.pid}.partial`;
  try {
    const file = await fs.open(partial, "w");
    try {
      await fs.writeFile(file, contents);
      // Without this, a power cut could leave the new name on a file with no data yet.
      await file.sync();
    } finally {
      await file.close();
    }
    await patiently(path, () => fs.rename(partial, path));
  } catch (error) {
    await fs.rm(partial, { force: true }).catch(() => {});
    throw error;
  }
}

/** Removes a file if it is there, or with `recursive` a folder and all that it holds. */
export async function remove(path: string, { recursive = false } = {}): Promise<void> {
  try {
    await patiently(path, () => node("fs").promises.rm(path, { force: true, recursive }));
  } catch (error) {
    throw explainWriteFailure(error, path);
  }
}

/** In milliseconds. They come to about ten seconds. */
const PAUSES = [10, 20, 50, 100, 200, 400, 800, 1000, 1500, 2000, 2000, 2000];

/** On Windows, a scanner or a viewer that holds a file makes replacing it fail for a moment. */
async function patiently(path: string, change: () => Promise<void>): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await change();
    } catch (error) {
      const { code = "" } = error as NodeJS.ErrnoException;
      if (!["EPERM", "EACCES", "EBUSY"].includes(code)) throw error;
      if (attempt === PAUSES.length) {
        const cause = "another program holds it open, or you may not replace it";
        throw new InputError(`cannot write ${path}: ${cause}`);
      }
      await new Promise((resolve) => setTimeout(resolve, PAUSES[attempt]));
    }
  }
}
