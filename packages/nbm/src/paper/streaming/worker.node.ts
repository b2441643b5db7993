// The program of a thread that assembles parts. The package holds it as assembly-worker.js.

import { attachProblem } from "../../problem/portable.ts";
import { prepare } from "../../problem/prepare.ts";
import { assemblePart } from "./assembly.ts";
import { attempt, claim, type Job, pack, type WorkerSetup } from "./messages.ts";

const { parentPort, workerData } = process.getBuiltinModule("node:worker_threads");
const { problem, board, ...setup } = workerData as WorkerSetup;
const scheme = { ...setup.scheme, equation: prepare(attachProblem(problem)).equation };

parentPort?.on("message", (job: Job) => {
  if (!claim(board, job)) return;
  const outcome = attempt(() => assemblePart(scheme, job.order));
  parentPort.postMessage(...pack(job, outcome));
});
