import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const paths: Record<string, string[]> = JSON.parse(readFileSync(here("tsconfig.json"), "utf8"))
  .compilerOptions.paths;

/** Tests that mock a module, or look at the engine's global state, get a process each. */
const APART = [
  "packages/autodiff/src/**/*.test.ts",
  "packages/nbm/src/paper/nodal/estimate.test.ts",
  "packages/nbm/src/paper/streaming/worker-pool.test.ts",
];

const resolve = {
  alias: Object.entries(paths).map(([name, [source]]) => ({
    find: new RegExp(`^${name}$`),
    replacement: here(source),
  })),
};

const common = {
  setupFiles: ["test/setup.ts"],
  testTimeout: 180_000,
  hookTimeout: 300_000,
  experimental: { fsModuleCache: true },
};

export default defineConfig({
  test: {
    // Projects that inherited this would ignore --maxWorkers.
    maxWorkers: 2,
    projects: [
      { resolve, test: { ...common, name: "apart", include: APART } },
      {
        resolve,
        // A process that goes on to the next file keeps its modules, optimized code and kernels.
        test: {
          ...common,
          name: "together",
          include: ["packages/*/src/**/*.test.ts", "test/**/*.test.ts"],
          exclude: [...defaultExclude, ...APART],
          isolate: false,
        },
      },
    ],
  },
});
