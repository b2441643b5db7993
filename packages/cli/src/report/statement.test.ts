import { expect, it } from "vitest";
import { equationText, problemGroups } from "./statement.ts";

const box = { min: [0, 0, 0], max: [1, 1, 1] };

it("states the one material that the solver uses, under either name", () => {
  const material = { mu: 5, exact: "x * x" };
  const groups = problemGroups({ inside: material }, box);
  expect(groups).toEqual(problemGroups({ outside: material }, box));
  expect(groups[1].facts).toContainEqual({ label: "μ", text: "5" });
  expect(equationText({ inside: { k: 2 }, outside: material })).not.toContain("k u");
});
