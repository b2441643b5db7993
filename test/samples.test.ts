import { type Equation, prepare } from "@jumpcut/nbm/internal";
import { solve } from "jumpcut/nbm";
import { expect, it } from "vitest";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";

// These state their data and their closed form separately, so each one checks the other.
it.each([
  ["poisson-boltzmann", 1],
  ["dielectric-sphere", 0.01],
  ["heated-inclusion", 0.004],
])("%s states the data that its closed form implies", (name, radius) => {
  const { problem } = loadProblem(name);
  const { inside, outside } = problem;
  const stated = prepare(problem).equation;
  const derived = prepare({
    ...problem,
    inside: { ...inside, f: undefined },
    outside: { ...outside, f: undefined },
    jump: undefined,
    boundary: undefined,
  }).equation;
  const normals = Float64Array.of(0.6, 0, 0.8, -2 / 3, 2 / 3, -1 / 3);
  const at = (distance: number): Float64Array => normals.map((part) => part * distance * radius);
  const dataOf = ({ jump, boundary, ...sides }: Equation): number[] => [
    ...jump.value.values(at(1), normals),
    ...jump.flux.values(at(1), normals),
    ...boundary.values(Float64Array.from(stated.box.max)),
    // A source is of the size of μu / length².
    ...sides.inside.f.values(at(0.5)).map((f) => f * radius ** 2),
    ...sides.outside.f.values(at(1.5)).map((f) => f * radius ** 2),
  ];
  expect(dataOf(stated)).toEqual(dataOf(derived).map((value) => expect.closeTo(value, 8)));
});

// An odd number of nodes puts one on the star's centre, where its formula is 0/0.
it.each(["bulk", "star", "many-stars", "torus"])("%s solves on a coarse grid", async (name) => {
  const { summary, warnings } = await solve(loadProblem(name).problem, {
    method: "grid",
    resolution: 29,
  });
  expect(warnings).toEqual([]);
  expect((summary.error ?? summary.estimatedError).relativeL2).toBeLessThan(0.05);
});
