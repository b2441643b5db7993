import { readFileSync, writeFileSync } from "node:fs";

/** A Markdown table. */
export function table(header: readonly string[], rows: readonly (string | number)[][]): string {
  const line = (cells: readonly (string | number)[]): string => `| ${cells.join(" | ")} |`;
  return [line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n");
}

/**
 * Prints a result. With `--publish` on the command line, it also replaces what stands between
 * `<!-- name -->` and `<!-- /name -->` in a page of docs/, so no figure is copied by hand.
 */
export function publish(page: string, name: string, markdown: string): void {
  console.log(`${markdown}\n`);
  if (!process.argv.includes("--publish")) return;
  const file = new URL(`../../docs/${page}`, import.meta.url);
  const text = readFileSync(file, "utf8");
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [start, end] = [text.indexOf(open), text.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`docs/${page} has no block ${open} … ${close}`);
  writeFileSync(file, `${text.slice(0, start)}${open}\n${markdown}\n${text.slice(end)}`);
}
