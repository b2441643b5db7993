import { atPlace, InputError } from "./error.ts";

export const MAX_FILE_MEGABYTES = 256;
/** Of a gzip stream. They hold any usual header, and unpack to at most 4 MB. */
const START_BYTES = 4096;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "you may not read this file",
  Z_BUF_ERROR: "the file is truncated: its gzip stream ends early",
  Z_DATA_ERROR: "the file's gzip stream is damaged",
};

function runtime(): NodeJS.Process {
  if (typeof globalThis.process?.getBuiltinModule === "function") return globalThis.process;
  throw new InputError(
    "files can be read by name only in Node; here, pass their bytes to a parser",
  );
}

/**
 * A file's bytes, unpacked if gzipped. `npm:package/path` names a file in an installed package.
 * `mayUnpack` is asked first, and can look at how the unpacked bytes start.
 */
export function readBytes(
  file: string,
  megabytes = MAX_FILE_MEGABYTES,
  mayUnpack: (start: () => Uint8Array) => boolean = () => true,
): Uint8Array {
  return atPlace({ file }, () => {
    const fs = runtime().getBuiltinModule("node:fs");
    const path = file.startsWith("npm:") ? findInPackages(file.slice("npm:".length)) : file;
    const limit = megabytes * 2 ** 20;
    const tooLarge = `the file is larger than the limit of ${megabytes} MB`;
    try {
      const stats = fs.statSync(path);
      if (!stats.isFile()) throw new InputError("this is not a regular file");
      if (stats.size > limit) throw new InputError(tooLarge);
      const bytes = fs.readFileSync(path);
      if (bytes.length === 0) throw new InputError("the file is empty");
      if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
      const { gunzipSync, constants } = runtime().getBuiltinModule("node:zlib");
      const start = (): Uint8Array =>
        gunzipSync(bytes.subarray(0, START_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
      return mayUnpack(start) ? gunzipSync(bytes, { maxOutputLength: limit }) : bytes;
    } catch (error) {
      const { code = "", message } = error as NodeJS.ErrnoException;
      const cause = code === "ERR_BUFFER_TOO_LARGE" ? `unpacked, ${tooLarge}` : CAUSES[code];
      throw new InputError(cause ?? message);
    }
  });
}

/** The paths of what a folder holds, but for hidden files; or undefined, if it is no folder. */
export function filesIn(path: string): string[] | undefined {
  const fs = runtime().getBuiltinModule("node:fs");
  const { join } = runtime().getBuiltinModule("node:path");
  try {
    return fs.readdirSync(path).flatMap((name) => (name.startsWith(".") ? [] : join(path, name)));
  } catch {
    // Reading it as a file says what is wrong.
    return undefined;
  }
}

/** Looks beside the user's work, beside this library, and in the workspace of a built checkout. */
function findInPackages(request: string): string {
  const { existsSync } = runtime().getBuiltinModule("node:fs");
  const { dirname, join } = runtime().getBuiltinModule("node:path");
  const here = dirname(
    runtime()
      .getBuiltinModule("node:url")
      .fileURLToPath(import.meta.url),
  );
  const name = /^(@[^/]*\/)?[^/]*/.exec(request)?.[0] ?? request;
  for (const start of [runtime().cwd(), here, join(here, "..", "packages", "geometry")]) {
    for (let folder = start; ; folder = dirname(folder)) {
      const modules = join(folder, "node_modules");
      if (existsSync(join(modules, name))) return join(modules, request);
      if (folder === dirname(folder)) break;
    }
  }
  throw new InputError(
    `the package ${name} is not installed. Add it with: npm install --ignore-scripts ${name}`,
  );
}
