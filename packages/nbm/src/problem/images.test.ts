import { expect, test } from "vitest";
import { attachFiles, detachFiles } from "./files.ts";
import { pose } from "./pose.ts";
import { regionsAt } from "./regions.ts";

function imageOf(shape) {
  const count = shape[0] * shape[1] * shape[2];
  return {
    shape,
    labels: new Uint16Array(count).map((_, i) => 300 * Math.floor(1.5 + 1.4 * Math.sin(i * i))),
  };
}

test.each([
  ["in space", [6, 5, 4], { spacing: [0.5, 1, 2] }, undefined],
  ["in a plane", [9, 7, 1], { spacing: [0.5, 1] }, { min: [0, 0], max: [4.5, 7] }],
])("an image %s holds the voxels with its labels, and no others", (_, shape, more, domain) => {
  const image = imageOf(shape);
  const problem = {
    domain,
    regions: [{ name: "rest" }, { name: "chosen", shape: { image, labels: [0, 600], ...more } }],
  };
  const { model, warnings } = pose(attachFiles(detachFiles(problem)));
  const sides = [0.5, 1, shape[2] > 1 ? 2 : 0];
  expect(model.box.max).toEqual(shape.map((count, axis) => count * sides[axis]));
  expect(warnings).toEqual([]);
  const points = [...image.labels.keys()].flatMap((i) =>
    [i % shape[0], Math.floor(i / shape[0]) % shape[1], Math.floor(i / shape[0] / shape[1])].map(
      (index, axis) => (index + 0.5) * sides[axis],
    ),
  );
  expect([...regionsAt(model, Float64Array.from(points))]).toEqual(
    [...image.labels].map((label) => Number(label !== 300)),
  );
});

test.each([
  [{ labels: [5] }, /labels has 5, but the image has 0, 300, 600/],
  [{ labels: [0], image: { ...imageOf([4, 4, 3]), shape: [4, 4, 4] } }, /has 64 labels, but/],
  [{ labels: [0], spacing: -1 }, /spacing must be positive/],
])("a bad image is refused: %#", (more, message) => {
  const shape = { image: imageOf([4, 4, 4]), ...more };
  expect(() => pose({ regions: [{ name: "part", shape }] })).toThrow(message);
});
