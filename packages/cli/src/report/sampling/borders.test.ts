import { extractSurface } from "@jumpcut/geometry";
import { coneVolumes, triangleAreas } from "@jumpcut/geometry/internal";
import type { Problem } from "@jumpcut/nbm";
import { expect, test } from "vitest";
import { ball, CUBE, closedFormIn } from "../testing/closed-form.ts";
import { heatSink } from "../testing/parts.ts";
import { findBorders } from "./borders.ts";

/** The area of the border between each pair of regions. Space that none covers is "-". */
function areasOf(problem: Problem): Record<string, number> {
  const materials = (problem.regions ?? []).filter((region) => !("surface" in region));
  const view = closedFormIn(problem, Object.fromEntries(materials.map(({ name }) => [name, 0])));
  const areas: Record<string, number> = {};
  for (const border of findBorders(view, 0)) {
    const names = border.between.map((index) => (view.regions[index]?.name ?? "wall") || "-");
    const key = names.sort().join(" ");
    areas[key] = (areas[key] ?? 0) + triangleAreas(border).reduce((a, b) => a + b);
  }
  return areas;
}

const inCube = (regions: Problem["regions"]): Problem => ({
  domain: CUBE,
  regions,
  walls: { others: "insulated" },
});

test("a heat sink is drawn by its own faces, each once", () => {
  const whole = 2 * 40 * 40 + 4 * 40 * 3 + 11 * 20 * 2 * (40 + 1);
  const squareMillimetres = (area: number): unknown => expect.closeTo(area * 1e-6, 10);
  expect(areasOf(heatSink())).toEqual({
    "air sink": squareMillimetres(whole - 100),
    "chip sink": squareMillimetres(100),
    "air chip": squareMillimetres(40),
    "chip wall": squareMillimetres(100),
  });
});

test("boxes that overlap have no faces inside one another, even when turned", () => {
  const union = [
    { box: { min: [0, 0, 0], max: [0.6, 0.2, 0.2] } },
    { box: { min: [0, 0, 0], max: [0.2, 0.6, 0.2] } },
  ];
  const shape = { union, rotate: { axis: [1, 2, 3], degrees: 40 } };
  expect(areasOf(inCube([{ name: "angle", shape }]))).toEqual({
    "- angle": expect.closeTo(2 * 0.2 + 2.4 * 0.2, 9),
  });
});

test("a ball that a void cuts in half, and a wall again, is closed by both", () => {
  const areas = areasOf(
    inCube([
      { name: "ball", shape: "x^2 + y^2 + (z + 1)^2 - 0.25" },
      { name: "cut", shape: { box: { min: [0, -1, -1], max: [1, 1, 1] } }, surface: "insulated" },
    ]),
  );
  expect(areas).toEqual({
    "- ball": expect.closeTo(Math.PI / 4, 2),
    "ball cut": expect.closeTo(Math.PI / 8, 2),
    "ball wall": expect.closeTo(Math.PI / 8, 2),
  });
});

test("a mesh that is too fine for a page is simplified, and keeps its size", () => {
  const mesh = extractSurface(ball(0.9), CUBE, 100);
  const problem = inCube([{ name: "ball", shape: { mesh } }]);
  const [border, ...others] = findBorders(closedFormIn(problem, { ball: 0 }), 0);
  expect(others).toEqual([]);
  expect(border.triangles.length).toBeLessThan(mesh.triangles.length / 2);
  expect(coneVolumes(border).reduce((a, b) => a + b) / ((4 / 3) * Math.PI * 0.9 ** 3)).toBeCloseTo(
    1,
    2,
  );
});
