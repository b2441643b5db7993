import { defineConfig } from "tsdown";
import { inlinePages } from "./packages/cli/src/report/bundle.ts";

export default defineConfig({
  entry: {
    autodiff: "packages/autodiff/src/index.ts",
    geometry: "packages/geometry/src/index.ts",
    nbm: "packages/nbm/src/index.ts",
    cli: "packages/cli/src/index.ts",
  },
  fixedExtension: false,
  dts: true,
  plugins: [inlinePages()],
  logLevel: "warn",
});
