/**
 * Compiles the browser's side of a page from the sources. The published package has neither the
 * sources nor esbuild: there, `inlinePages` has replaced this module with its results.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Metafile } from "esbuild";

const PAGES = ["report", "convergence"] as const;
export type PageName = (typeof PAGES)[number];

export interface PageBundle {
  script: string;
  style: string;
}

const folder = fileURLToPath(new URL("page", import.meta.url));

/** The licences of the libraries in a bundle, which have to travel with it. */
function licences({ outputs }: Metafile): string {
  const libraries = Object.values(outputs)
    .flatMap((output) => Object.entries(output.inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  const texts = [...new Set(libraries)].flatMap((library) =>
    readdirSync(join(folder, library))
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => readFileSync(join(folder, library, file), "utf8"))
      .map((text) => `${library.split("node_modules/").at(-1)}\n${text.replaceAll("\r", "")}`),
  );
  return `/*\n${texts.join("\n").replaceAll("*/", "* /")}*/`;
}

export async function bundlePage(name: PageName): Promise<PageBundle> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: folder,
    entryPoints: [`${name}.ts`, "style.css"],
    outdir: ".",
    write: false,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    legalComments: "none",
    metafile: true,
  });
  const [script, style] = outputFiles.map((file) => file.text);
  return { script: script + licences(metafile), style };
}

/** A tsdown plugin that replaces this module with the pages that it compiles. */
export function inlinePages(): { name: string; load(id: string): Promise<string | undefined> } {
  return {
    name: "inline-pages",
    async load(id) {
      if (!/[\\/]report[\\/]bundle\.ts$/.test(id)) return undefined;
      const pages = await Promise.all(PAGES.map(async (name) => [name, await bundlePage(name)]));
      return `const pages = ${JSON.stringify(Object.fromEntries(pages))};
        export const bundlePage = async (name) => pages[name];`;
    },
  };
}
