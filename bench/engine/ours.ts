// Times one case in our engine. Arguments: the case and the way to run it, as JSON, and
// the target.

import { medianMilliseconds } from "../support/measure.ts";
import { callOf } from "./calls.ts";

process.env.JUMPCUT_TARGET = process.argv[4];
const call = callOf(JSON.parse(process.argv[2]), JSON.parse(process.argv[3]));
const started = performance.now();
const check = call();
const firstCall = performance.now() - started;
console.log(
  JSON.stringify({ milliseconds: await medianMilliseconds(call, 800), check, firstCall }),
);
