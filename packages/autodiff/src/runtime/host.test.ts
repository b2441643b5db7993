import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { host } from "./host.node.ts";

test("processes that share a machine divide its cores, and each keeps one", () => {
  expect([host.cores(1) >= host.cores(2), host.cores(10_000)]).toEqual([true, 1]);
});

test.runIf(process.platform === "linux")("a worker reserves few addresses", () => {
  const megabytes = (): number =>
    Number(/VmSize:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]) / 1024;
  const [before, started] = [megabytes(), new Int32Array(new SharedArrayBuffer(8))];
  host.spawn((words: Int32Array) => {
    Atomics.store(words, 0, 1);
    Atomics.notify(words, 0);
    Atomics.wait(words, 1, 0, 2000);
  }, started);
  Atomics.wait(started, 0, 0, 20_000);
  expect([started[0], megabytes() - before < 400]).toEqual([1, true]);
});
