import { solve } from "jumpcut/nbm";
import { expect, it } from "vitest";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";

// The right values that the samples' comments give, and how far from them an answer may be.
it.each([
  ["heat-sink", "hottest", 48.006, 0.14],
  ["thermal-bridge", "loss", 9.5, 0.1],
  ["cable", "hottest", 51.1, 0.15],
] as const)("%s has its %s right", { timeout: 120_000 }, async (name, output, right, allowed) => {
  const { summary, warnings } = await solve(loadProblem(name).problem);
  expect(warnings).toEqual([]);
  expect(Math.abs((summary.outputs?.[output].value ?? Number.NaN) - right)).toBeLessThan(allowed);
});

it("capacitor holds the energy that its charge implies", { timeout: 120_000 }, async () => {
  const { capacitance, energy } =
    (await solve(loadProblem("capacitor").problem)).summary.outputs ?? {};
  expect((2 * energy.value) / capacitance.value).toBeCloseTo(1, 2);
});
