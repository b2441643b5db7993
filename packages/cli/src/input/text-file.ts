import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { decodeText, InputError } from "@jumpcut/geometry/internal";

const CHUNK = 1 << 20;

const causes: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "you may not read this file",
};

/** Reads a text file, a pipe, or standard input for "-", and refuses more than `megabytes`. */
export function readTextFile(file: string, megabytes: number): string {
  try {
    const descriptor = file === "-" ? 0 : openSync(file, "r");
    try {
      return decodeText(readAtMost(descriptor, megabytes));
    } finally {
      if (descriptor !== 0) closeSync(descriptor);
    }
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(causes[code] ?? message, { file: displayName(file) });
  }
}

/** A file's name for messages. */
export function displayName(file: string): string {
  return file === "-" ? "standard input" : file;
}

function readAtMost(descriptor: number, megabytes: number): Uint8Array {
  const chunks: Buffer[] = [];
  const stated = fstatSync(descriptor).size;
  // A pipe states no size, so the bytes are counted as well.
  for (let total = 0; Math.max(total, stated) <= megabytes * 2 ** 20; ) {
    const chunk = Buffer.allocUnsafe(CHUNK);
    const length = readWaiting(descriptor, chunk);
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(chunk.subarray(0, length)));
    total += length;
  }
  throw new Error(`the file is larger than the limit of ${megabytes} MB`);
}

/** A pipe may be non-blocking, and then fails where it should wait for its writer. */
function readWaiting(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}
