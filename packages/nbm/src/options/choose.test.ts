import { expect, test } from "vitest";
import { settingsFor } from "./choose.ts";
import { unusedSettings } from "./settings.ts";

const TWO_SIDES = { domain: { min: [0, 0, 0], max: [1, 1, 1] }, interface: "x - 0.5" };

test("method grid keeps the rows' least resolution on two sides, unless given a tolerance", () => {
  const least = (problem, options) =>
    settingsFor(problem, { method: "grid", ...options }).elements?.leastResolution;
  expect(least(TWO_SIDES, {})).toBe(64);
  expect(least(TWO_SIDES, { tolerance: 1e-2 })).toBeUndefined();
  expect(least({ ...TWO_SIDES, walls: { others: "insulated" } }, {})).toBeUndefined();
});

test("a resolution that only the rows can reach goes to them, and says so", () => {
  const settings = settingsFor(TWO_SIDES, { method: "grid", resolution: 300 });
  expect(settings.elements).toBeUndefined();
  expect(unusedSettings(settings)).toEqual([expect.stringMatching(/the paper's rows/)]);
});
