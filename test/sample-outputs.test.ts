import { readFileSync } from "node:fs";
import { join } from "node:path";
import { solve } from "jumpcut/nbm";
import { expect, it } from "vitest";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import { ROOT } from "./testing/command.ts";

const read = (path: string): string => readFileSync(join(ROOT, path), "utf8");
const EXAMPLE =
  /```yaml sample=(\S+)\n([\s\S]*?)```[\s\S]*?right value of `(\w+)` is \*\*(\S+) ± (\S+)\*\*/g;
const examples = [...read("docs/examples.md").matchAll(EXAMPLE)].map((match) => match.slice(1));

it("finds every worked example", () => {
  expect(examples.length).toBe(read("docs/examples.md").match(/^!\[/gm)?.length);
});

it.each(examples)("the worked example %s is right", async (name, file, output, right, allowed) => {
  expect(file).toBe(read(`packages/cli/samples/${name}.yaml`));
  const { summary, warnings } = await solve(loadProblem(name).problem);
  expect(warnings.filter((warning) => !warning.startsWith("nothing fixes the level"))).toEqual([]);
  expect(Math.abs(summary.outputs[output].value - Number(right))).toBeLessThan(Number(allowed));
});
