import { InputError } from "@jumpcut/geometry";
import { describe, expect, it } from "vitest";
import type { Problem } from "../../problem/problem.ts";
import { fit } from "./fit.ts";
import { heated, noise, scattered, TRUE_HEATER, temperature } from "./testing/heated.ts";
import type { FitOptions, FitProgress, FitResult } from "./types.ts";

const fitted = (problem: Problem, options: FitOptions): Promise<FitResult> =>
  fit(problem, { threads: 1, ...options });

/** Two layers in series, between a wall at `hot` and one at 0. */
const WALL: Problem = {
  domain: { min: [0, 0], max: [1, 0.25] },
  parameters: { mu: 1, edge: 0.4, gap: 0, hot: 1, other: 1, unused: 0 },
  regions: [
    { name: "left", mu: "mu" },
    { name: "right", mu: "other", shape: "edge - x" },
  ],
  contacts: [{ between: ["left", "right"], resistance: "gap" }],
  walls: { xmin: { value: "hot" }, xmax: { value: 0 }, y: "insulated" },
  outputs: { loss: { flow: "xmin" } },
};

/** The wall's closed form, at 12 points. */
function readings({ mu = 1, edge = 0.4, gap = 0, hot = 1, other = 1 }): number[][] {
  const flux = hot / (edge / mu + gap + (1 - edge) / other);
  return Array.from({ length: 12 }, (_, i) => {
    const x = (i + 0.5) / 12;
    return [x, 0.1, x < edge ? hot - (flux * x) / mu : (flux * (1 - x)) / other];
  });
}

