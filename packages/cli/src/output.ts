// All that the commands print passes through this file.

/** Writes text as it is. */
export function write(stream: "stdout" | "stderr", text: string): void {
  process[stream].write(text);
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

/** Lines up rows of text in columns. */
export function columns(rows: readonly (readonly string[])[]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  const line = (row: readonly string[]): string =>
    row.map((cell, column) => cell.padEnd(width(column))).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}
