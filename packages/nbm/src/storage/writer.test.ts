import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { describeRun, openRun, readManifest } from "./reader.node.ts";
import { RunWriter } from "./writer.node.ts";

/** Whether a stored run is better than its own answer with the errors scaled. It writes nothing. */
function judgeOf(fixture) {
  const folder = fileURLToPath(new URL(`../../../../test/fixtures/${fixture}`, import.meta.url));
  const writer = new RunWriter(folder, describeRun(folder), readManifest(folder));
  const { estimatedError, outputs } = openRun(folder).summary;
  return (field, more = {}) =>
    writer.holdsBetterThan({
      summary: {
        estimatedError: { relativeL2: field * estimatedError.relativeL2 },
        outputs: { ...outputs, ...more },
      },
    });
}

describe("a finished run that is resumed", () => {
  it("keeps its answer against one with a better field but a worse output", () => {
    const isBetter = judgeOf("format-2/networks");
    expect(isBetter(0.5)).toBe(false);
    expect(isBetter(0.5, { flow: { value: 1, estimatedError: 0.9 } })).toBe(true);
  });

  it("is judged by its field alone if it is of format 1, which had no outputs", () => {
    const isBetter = judgeOf("format-1/neural");
    expect([isBetter(2), isBetter(0.5)]).toEqual([true, false]);
  });
});