describe("fit", () => {
  it("finds a disc's radius and μ, with errors that cover the solver's own", async () => {
    const steps: FitProgress[] = [];
    const observations = scattered(60, 2).map((point) => [...point, temperature(point)]);
    const result = await fitted(heated(2, { radius: 0.6, mu: 2 }), {
      unknowns: ["radius", "mu"],
      observations,
      onProgress: (progress) => steps.push(progress),
    });
    for (const [name, truth] of Object.entries(TRUE_HEATER)) {
      const { value, standardError } = result.unknowns[name];
      expect(Math.abs(value - truth)).toBeLessThan(standardError);
      expect(standardError).toBeLessThan(2e-3 * truth);
    }
    expect(result.warnings).toEqual([]);
    expect(result.summary.fit.stop).toBe("converged");
    expect(result.fitted[7]).toBe(result.value(observations[7][0], observations[7][1]));
    expect(steps[0]).toMatchObject({ step: 0, values: { radius: 0.6, mu: 2 }, tolerance: 1e-2 });
    expect(steps.at(-1)?.tolerance).toBeLessThanOrEqual(1e-3);
  });

  it("gives a straight line's textbook errors and correlation", async () => {
    const line: Problem = {
      domain: WALL.domain,
      parameters: { a: 0, b: 0 },
      regions: [{ name: "rod" }],
      walls: { xmin: { value: "a" }, xmax: { value: "a + b" }, y: "insulated" },
    };
    const [random, xs] = [noise(1), readings({}).map(([x]) => x)];
    const observations = xs.map((x) => [x, 0.1, 3e5 - 2e5 * x + 100 * random()]);
    const sum = (of: (row: number[]) => number): number =>
      observations.reduce((total, row) => total + of(row), 0);
    const spread = sum(([x]) => (x - 0.5) ** 2);
    const b = sum(([x, , u]) => (x - 0.5) * u) / spread;
    const a = sum(([, , u]) => u) / 12 - b / 2;
    const scatter = Math.sqrt(sum(([x, , u]) => (u - a - b * x) ** 2) / 10);

    const withDeviation = (...given: number[]): Promise<FitResult> =>
      fitted(line, {
        unknowns: ["a", "b"],
        observations: observations.map((row) => [...row, ...given]),
      });
    const ratio = ({ unknowns }: FitResult, deviation: number): number =>
      unknowns.b.standardError / (deviation / Math.sqrt(spread));
    const plain = await withDeviation();
    expect(Math.abs(plain.unknowns.b.value - b)).toBeLessThan(
      0.05 * plain.unknowns.b.standardError,
    );
    expect(ratio(plain, scatter)).toBeCloseTo(1, 2);
    expect(plain.correlations.a.b).toBeCloseTo(-0.5 / Math.sqrt(sum(([x]) => x * x) / 12), 3);
    expect(ratio(await withDeviation(200), 200)).toBeCloseTo(1, 2);
    const understated = await withDeviation(1);
    expect(ratio(understated, scatter)).toBeCloseTo(1, 2);
    expect(understated.warnings).toEqual([expect.stringContaining("were widened")]);
  });

  it("moves a jump past the observations that pin it", async () => {
    const set = { gap: 0.5, mu: 0.3 };
    const observations = readings({ ...set, edge: 0.8 });
    const { unknowns } = await fitted(WALL, { unknowns: ["edge"], set, observations });
    expect(Math.abs(unknowns.edge.value - 0.8)).toBeLessThan(unknowns.edge.standardError);
    expect(unknowns.edge.standardError).toBeLessThan(1e-4);
  });

  it("finds the scale of an unknown that starts at 0", async () => {
    const set = { mu: 1e7, other: 1e7 };
    const observations = readings({ ...set, gap: 3e-8 });
    const { unknowns } = await fitted(WALL, { unknowns: ["gap"], set, observations });
    expect(unknowns.gap.value / 3e-8).toBeCloseTo(1, 4);
  });

  it("leaves an unknown at the end of its range, and fits the others", async () => {
    const { unknowns } = await fitted(WALL, {
      unknowns: ["gap", "hot"],
      observations: readings({ gap: -0.05, hot: 2 }),
    });
    expect(unknowns.gap.value).toBe(0);
    expect(unknowns.hot.value).toBeCloseTo(2, 1);
  });

  it("names what the data cannot tell apart, and still fits the rest", async () => {
    const { unknowns, correlations, warnings } = await fitted(WALL, {
      unknowns: ["mu", "other", "hot", "unused"],
      observations: readings({ mu: 2, hot: 1.5 }),
    });
    for (const name of ["mu", "other", "unused"])
      expect(unknowns[name]).toMatchObject({ standardError: Infinity, determined: false });
    expect(unknowns.hot.value).toBeCloseTo(1.5, 5);
    expect(correlations).toEqual({ hot: { hot: 1 } });
    expect(warnings.join()).toMatch(/depends on unused.*cannot tell mu and other apart/);
  });

  it("tells them apart with a target beside the observations", async () => {
    const { unknowns, warnings } = await fitted(WALL, {
      unknowns: ["mu", "other"],
      observations: readings({ mu: 4, other: 2 }),
      targets: { loss: 0.25 / (0.4 / 4 + 0.6 / 2) },
    });
    expect([unknowns.mu.value, unknowns.other.value]).toEqual(
      [4, 2].map((x) => expect.closeTo(x, 4)),
    );
    expect(warnings).toEqual([]);
  });

  it("meets a target that is decades away, and keeps μ positive", async () => {
    const { unknowns } = await fitted(WALL, {
      unknowns: ["mu"],
      targets: { loss: 0.25 / (0.4 / 1e-4 + 0.6) },
    });
    expect(unknowns.mu.value / 1e-4).toBeCloseTo(1, 4);
  });

  it("shortens steps that would make a layer vanish, and says that the target is out of reach", async () => {
    const { unknowns, summary, warnings } = await fitted(WALL, {
      unknowns: ["edge"],
      set: { mu: 2, edge: 0.8 },
      targets: { loss: 0.6 },
    });
    expect(unknowns.edge.value).toBeGreaterThan(0.95);
    expect(unknowns.edge.value).toBeLessThan(1);
    expect(summary.fit.stop).toBe("stalled");
    expect(warnings.join()).toContain("the target loss = 0.6 is not met");
  });

  it("follows a box that is fitted round the shape", async () => {
    const rod: Problem = {
      parameters: { length: 1 },
      regions: [
        { name: "room", surface: { transfer: 1, ambient: 0 } },
        { name: "rod", shape: { box: { min: [0, 0], max: ["length", 0.5] } }, f: 1 },
      ],
      outputs: { cooling: { flow: "room" } },
    };
    const { unknowns } = await fitted(rod, { unknowns: ["length"], targets: { cooling: -0.7 } });
    expect(unknowns.length.value).toBeCloseTo(1.4, 3);
  });

  it("keeps its best values when it is stopped", async () => {
    const controller = new AbortController();
    const options = {
      unknowns: ["mu"],
      observations: readings({ mu: 30 }),
      signal: controller.signal,
    };
    let last: FitProgress | undefined;
    const { unknowns, summary } = await fitted(WALL, {
      ...options,
      onProgress(progress) {
        last = progress;
        if (progress.step === 2) controller.abort();
      },
    });
    expect(summary.fit).toMatchObject({ stop: "signal", steps: 2 });
    expect(unknowns.mu.value).toBe(last?.values.mu);
    expect(unknowns.mu.value + 3 * unknowns.mu.standardError).toBeGreaterThan(5);
    await expect(fitted(WALL, options)).rejects.toBe(controller.signal.reason);
  });

  const one = [[0.5, 0.1, 1]];
  it.each<[Partial<FitOptions>, RegExp]>([
    [{ unknowns: ["egde"] }, /no parameter "egde" to fit.*edge/],
    [{ unknowns: [] }, /at least one/],
    [{ unknowns: ["mu", "mu"] }, /mu twice/],
    [{ unknowns: ["mu", "hot"] }, /2 unknowns need .* only 1/],
    [{ observations: [] }, /nothing to fit/],
    [{ observations: [...one, [2, 0, 1]] }, /observation 2: .*\(2, 0\) is outside the domain/],
    [{ observations: [[0.5, 0.1, Number.NaN]] }, /finite numbers \[x, y, u\]/],
    [{ observations: [[0.5, 0.1, 1, 0]] }, /must be positive/],
    [{ observations: [...one, [0.5, 0.1, 1, 1]] }, /every observation .* or none/],
    [{ targets: { los: 1 } }, /no output "los".*loss/],
    [{ targets: { loss: Infinity } }, /finite number/],
    [{ targets: 70 as never }, /targets must be an object of values by name, but is 70/],
    [{ target: {} } as never, /target is not an option of fit; did you mean "targets"/],
    [{ tolerance: -1 }, /tolerance must be/],
    [{ set: { mu: -1 } }, /must be positive/],
  ])("refuses %j before any solve", async (options, message) => {
    // A solve would answer the signal first.
    const given = { unknowns: ["mu"], observations: one, signal: AbortSignal.abort(), ...options };
    const error = await fitted(WALL, given).catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(String(error)).toMatch(message);
  });
});
