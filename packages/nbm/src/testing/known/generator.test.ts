import { expect, it } from "vitest";
import { Audit } from "./audit.ts";
import { knownProblem, ROUND } from "./generator.ts";

const SEEDS = Array.from({ length: 10 * ROUND }, (_, seed) => seed);
/** Differences are this rough where a contrast of 1e6 leaves few digits to take them from. */
const ALLOWED = 5e-3;

it.each(SEEDS)("the truth of seed %i meets its equation and conditions", (seed) => {
  const findings = new Audit(knownProblem(seed)).findings(40);
  expect(findings.filter(({ what }) => what === "equation").length).toBeGreaterThan(0);
  expect(findings.filter(({ miss }) => !(miss < ALLOWED))).toEqual([]);
});

it("finds a truth that is 10% off", () => {
  const missed = SEEDS.slice(0, ROUND).filter((seed) => {
    const known = knownProblem(seed);
    const audit = new Audit({ ...known, truth: (x, y, z) => 1.1 * known.truth(x, y, z) });
    return audit.findings(40).every(({ miss }) => miss < ALLOWED);
  });
  expect(missed).toEqual([]);
});

it("gives each seed one to three outputs, and the same ones every time", () => {
  for (const seed of SEEDS) {
    const { problem, outputs } = knownProblem(seed);
    expect(knownProblem(seed).problem).toEqual(problem);
    expect(Object.keys(outputs)).toEqual(Object.keys(problem.outputs));
    expect([1, 2, 3]).toContain(Object.values(outputs).filter(({ value }) => value).length);
    expect(JSON.stringify(problem)).not.toMatch(/NaN|Infinity|null|undefined/);
  }
});
