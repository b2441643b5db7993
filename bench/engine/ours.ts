// Times one case in our engine. Arguments: the case and the way to run it, as JSON, and
// the target.

import { callOf } from "./calls.ts";
import { medianTime, timeOf } from "./clock.ts";

process.env.JUMPCUT_TARGET = process.argv[4];
const call = callOf(JSON.parse(process.argv[2]), JSON.parse(process.argv[3]));
const firstCall = timeOf(call);
// Large results land in fresh pages until the collector has freed a first batch of them.
const { kind } = JSON.parse(process.argv[2]);
if (["product", "classifier", "laplacian"].includes(kind)) for (let i = 0; i < 150; i++) call();
console.log(JSON.stringify({ milliseconds: medianTime(call), check: call(), firstCall }));
