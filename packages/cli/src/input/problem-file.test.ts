import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { loadProblem } from "./problem-file.ts";
import { parseYaml } from "./yaml.ts";

const folder = mkdtempSync(join(tmpdir(), "jumpcut-"));
afterAll(() => rmSync(folder, { recursive: true }));

const TEXT = `regions:
  - { name: air, surface: insulated }
  - name: part
    shape: &part
      union:
        - mesh: a.stl
        - { difference: [{ sdf: b.sdf }, { mesh: "npm:c/d.ply" }] }
  - { name: copy, shape: *part }
`;

it.each([
  ["regions.0.surface", 2],
  ["regions.1.mu", 3],
  ["regions.1.shape.union.1.difference.0", 7],
  ["regions.2.shape.union.0.mesh", 6],
  ["regions.7", 1],
  ["domain", undefined],
])("%s is on line %s", (key, line) => {
  expect(parseYaml(TEXT, "a.yaml").lineOf(key)).toBe(line);
});

it("starts every path from the problem file's folder", () => {
  writeFileSync(join(folder, "a.yaml"), TEXT);
  const difference = [{ sdf: join(folder, "b.sdf") }, { mesh: "npm:c/d.ply" }];
  expect(loadProblem(join(folder, "a.yaml")).problem.regions?.[2].shape).toEqual({
    union: [{ mesh: join(folder, "a.stl") }, { difference }],
  });
});

it("asks for quotes round a formula with a comma in a list", () => {
  expect(() => parseYaml("at: [max(a, b), 0]", "a.yaml")).toThrow(/needs quotes/);
});

it("finds a repeated key among 60,000 in seconds", { timeout: 15_000 }, () => {
  const keys = Array.from({ length: 60_000 }, (_, i) => `k${i}: 1\n`).join("");
  expect(() => parseYaml(`${keys}k7: 2\n`, "a.yaml")).toThrow(
    expect.objectContaining({ message: "this key is given twice", line: 60_001 }),
  );
});
