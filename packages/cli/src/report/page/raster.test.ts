import { expect, test } from "vitest";
import type { Volume } from "../data.ts";
import { pack, unpack } from "../packing.ts";
import { sampleFigures } from "../sampling/figures.ts";
import { ball, closedForm } from "../testing/closed-form.ts";
import { colorMap } from "./colors.ts";
import { paintSlice, planeAxes } from "./raster.ts";

const levelSet = ball(0.45, [0.1, -0.2, 0.15]);
const inside = (x: number, y: number, z: number): number => 5 + x + 2 * y - z;
const outside = (x: number, y: number, z: number): number => x - y / 2 + z / 3;
const options = { label: "u", diverging: false, largestError: 0 };
const sampled = sampleFigures(closedForm({ levelSet, inside, outside }), options).volume;
const SIZE = 300;

test.each([0, 1, 2])("across axis %d, each pixel has its own side's colour", async (axis) => {
  const volume = await unpack<Volume>(await pack(sampled));
  const index = volume.focus[axis] + 3;
  const region = [
    [-1, 1],
    [-1, 1],
    [-1, 1],
  ] as const;
  const pixels = paintSlice(
    volume,
    volume.solution,
    { axis, index },
    { region, width: SIZE, height: SIZE },
  );
  const color = colorMap(volume.solution.range);
  const [across, up] = planeAxes(axis);
  let [worst, palestOutline, outlined] = [0, 0, 0];
  for (let pixel = 0; pixel < SIZE * SIZE; pixel++) {
    const point: [number, number, number] = [0, 0, 0];
    point[axis] = volume.axes[axis][index];
    point[across] = (2 * ((pixel % SIZE) + 0.5)) / SIZE - 1;
    point[up] = 1 - (2 * (Math.floor(pixel / SIZE) + 0.5)) / SIZE;
    const drawn = [...pixels.subarray(4 * pixel, 4 * pixel + 3)];
    const pixelsAway = (levelSet(...point) * SIZE) / 2;
    // A lattice cell is about five pixels wide, so a blurred jump would show at two.
    if (Math.abs(pixelsAway) > 2) {
      const expected = color((pixelsAway < 0 ? inside : outside)(...point));
      worst = Math.max(worst, ...drawn.map((channel, c) => Math.abs(channel - expected[c])));
    } else if (Math.abs(pixelsAway) < 0.4) {
      outlined++;
      palestOutline = Math.max(palestOutline, ...drawn);
    }
  }
  expect(worst).toBeLessThanOrEqual(3);
  expect(outlined).toBeGreaterThan(200);
  expect(palestOutline).toBeLessThan(40);
});
