#!/usr/bin/env node
import { main } from "./program.ts";
import { relaunchIfCapped } from "./relaunch.ts";

// A closed pipe, as in `jumpcut eval … | head`, means that the reader has all it wants.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`error: cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

process.exitCode = (await relaunchIfCapped()) ?? (await main(process.argv.slice(2)));
