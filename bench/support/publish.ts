import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { targetName } from "@jumpcut/autodiff";

const PAGES = new URL("../../docs/benchmarks/", import.meta.url);

/** A Markdown table. */
export function table(header: readonly string[], rows: readonly (string | number)[][]): string {
  const line = (cells: readonly (string | number)[]): string => `| ${cells.join(" | ")} |`;
  return [line(header), line(header.map(() => "---")), ...rows.map(line)].join("\n");
}

function machine(): string {
  const processor = `${cpus()[0].model.trim()}, ${availableParallelism()} cores`;
  return `_${processor}, target \`${targetName()}\`, Node ${process.versions.node}._`;
}

/**
 * Prints a result. With `--publish` on the command line, it also replaces what stands between
 * `<!-- name -->` and `<!-- /name -->` in docs/benchmarks, so no figure is copied by hand.
 */
export function publish(name: string, markdown: string): void {
  console.log(`${markdown}\n`);
  if (!process.argv.includes("--publish")) return;
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  for (const page of readdirSync(PAGES)) {
    const file = new URL(page, PAGES);
    const text = readFileSync(file, "utf8");
    const [start, end] = [text.indexOf(open), text.indexOf(close)];
    if (start < 0 || end < start) continue;
    const block = `${open}\n${markdown}\n\n${machine()}\n`;
    writeFileSync(file, `${text.slice(0, start)}${block}${text.slice(end)}`);
    return;
  }
  throw new Error(`no page of docs/benchmarks has a block ${open} … ${close}`);
}
