// All that the commands print passes through this file.

import { once } from "node:events";

let silent = false;

/** Drops all output from now on, or stops doing so. */
export function silence(wanted: boolean): void {
  silent = wanted;
}

/** Writes text as it is. */
export function write(stream: "stdout" | "stderr", text: string): void {
  if (!silent) process[stream].write(text);
}

/** Writes a long result on standard output, no faster than its reader takes it. */
export async function writeAll(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    write("stdout", piece);
    if (process.stdout.writableNeedDrain) await once(process.stdout, "drain");
  }
}

/** Prints a line of progress or advice, on standard error. */
export function say(line: string): void {
  write("stderr", `${line}\n`);
}

/** Prints a warning, on standard error. */
export function warn(line: string): void {
  say(`warning: ${line}`);
}

/** Prints a command's result on standard output: one object with `--json`, or else the text. */
export function printResult(flags: { json?: boolean }, value: object, text: string): void {
  write("stdout", `${flags.json ? JSON.stringify(value, null, 2) : text}\n`);
}

/** The entries that have a text, as rows. */
export function rowsOf(
  entries: Record<string, string | undefined>,
): [label: string, text: string][] {
  return Object.entries(entries).flatMap(([label, text]) => (text ? [[label, text]] : []));
}

/** Lines up rows of text in columns. */
export function columns(rows: readonly (readonly string[])[]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  const line = (row: readonly string[]): string =>
    row.map((cell, column) => cell.padEnd(width(column))).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}

/** A path as it must be typed in a command that we suggest. */
export function shellWord(word: string): string {
  return /^[\w./:=,+@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A number to so many significant digits. */
export function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** A count with its noun, as 1 step or 12,000 steps. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A number to three digits, as 1.23e-4. */
export function scientific(value: number): string {
  return value.toExponential(2);
}

/** A length of time, as 4.2 s, 3 min 20 s or 2 h 5 min. */
export function duration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  if (hours > 0) return `${hours} h ${minutes} min`;
  return minutes > 0 ? `${minutes} min ${whole % 60} s` : `${whole} s`;
}

/** The first components of one of a flat list of triples, as cells that read back exactly. */
export function csvVector(list: Float64Array, index: number, dimension: 2 | 3): string {
  const plane = `${list[3 * index]},${list[3 * index + 1]}`;
  return dimension === 2 ? plane : `${plane},${list[3 * index + 2]}`;
}
