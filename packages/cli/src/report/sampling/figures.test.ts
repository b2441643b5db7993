import type { Box } from "@jumpcut/geometry";
import type { View } from "@jumpcut/nbm/internal";
import { expect, test } from "vitest";
import type { Triple } from "../data.ts";
import { extent } from "../packing.ts";
import { ball, closedForm } from "../testing/closed-form.ts";
import { type Figures, sampleFigures } from "./figures.ts";

const sample = (fields: View, largestError = 0): Figures =>
  sampleFigures(fields, { label: "u", diverging: false, largestError });
const pointsOf = ([xs, ys, zs]: Triple<Float64Array>): [number, number, number][] =>
  Array.from(xs, (x, i) => [x, ys[i], zs[i]]);
const focusOf = ({ volume }: Figures): [number, number, number] => {
  const [x, y, z] = volume.focus.map((index, axis) => volume.axes[axis][index]);
  return [x, y, z];
};

test("a sphere: the surface, the two limits, the profile's jumps and radial streamlines", () => {
  const outside = (x: number, y: number, z: number): number => 1 / Math.hypot(x, y, z);
  const { patches, profiles, streamlines } = sample(
    closedForm({ levelSet: ball(0.5), inside: 3, outside }),
  );
  expect(patches).toMatchObject([{ outer: 0, sides: [{ region: 1 }, { region: 0 }] }]);
  const [surface] = patches;
  for (const end of extent(pointsOf(surface.vertices).map((p) => Math.hypot(...p))))
    expect(end).toBeCloseTo(0.5, 6);
  expect(extent(surface.sides[0].values)).toEqual([3, 3]);
  for (const end of extent(surface.sides[1].values)) expect(end).toBeCloseTo(2, 5);

  const [before, within, after] = profiles[1];
  expect([before.region, within.region, after.region]).toEqual([0, 1, 0]);
  expect(within.positions[0]).toBeCloseTo(-0.5, 6);
  expect(after.positions[0]).toBeCloseTo(0.5, 6);
  expect(after.values[0]).toBeCloseTo(2, 5);

  expect(streamlines.length).toBeGreaterThan(40);
  for (const points of streamlines) {
    const path = pointsOf(points);
    const [first, last] = [path[0], path[path.length - 1]];
    for (const axis of [0, 1, 2]) {
      expect(first[axis] * outside(...first)).toBeCloseTo(last[axis] * outside(...last), 4);
    }
    expect(Math.hypot(...last)).toBeGreaterThanOrEqual(0.5);
    expect(outside(...last)).toBeGreaterThan(outside(...first));
  }
});

test("with no interface there is no surface, and lines fill the box", () => {
  const { patches, profiles, streamlines } = sample(
    closedForm({ levelSet: 1, inside: 0, outside: (x) => x }),
  );
  expect(patches).toEqual([]);
  expect(profiles.map((pieces) => pieces.length)).toEqual([1, 1, 1]);
  expect(streamlines.length).toBeGreaterThan(40);
});

test("a constant with noise gets one colour and no streamlines", () => {
  const noisy = (x: number, y: number): number => 7 + 1e-8 * Math.sin(9 * x + 5 * y);
  const { volume, streamlines } = sample(
    closedForm({ levelSet: ball(0.5), inside: noisy, outside: noisy }),
    1e-8,
  );
  expect(volume.solution.range.high - volume.solution.range.low).toBeCloseTo(1.4);
  expect(streamlines).toEqual([]);
});

test("a small variation on a large value is not taken for noise", () => {
  const fields = closedForm({ levelSet: 1, inside: 0, outside: (x) => 300 + 1e-4 * x });
  expect(sample(fields, 1e-9).volume.solution.range.high).toBeCloseTo(300.0001, 8);
});

test("a pole does not take the colours, and the bar says so", () => {
  const pole = (x: number, y: number, z: number): number => 1 / (Math.hypot(x, y, z) + 1e-9);
  const { range, values } = sample(closedForm({ levelSet: ball(0.5), inside: pole, outside: pole }))
    .volume.solution;
  expect(range).toMatchObject({ clippedLow: false, clippedHigh: true });
  expect(range.high).toBeLessThan(10);
  expect(extent(values)[1]).toBeLessThan(20);
});

test("a potential is coloured on the scale of the surface, not of the charge in it", () => {
  const pole = (x: number, y: number, z: number): number => 1 / (Math.hypot(x, y, z) + 1e-9);
  const fields = closedForm({
    levelSet: ball(0.5),
    inside: (x, y, z) => 40 * pole(x, y, z) - 78,
    outside: pole,
  });
  const { range } = sampleFigures(fields, { label: "u", diverging: true, largestError: 0 }).volume
    .solution;
  // The surface is at 2 throughout, and a constant gets a tenth of room.
  expect(range).toMatchObject({
    low: expect.closeTo(-2.2),
    high: expect.closeTo(2.2),
    clippedHigh: true,
  });
});

test("a lens is found in a film that is thinner than a cubic cell", () => {
  const film: Box = { min: [-1, -1, -0.002], max: [1, 1, 0.002] };
  const levelSet = (x: number, y: number, z: number): number => Math.hypot(x, y, 400 * z) - 0.4;
  const { patches } = sample(closedForm({ levelSet, inside: 1, outside: 0 }, film));
  expect(extent(patches[0].vertices[2])).toEqual([
    expect.closeTo(-0.001, 5),
    expect.closeTo(0.001, 5),
  ]);
});

test("a speck in an oblong box of micrometres is found and resolved", () => {
  const box: Box = { min: [20e-6, -5e-6, 100e-6], max: [80e-6, 15e-6, 110e-6] };
  const levelSet = ball(0.4e-6, [63.1e-6, 0.6e-6, 104.4e-6]);
  const figures = sample(closedForm({ levelSet, inside: 1, outside: (x) => x }, box));
  expect(levelSet(...focusOf(figures))).toBeLessThan(0);
  const across = figures.volume.axes[0].filter((x) => Math.abs(x - 63.1e-6) < 0.4e-6);
  expect(across.length).toBeGreaterThanOrEqual(7);
  expect(figures.volume.axes.map(extent)).toEqual(box.min.map((low, axis) => [low, box.max[axis]]));
});

test("the slices start inside one of several inclusions, not between them", () => {
  const [a, b] = [ball(0.2, [0.5, 0.5, 0.4]), ball(0.3, [-0.5, -0.4, -0.5])];
  const levelSet = (x: number, y: number, z: number): number => Math.min(a(x, y, z), b(x, y, z));
  const figures = sample(closedForm({ levelSet, inside: 1, outside: 0 }));
  expect(levelSet(...focusOf(figures))).toBeLessThan(0);
  expect(figures.profiles.map((pieces) => pieces.length)).toEqual([3, 3, 3]);
});

test("round a bubble, the slices start in the bubble and the lines stay out of it", () => {
  const hole = ball(0.3, [0.4, 0, 0]);
  const figures = sample(
    closedForm({ levelSet: (x, y, z) => -hole(x, y, z), inside: (x) => x, outside: 0 }),
  );
  expect(hole(...focusOf(figures))).toBeLessThan(0);
  const distances = figures.streamlines.flatMap((line) => pointsOf(line).map((p) => hole(...p)));
  expect(distances.length).toBeGreaterThan(500);
  expect(extent(distances)[0]).toBeGreaterThanOrEqual(0);
});
