import { beforeAll, describe, expect, it } from "vitest";
import { type Family, InputError, type Problem, type SolveOptions, solve } from "../index.ts";
import { planFamily } from "./plan.ts";
import { inclusion, inclusionField, inclusionProbe, RANGES } from "./testing/inclusion.ts";
import { unsampled } from "./verdict.ts";

/** Two layers between held walls. */
const wall: Problem = {
  domain: { min: [0, 0], max: [1, 1] },
  parameters: { foam: 0.5, warm: 1, seam: 0.5 },
  constants: { brick: 1 },
  regions: [
    { name: "brick", mu: "brick" },
    { name: "foam", mu: "foam", shape: "seam - x" },
  ],
  walls: { xmin: { value: "warm" }, xmax: { value: 0 }, y: "insulated" },
  outputs: { loss: { flow: "xmin" } },
};

describe("a disc of any radius", () => {
  const tolerance = 4e-3;
  let family: Family;
  beforeAll(async () => {
    family = await solve(inclusion(2), { over: { radius: RANGES.radius }, tolerance, threads: 1 });
  }, 120_000);

  it("has networks that meet the tolerance at unseen members", () => {
    expect(family.warnings).toEqual([]);
    expect(family.summary).toMatchObject({ method: "neural", toleranceMet: true });
    expect(family.summary.family).toMatchObject({ member: { radius: 0.4 }, checked: 8 });
  });

  it.each([0.25, 0.31, 0.48])("has the field and the outputs at %d", (radius) => {
    const [member, values] = [family.member({ radius }), { radius, contrast: 2 }];
    for (const point of [
      [0.1, 0.1],
      [0.55, 0.1],
      [-0.9, 0.8],
    ]) {
      const miss = member.value(point[0], point[1]) - inclusionField(values, point);
      expect(Math.abs(miss)).toBeLessThan(tolerance);
    }
    const { probe } = member.summary.outputs;
    const [slope, right] = [probe.derivatives.radius, inclusionProbe(values, 2)];
    expect(Math.abs(probe.value - right.value)).toBeLessThan(probe.estimatedError);
    expect(Math.abs(slope.value - right.radius)).toBeLessThan(slope.estimatedError);
    expect(slope.value / right.radius).toBeCloseTo(1, 1);
  });

  it("has the gradient of its own values, even at the disc's centre", () => {
    const h = 1e-6;
    const [ux, uy] = family.gradient(0.5, 0.2);
    expect(ux).toBeCloseTo((family.value(0.5 + h, 0.2) - family.value(0.5 - h, 0.2)) / (2 * h), 6);
    expect(uy).toBeCloseTo((family.value(0.5, 0.2 + h) - family.value(0.5, 0.2 - h)) / (2 * h), 6);
    expect(family.gradient(0, 0)[0]).toBeCloseTo(2 / 3, 1);
  });

  it("refuses a member that it does not hold", () => {
    expect(() => family.member({ radius: 0.51 })).toThrow(/outside the family's range, 0.25 to/);
    expect(() => family.member({ radius: Number.NaN })).toThrow(InputError);
    expect(() => family.member({ contrast: 3 })).toThrow(/contrast is 2 throughout/);
    expect(() => family.member({ radios: 0.3 })).toThrow(/"radius"/);
    expect(() => family.member(0.3 as never)).toThrow(/values by name, but is 0.3/);
  });
});

it("sums grid solutions where no shape moves", { timeout: 120_000 }, async () => {
  const over = { foam: [0.02, 2], warm: [1, 1000] } as const;
  const family = await solve(wall, { over, set: { seam: 0.4 }, threads: 1 });
  expect(family.summary).toMatchObject({ method: "grid", toleranceMet: true });
  expect(family.summary.family.over.foam.logarithmic).toBe(true);
  const member = family.member({ foam: 0.07, warm: 1.3 });
  const loss = 1.3 / (0.4 + 0.6 / 0.07);
  expect(Math.abs(member.summary.outputs.loss.value / loss - 1)).toBeLessThan(1e-3);
  expect(member.summary.outputs.loss.derivatives.warm.value).toBeCloseTo(loss / 1.3, 3);
  expect(member.value(0.2, 0.5)).toBeCloseTo(1.3 - 0.2 * loss, 3);
  expect(member.gradient(0.8, 0.5)[0]).toBeCloseTo(-loss / 0.07, 2);
});

it("warns of a family that it cannot follow", { timeout: 120_000 }, async () => {
  const walls = { ...wall.walls, xmin: { value: "2 + sin(500 * warm)" } };
  const { summary, warnings } = await solve(
    { ...wall, walls },
    { over: { warm: [0, 1] }, resolution: 5, threads: 1 },
  );
  expect(summary.toleranceMet).toBe(false);
  expect(summary.family.worstError).toBeGreaterThan(0.1);
  expect(warnings.join()).toMatch(/rough.*does not meet the tolerance/);
});

it.each<[SolveOptions, RegExp]>([
  [{ over: { form: [1, 2] } }, /no parameter "form" to vary.*"foam"/],
  [{ over: { brick: [1, 2] } }, /move it from constants/],
  [{ over: { foam: [2, 2] } }, /is empty/],
  [{ over: { foam: [1, Infinity] } }, /two finite numbers/],
  [{ over: {} }, /from 1 to 4/],
  [{ over: Object.fromEntries([..."abcde"].map((name) => [name, [0, 1]])) }, /given 5/],
  [{ over: { foam: [1, 2] }, set: { foam: 3 } }, /outside the family's range/],
  [{ over: { foam: [-1, 2] } }, /must be positive.*with foam = -1/],
  [{ over: { foam: [1, 2] }, steps: 10 }, /over cannot take steps/],
  [{ over: { foam: [1, 2] }, method: "pinn" }, /over cannot take method pinn/],
  [{ over: { foam: [1, 2] }, onCheckpoint() {} }, /over cannot take onCheckpoint/],
  [{ over: { foam: [1, 2] }, set: new Map() as never }, /set must be an object .* Map/],
])("refuses %j", async (options, message) => {
  await expect(solve(wall, options)).rejects.toThrow(message);
});

it("warns of options in the problem that it leaves aside, and of a material with no network", () => {
  const solver = { steps: 5, seed: 1 };
  const { warnings, posed } = planFamily({ ...wall, solver }, { foam: [1, 2] }, undefined, {});
  expect(warnings).toEqual([expect.stringContaining("solver.steps has no effect")]);
  const networks = [{ region: 0 }] as never;
  expect(unsampled(posed.model, { networks })).toEqual([expect.stringContaining('"foam"')]);
});

it("rejects when it is stopped", async () => {
  const options = { over: { foam: [1, 2] }, signal: AbortSignal.abort() } as const;
  await expect(solve(wall, options)).rejects.toMatchObject({ name: "AbortError" });
});
