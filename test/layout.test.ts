import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { ROOT } from "./testing/command.ts";

/** From the top. Each imports only those after it. */
const PACKAGES = ["cli", "nbm", "geometry", "autodiff"];

/** The files and folders of nbm/src, from the top. Each imports only from its line and below. */
const NBM_LAYERS = [
  ["index.ts", "internal.ts"],
  ["storage"],
  ["studies"],
  ["solve.ts", "default.ts", "methods.ts", "result.ts", "summary.ts", "family"],
  ["networks"],
  ["paper"],
  ["grid"],
  ["training"],
  ["options"],
  ["solution"],
  ["problem"],
];

type Versions = Readonly<Record<string, string>>;

interface Manifest {
  readonly dependencies?: Versions;
  readonly devDependencies?: Versions;
  readonly peerDependencies?: Versions;
}

interface Import {
  /** The importing file, within its package's src/. */
  readonly file: string;
  /** A package's name, or for a relative import a path within src/. */
  readonly target: string;
  readonly isRelative: boolean;
}

function manifestOf(...folder: string[]): Manifest {
  return JSON.parse(readFileSync(join(ROOT, ...folder, "package.json"), "utf8"));
}

function sourcesOf(name: string): string[] {
  return readdirSync(join(ROOT, "packages", name, "src"), { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll(sep, "/"))
    .filter((file) => file.endsWith(".ts"));
}

/** Imports of every kind: of types, dynamic ones, and re-exports. Node's own are left out. */
function importsOf(name: string): Import[] {
  return sourcesOf(name).flatMap((file) => {
    const text = readFileSync(join(ROOT, "packages", name, "src", file), "utf8");
    return ts
      .preProcessFile(text)
      .importedFiles.filter(({ fileName }) => !fileName.startsWith("node:"))
      .map(({ fileName }) => {
        const isRelative = fileName.startsWith(".");
        const target = isRelative
          ? posix.join(posix.dirname(file), fileName)
          : fileName.split("/", fileName.startsWith("@") ? 2 : 1).join("/");
        return { file, target, isRelative };
      });
  });
}

const isTest = (file: string): boolean => /\.test\.ts$|(^|\/)testing\//.test(file);
const isOurs = (name: string): boolean => name.startsWith("@jumpcut/");
const shown = ({ file, target }: Import): string => `${file} imports ${target}`;

describe("nbm", () => {
  const layerOf = (path: string): number =>
    NBM_LAYERS.findIndex((layer) => layer.includes(path.split("/")[0]));

  it("has every file in a layer", () => {
    expect(sourcesOf("nbm").filter((file) => !isTest(file) && layerOf(file) < 0)).toEqual([]);
  });

  it("imports down its layers only", () => {
    const upward = importsOf("nbm").filter(
      ({ file, target, isRelative }) =>
        isRelative && !isTest(file) && layerOf(target) < layerOf(file),
    );
    expect(upward.map(shown)).toEqual([]);
  });
});

it("gives every package a place in the order", () => {
  expect(readdirSync(join(ROOT, "packages")).sort()).toEqual(PACKAGES.toSorted());
});

describe.each(PACKAGES)("the package %s", (name) => {
  const root = manifestOf();
  const { dependencies = {}, devDependencies, peerDependencies } = manifestOf("packages", name);
  const declared = { ...devDependencies, ...peerDependencies, ...dependencies };
  const imports = importsOf(name);
  const foreign = imports.filter(
    ({ target, isRelative }) => !isRelative && target !== `@jumpcut/${name}`,
  );

  it("imports only the packages below it, and those by name", () => {
    const below = PACKAGES.slice(PACKAGES.indexOf(name) + 1).map((other) => `@jumpcut/${other}`);
    const upward = foreign.filter(({ target }) => isOurs(target) && !below.includes(target));
    const byPath = imports.filter(({ file, target }) => !isTest(file) && target.startsWith(".."));
    expect([...upward, ...byPath].map(shown)).toEqual([]);
  });

  it("declares what it imports, though its tests may use the root's tools", () => {
    const undeclared = foreign.filter(
      ({ file, target }) => !declared[target] && !(isTest(file) && root.devDependencies?.[target]),
    );
    expect(undeclared.map(shown)).toEqual([]);
  });

  it("imports all that it depends on", () => {
    const used = new Set(foreign.map(({ target }) => target));
    expect(Object.keys(dependencies).filter((other) => !used.has(other))).toEqual([]);
  });

  it("takes our packages from the workspace, and others at the version that the root installs", () => {
    const expected = Object.keys(dependencies).map((other) => [
      other,
      isOurs(other) ? "workspace:*" : root.dependencies?.[other],
    ]);
    expect(dependencies).toEqual(Object.fromEntries(expected));
  });
});

it("keeps the root installable without a workspace", () => {
  expect(manifestOf()).not.toHaveProperty("workspaces");
  expect(JSON.stringify(manifestOf())).not.toContain("workspace:");
});
