import { openGpu } from "@jumpcut/autodiff";
import { solve } from "@jumpcut/nbm";
import { describe, expect, it } from "vitest";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import { requires } from "./requirements.ts";
import { inScratchFolders, jumpcut, succeed } from "./testing/command.ts";

const gpu = await openGpu().catch(() => undefined);

describe.runIf(requires(gpu !== undefined, "a GPU adapter"))("solve --device gpu", () => {
  inScratchFolders();

  it("ends 20 Adam steps on the 16³ star within 1% of the CPU, and names its adapter", async () => {
    const run = async (device: string): Promise<{ loss: number; adapter?: string }> =>
      JSON.parse(
        await succeed(
          `solve star --preset paper --resolution 16 --steps 20 --device ${device} --out ${device} --json`,
        ),
      );
    const [onGpu, onCpu] = [await run("gpu"), await run("cpu")];
    expect(Math.abs(onGpu.loss / onCpu.loss - 1)).toBeLessThan(0.01);
    expect([onGpu.adapter, onCpu.adapter]).toEqual([gpu?.name, undefined]);
  });

  it("keeps the rows, weights and moments on the device between steps", async () => {
    const counts: Record<string, number>[] = [];
    await solve(loadProblem("sphere").problem, {
      ...({ device: "gpu", resolution: 8, depth: 1, steps: 4 } as const),
      onProgress: ({ step, stage }) => {
        if (stage === "solving") counts[step] = { ...gpu?.counts };
      },
      checkpointSeconds: Infinity,
    });
    // The batch's number of rows goes up, and the loss comes down.
    expect(counts[3].uploads - counts[2].uploads).toBe(1);
    expect(counts[3].downloads - counts[2].downloads).toBe(1);
  });

  it.each([
    ["--precision float64", /only float32/],
    ["--optimizer lm", /needs float64/],
    ["--cell-size 1e-4", /differences in float32/],
  ])("refuses %s with the reason", async (flag, reason) => {
    const { code, stderr } = await jumpcut(`solve sphere --device gpu ${flag}`);
    expect([code, stderr]).toEqual([2, expect.stringMatching(reason)]);
  });
});
