import { expect, it } from "vitest";
import { equationText, outputText, problemGroups } from "./statement.ts";
import { heatSink } from "./testing/parts.ts";

const box = { min: [0, 0, 0], max: [1, 1, 1] };

it("states the one material that the solver uses, under either name", () => {
  const material = { mu: 5, exact: "x * x" };
  const groups = problemGroups({ inside: material }, box);
  expect(groups).toEqual(problemGroups({ outside: material }, box));
  expect(groups[1].facts).toContainEqual({ label: "μ", text: "5" });
  expect(equationText({ inside: { k: 2 }, outside: material }, 3)).not.toContain("k u");
});

it("states regions, contacts, walls and outputs, and a file without its folder", () => {
  const problem = heatSink("/home/someone/sink.stl");
  const tables = problemGroups(problem, box).map(({ title, facts }) => [
    title,
    facts.map(({ label, text }) => `${label}: ${text}`).join("; "),
  ]);
  expect(Object.fromEntries(tables)).toEqual({
    domain: "box: [0, 1] × [0, 1] × [0, 1]; parameters: power = 5, paste = 2e-5",
    "air (void)": "shape: the whole box; surface: transfer 25, ambient 20",
    sink: "shape: sink.stl, scale 0.001; μ: 200; f: 0",
    chip: "shape: box (0.015, 0.015, -0.001) to (0.025, 0.025, 0); μ: 130; f: power / 1e-7",
    contacts: "chip | sink: resistance paste",
    walls: "others: insulated",
  });
  expect(equationText(problem, 3)).toBe("−∇·(μ∇u) = f in 2 materials");
  expect(outputText(problem, "hottest")).toBe("max of u in chip");
  expect(outputText(problem, "cooling")).toBe("flow in through air");
});
