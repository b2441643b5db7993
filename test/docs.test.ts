// Runs the fenced blocks of the manual, page by page, each page in a folder of its own.
//
//   ```sh, ```ts        run, and must succeed
//   ```ts continued     goes on from the page's previous ts block
//   ```yaml file=NAME   is saved for the blocks that follow, whatever its language
//   ```sh slow          runs only with DOCS=all
//   ```sh manual        never runs; nor does a block that calls npm, git or a benchmark

import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { buildPackage, ROOT, scratchFolder, succeed } from "./testing/command.ts";

interface Block {
  line: number;
  language: string;
  marks: string[];
  code: string;
}

const MANUAL = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join("docs", name));
const PAGES = ["README.md", "packages/autodiff/README.md", ...MANUAL];

const read = (page: string): string => readFileSync(join(ROOT, page), "utf8");

function blocksOf(page: string): Block[] {
  const text = read(page);
  return [...text.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(({ 1: info, 2: code, index }) => {
    const [language, ...marks] = info.trim().split(/\s+/);
    return { line: text.slice(0, index).split("\n").length, language, marks, code };
  });
}

function runs({ language, marks, code }: Block): boolean {
  if (marks.includes("manual") || (marks.includes("slow") && process.env.DOCS !== "all")) {
    return false;
  }
  if (language === "sh") return !/^(npm|git|npx tsx bench)\b/m.test(code);
  return language === "ts" || language === "js";
}

const isProgram = ({ language }: Block): boolean => language === "ts" || language === "js";

function save(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** A project in which both packages are installed. */
function install(project: string): void {
  const modules = join(project, "node_modules");
  save(join(project, "package.json"), '{ "type": "module" }');
  save(join(modules, "@jumpcut/autodiff/package.json"), '{ "type": "module", "main": "index.js" }');
  save(join(modules, "@jumpcut/autodiff/index.js"), 'export * from "jumpcut/autodiff";');
  mkdirSync(join(modules, ".bin"));
  symlinkSync(buildPackage(), join(modules, "jumpcut"));
  symlinkSync("../jumpcut/dist/cli.js", join(modules, ".bin/jumpcut"));
}

describe("the manual's code", () => {
  const project = scratchFolder();
  const PATH = `${join(project, "node_modules/.bin")}${delimiter}${process.env.PATH}`;
  beforeAll(() => install(project));
  afterAll(() => rmSync(project, { recursive: true }));

  const pages = PAGES.filter((page) => blocksOf(page).some(runs));
  it.each(pages)("runs in %s", { timeout: 3_600_000 }, (page) => {
    const cwd = join(project, page.replace(/\W/g, "-"));
    mkdirSync(cwd);
    let program = "";
    const blocks = blocksOf(page);
    for (const [index, block] of blocks.entries()) {
      const { language, marks, code, line } = block;
      const name = marks.find((mark) => mark.startsWith("file="))?.slice("file=".length);
      if (name) save(join(cwd, name), code);
      if (isProgram(block)) program = marks.includes("continued") ? program + code : code;
      if (name || !runs(block)) continue;
      if (isProgram(block)) {
        // A program that goes on runs this block too.
        const next = blocks.slice(index + 1).find((each) => isProgram(each) || runs(each));
        if (next?.marks.includes("continued") && runs(next)) continue;
        save(join(cwd, "example.js"), transformSync(program, { loader: "ts" }).code);
      }
      const script =
        language === "sh" ? code.replaceAll("npx jumpcut", "jumpcut") : "node example.js";
      const { status, stderr } = spawnSync("bash", ["-euo", "pipefail", "-c", script], {
        cwd,
        env: { ...process.env, PATH },
        encoding: "utf8",
      });
      expect(status, `${page}:${line}\n${stderr}`).toBe(0);
    }
  });
});

describe("the manual's commands, also those that do not run here,", () => {
  it.each(PAGES)("have only flags that exist in %s", async (page) => {
    const shell = blocksOf(page).filter(({ language }) => language === "sh");
    const script = shell.map(({ code }) => code.replaceAll("\\\n", " ")).join("");
    const unknown: string[] = [];
    for (const [, command, rest] of script.matchAll(/(?:^| )jumpcut ([a-z]+)([^\n|#;&]*)/gm)) {
      const help = await succeed(`help ${command}`);
      const flags = rest.match(/(?<= )--[a-z-]+/g) ?? [];
      unknown.push(...flags.filter((flag) => !help.includes(`${flag} `)));
    }
    expect(unknown).toEqual([]);
  });
});

const proseOf = (page: string): string => read(page).replace(/```[\s\S]*?```/g, "");

/** The page and the heading that each link leads to. */
function linksOf(page: string): [target: string, anchor?: string][] {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => [
    file ? join(dirname(page), file) : page,
    anchor,
  ]);
}

function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

it.each(PAGES)("%s links only to files and headings that are there", (page) => {
  const broken = linksOf(page).filter(
    ([file, anchor]) =>
      !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

it("lists every page of the manual in its index", () => {
  const index = join("docs", "README.md");
  const listed = [index, ...linksOf(index).map(([file]) => file)];
  expect(MANUAL.filter((page) => !listed.includes(page))).toEqual([]);
});
