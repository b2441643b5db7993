import { expect, test } from "vitest";
import { planeAxes, type Volume } from "../data.ts";
import { pack, unpack } from "../packing.ts";
import { sampleFigures } from "../sampling/figures.ts";
import { ball, closedForm, closedFormIn } from "../testing/closed-form.ts";
import { heatSink } from "../testing/parts.ts";
import { colorMap } from "./colors.ts";
import { paintSlice } from "./raster.ts";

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

test("thin fins keep their width and their corners, and the air between them is blank", async () => {
  const view = closedFormIn(heatSink(), { sink: (_x, _y, z) => z, chip: 0 });
  const volume = await unpack<Volume>(await pack(sampleFigures(view, options).volume));
  const region = [
    [0, 0.04],
    [0, 0.04],
    [0, 0.025],
  ] as const;
  const [width, height] = [400, 250];
  const cut = { axis: 1, index: volume.focus[1] };
  const pixels = paintSlice(volume, volume.solution, cut, { region, width, height });
  // A pixel is 0.1 mm, and the outline covers one on each side of a face.
  const isFin = (column: number, row: number): boolean => row >= 20 && column % 39 < 10;
  const wrong: number[][] = [];
  for (let row = 0; row < 215; row++) {
    for (let column = 1; column < width - 1; column++) {
      const near = [-1, 1].flatMap((i) => [-1, 1].map((j) => isFin(column + i, row + j)));
      const isBlank = pixels[4 * (row * width + column)] === 255;
      if (isBlank === near.includes(true)) wrong.push([column, row]);
    }
  }
  expect(wrong).toEqual([]);
});
