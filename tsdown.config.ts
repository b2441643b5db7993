import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "tsdown";
import { inlinePages } from "./packages/cli/src/report/bundle.ts";

export default defineConfig({
  entry: {
    autodiff: "packages/autodiff/src/index.ts",
    geometry: "packages/geometry/src/index.ts",
    nbm: "packages/nbm/src/index.ts",
    cli: "packages/cli/src/index.ts",
    "assembly-worker": "packages/nbm/src/paper/streaming/worker.node.ts",
  },
  fixedExtension: false,
  dts: { compilerOptions: { stripInternal: true } },
  plugins: [inlinePages()],
  logLevel: "warn",
  checks: { pluginTimings: false },
  // The schema comes from the very checks that the command makes, so it cannot go stale.
  onSuccess({ outDir }) {
    const schema = execFileSync(process.execPath, [join(outDir, "cli.js"), "schema"]);
    writeFileSync(join(outDir, "problem.schema.json"), schema);
  },
});
