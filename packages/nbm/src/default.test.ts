import { describe, expect, onTestFinished, test, vi } from "vitest";
import { FirstGridTooLarge } from "./grid/limits.ts";
import { GridRun } from "./grid/solve.ts";
import { type Checkpoint, type Problem, type SolveOptions, solve } from "./index.ts";
import { settingsFor } from "./options/choose.ts";
import { pose } from "./problem/pose.ts";
import { solvePrepared } from "./solve.ts";

const domain = { min: [-1, -1], max: [1, 1] };
const SMOOTH: Problem = { domain, outside: { mu: "2 + x", exact: "sin(2 * x) * exp(y)" } };
const NARROW: Problem = { domain, outside: { f: "exp(-(x^2 + y^2) / 1e-6)" }, boundary: 0 };

const summaryOf = async (problem: Problem, options: SolveOptions = {}) =>
  (await solve(problem, { threads: 1, ...options })).summary;

describe("with no method named", () => {
  test("a smooth problem gets all its digits from the networks", async () => {
    const { method, reason, error, estimatedError } = await summaryOf(SMOOTH);
    expect([method, reason]).toEqual(["neural", expect.stringMatching(/against the grid's/)]);
    expect(error?.relativeL2).toBeLessThan(Math.min(1e-8, 3 * estimatedError.relativeL2));
  });

  test.each([
    [1e-3, "grid"],
    [1e-8, "neural"],
  ])("a tolerance of %s is met by the method %s", async (tolerance, method) => {
    const summary = await summaryOf(SMOOTH, { tolerance });
    expect(summary).toMatchObject({ method, toleranceMet: true });
    expect(summary.error?.relativeL2).toBeLessThan(tolerance);
  });

  test.each<[string, Problem, RegExp]>([
    [
      "fall behind",
      { domain, walls: { xmin: { value: 1 }, others: { value: 0 } } },
      /^after (5|10) steps/,
    ],
    ["end up worse", NARROW, /^the networks' estimated error was/],
  ])("where networks %s, the grid reaches 1e-3", async (_, problem, why) => {
    const { method, reason, estimatedError } = await summaryOf(problem);
    expect([method, reason]).toEqual(["grid", expect.stringMatching(why)]);
    expect(estimatedError.relativeL2).toBeLessThan(1e-3);
  });

  test("where networks lose on cubic elements, the grid takes their time", async () => {
    const problem = { domain, interface: "max(abs(x), abs(y)) - 0.3", inside: { mu: 50, f: 1 } };
    const { summary, warnings } = await solve(problem, { threads: 1 });
    const { method, stop, toleranceMet, estimatedError } = summary;
    expect([method, stop, toleranceMet, warnings]).toEqual(["grid", "tolerance", true, []]);
    expect(estimatedError.relativeL2).toBeLessThan(1e-4);
  });

  test("networks that fail leave the grid's answer, and a warning", async () => {
    let hasBegun = false;
    const f = (x: number): number => (hasBegun ? Number.NaN : x);
    const { summary, warnings } = await solve(
      { domain, outside: { f }, boundary: "3 + y" },
      {
        threads: 1,
        onRefinement({ error }) {
          hasBegun = error < 5e-4;
        },
      },
    );
    expect(summary).toMatchObject({ method: "grid", toleranceMet: true });
    expect(warnings).toEqual([expect.stringMatching(/grid's answer, since the networks failed/)]);
  });

  test("what networks cannot take stays on the grid", async () => {
    const problem = { ...NARROW, boundary: undefined, walls: { x: "periodic", y: { value: 0 } } };
    expect((await summaryOf(problem as Problem)).reason).toMatch(/cannot take the periodic wall/);
  });

  test("where even the first grid needs too much memory, the networks answer alone", async () => {
    const adaptive = vi.spyOn(GridRun.prototype, "adaptive");
    onTestFinished(() => adaptive.mockRestore());
    adaptive.mockRejectedValueOnce(new FirstGridTooLarge("is too large"));
    const { method, reason } = await summaryOf(SMOOTH, { tolerance: 1e-2 });
    expect([method, reason]).toEqual(["neural", expect.stringMatching(/too much memory/)]);
  });

  test("a signal keeps the grid's answer, and the networks go on from their checkpoint", async () => {
    const [controller, settings] = [new AbortController(), settingsFor(SMOOTH, { threads: 1 })];
    let resume: Checkpoint | undefined;
    const { summary } = await solvePrepared(pose(SMOOTH), settings, {
      signal: controller.signal,
      onProgress: ({ step, steps }) => steps && step === 2 && controller.abort(),
      onCheckpoint(checkpoint) {
        resume = checkpoint;
      },
    });
    expect(summary).toMatchObject({ method: "grid", stop: "signal" });
    expect(resume?.history).toHaveLength(2);
    const resumed = await solve(SMOOTH, { threads: 1, resume });
    expect(resumed.history.slice(0, 2)).toEqual(resume?.history);
    expect(resumed.summary.error?.relativeL2).toBeLessThan(1e-8);
  });

  test("an option of the networks, or a group of processes, chooses them alone", () => {
    const group = { rank: 0, size: 2, sum: () => {} };
    const all = [{}, { seed: 3 }, { width: 8 }].map((options) => settingsFor(SMOOTH, options));
    const usesGrid = [...all, settingsFor(SMOOTH, {}, group)].map(({ elements }) => !!elements);
    expect(usesGrid).toEqual([true, true, false, false]);
  });
});
