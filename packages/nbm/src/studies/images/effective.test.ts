import { coordinatesOf, nodesOf } from "@jumpcut/geometry/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { detailsOf } from "../../result.ts";
import { effective } from "./effective.ts";

function imageOf(shape, labelAt, spacing) {
  const [nx, ny, nz] = shape;
  const labels = new Uint8Array(nx * ny * nz).map((_, i) =>
    labelAt(i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)),
  );
  return { shape, labels, spacing };
}

const noise = (seed) => (x, y, z) => Number(Math.sin(seed + (x + 31 * y + 977 * z) ** 2) > -0.3);
const diagonal = ({ tensor }) => tensor.map((row, i) => row[i]);

describe.each([
  ["elements", "periodic"],
  ["elements", "insulated"],
  ["cells", "periodic"],
  ["cells", "insulated"],
])("%s, with %s walls", (scheme, walls) => {
  const solved = (image, mu, more) => effective(image, { mu, scheme, walls, threads: 1, ...more });

  test("layers give the harmonic mean across them, and the arithmetic one along them", async () => {
    const layers = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 9 });
    await fc.assert(
      fc.asyncProperty(layers, fc.nat(2), async (powers, axis) => {
        const mu = powers.map((power) => 10 ** power);
        const shape = [11, 10, 9].with(axis, mu.length);
        const image = imageOf(shape, (...at) => at[axis], [1, 2, 0.5]);
        const mean = (of) => mu.reduce((sum, own) => sum + of(own), 0) / mu.length;
        diagonal(await solved(image, mu)).forEach((found, own) => {
          const right = own === axis ? 1 / mean((each) => 1 / each) : mean((each) => each);
          expect(found / right).toBeCloseTo(1, 8);
        });
      }),
      { numRuns: 5 },
    );
  });

  test("thin layers at a very high contrast are right, or come with a warning", async () => {
    const image = imageOf([12, 10, 9], (x) => x & 1);
    expect((await solved(image, [1, 1e10], { axis: "x" })).tensor[0][0]).toBeCloseTo(2, 5);
    expect((await solved(image, [1, 1e15], { axis: "y" })).warnings.join()).toMatch(/rounding/);
  });

  test("a pore that is cut off adds nothing, and a way that is blocked gives 0 and says so", async () => {
    const isChannel = (y, z) => y < 2 && z < 3;
    const image = imageOf([7, 6, 6], (x, y, z) =>
      Number(isChannel(y, z) || (x === 3 && y === 4 && z === 4)),
    );
    const { tensor, tortuosity, fractions, warnings } = await solved(image, [0, 3]);
    expect(tensor[0][0]).toBeCloseTo(0.5, 10);
    expect([tensor[1][1], tensor[2][2]]).toEqual([0, 0]);
    expect(fractions[1]).toBe(43 / 252);
    expect(tortuosity.x).toBeCloseTo(43 / 42, 10);
    expect(tortuosity.y).toBe(Infinity);
    expect(warnings).toEqual([expect.stringMatching(/along y/), expect.stringMatching(/along z/)]);
  });

  test("turning an image with no symmetry turns its tensor", async () => {
    const [one, turned] = [
      await solved(imageOf([14, 12, 10], noise(1), [1, 2, 3]), [0, 2]),
      await solved(
        imageOf([12, 10, 14], (y, z, x) => noise(1)(x, y, z), [2, 3, 1]),
        [0, 2],
      ),
    ];
    for (const row of [0, 1, 2]) {
      for (const column of walls === "periodic" ? [0, 1, 2] : [row]) {
        expect(turned.tensor[row][column]).toBeCloseTo(
          one.tensor[(row + 1) % 3][(column + 1) % 3],
          6,
        );
        expect(one.tensor[row][column]).toBeCloseTo(one.tensor[column][row], 6);
      }
    }
  });

  test("the mean of the kept flux is the tensor's column", async () => {
    const image = imageOf([9, 8, 7], (...at) => noise(1)(...at) * (1 + noise(2)(...at)), [2, 3, 1]);
    const { tensor, potential } = await solved(image, [0, 1, 5], { axis: "y" });
    const { centres, fluxes } = detailsOf(potential).view.voxels;
    const all = fluxes(nodesOf(coordinatesOf(centres)));
    for (const row of walls === "periodic" ? [0, 1, 2] : [1]) {
      const sum = all.reduce((sum, flux, at) => sum + (at % 3 === row ? flux : 0), 0);
      expect(sum / image.labels.length).toBeCloseTo(tensor[row][1], 5);
    }
  });

  test("the field of layers is exact, in the image's own lengths, up to a void's face", async () => {
    const image = imageOf([4, 3, 1], (x, y) => (y === 2 ? 0 : 1 + (x >> 1)), [0.5, 2, 0.5]);
    const { potential } = await solved(image, [0, 1, 4]);
    const start = potential.value(0, 1);
    if (walls === "insulated") expect(start).toBeCloseTo(0, 8);
    expect(potential.value(0.6, 4) - start).toBeCloseTo(0.96, 8);
    expect(potential.value(2, 0.3) - start).toBeCloseTo(2, 8);
    expect(potential.gradient(1.3, 3)).toEqual([expect.closeTo(0.4, 8), expect.closeTo(0, 8)]);
    expect(() => potential.value(1, 5)).toThrow(/in the void "label 0"/);
  });

  test("the field kept is the first that conducts, and has no value in a pore that is cut off", async () => {
    const image = imageOf([5, 4, 1], (x, y) => Number(x === 0 || (x === 2 && y === 1)));
    const { drivenAxis, potential } = await solved(image, [0, 1]);
    expect(drivenAxis).toBe("y");
    expect(potential.gradient(0.5, 2)[1]).toBeCloseTo(1, 8);
    expect(() => potential.value(2.5, 1.5)).toThrow(/in the void "cut off"/);
  });

  test("one axis leaves the others unknown", async () => {
    const { tensor } = await solved(
      imageOf([6, 5, 1], () => 7),
      { 7: 2 },
      { axis: "y" },
    );
    expect(tensor.map(([first]) => first)).toEqual([null, null]);
    expect(tensor[1][1]).toBeCloseTo(2, 10);
  });
});

test.each(["periodic", "insulated"])(
  "cells converge quickly at a high contrast, with %s walls",
  async (walls) => {
    const blobs = (seed) => (x, y, z) => noise(seed)(x >> 1, y >> 1, z >> 1);
    const image = imageOf([31, 30, 29], (...at) => blobs(1)(...at) * (1 + blobs(2)(...at)));
    const options = { mu: [0, 1, 1e4], walls, scheme: "cells", axis: "z", threads: 1 };
    expect((await effective(image, options)).potential.summary.steps).toBeLessThan(40);
  },
);

test("cells converge quickly where the pores barely percolate", async () => {
  const noisy = (x, y) =>
    Number((43758.5453 * Math.abs(Math.sin(12.9898 * x + 78.233 * y))) % 1 < 0.62);
  const options = { mu: [0, 1], walls: "insulated", scheme: "cells", axis: "x", threads: 1 };
  const { tensor, potential } = await effective(imageOf([200, 200, 1], noisy), options);
  expect(tensor[0][0]).toBeGreaterThan(0);
  expect(potential.summary.steps).toBeLessThan(30);
});

test("the schemes lie on either side of a checkerboard's geometric mean", async () => {
  const image = imageOf([64, 64, 1], (x, y) => (x >> 5) ^ (y >> 5));
  const [below, above] = await Promise.all(
    ["cells", "elements"].map(
      async (scheme) => (await effective(image, { mu: [1, 4], scheme })).tensor[0][0],
    ),
  );
  expect([below < 2, above > 2]).toEqual([true, true]);
  expect(above - below).toBeLessThan(0.02);
});

test.each(["elements", "cells"])(
  "by %s, a channel that winds across the walls conducts along itself",
  async (scheme) => {
    const image = imageOf([8, 8, 1], (x, y) => Number((x - y + 8) % 8 < 3));
    const [[xx, xy], [yx, yy]] = (await effective(image, { mu: [0, 1], scheme })).tensor;
    expect(xx).toBeGreaterThan(0.1);
    for (const entry of [xy, yx, yy]) expect(entry).toBeCloseTo(xx, 6);
  },
);

test("elements that meet only along an edge pass nothing, and keep their own values there", async () => {
  const rows = ["####.", "...#.", ".##.#", ".#..#", ".####"].map((row) => [...row]);
  rows[1][4] = "#";
  const image = imageOf([5, 5, 2], (x, y) => Number(rows[y][x] === "#"));
  const options = { mu: [0, 1], walls: "insulated", axis: "x", threads: 1 };
  const { potential } = await effective(image, options);
  // The tail of the hook leads nowhere, so it has the value of the wall that it hangs from.
  expect(potential.value(2.999, 2.001, 1)).toBeCloseTo(5, 1);
  expect(potential.value(3.001, 1.999, 1)).toBeLessThan(4.5);
});

test.each([
  [{ shape: [4, 4, 2], labels: new Uint8Array(16) }, {}, /has 32 labels, but this has 16/],
  [imageOf([4, 4, 1], () => 0, [1, 0, 1]), {}, /spacing must be three numbers above 0/],
  [imageOf([4, 4, 1], () => 0), { walls: "open" }, /walls must be periodic or insulated/],
  [imageOf([10, 10, 1], (x, y) => x + 10 * y), {}, /100 values, from 0 to 99, so it is a grey one/],
  [imageOf([4, 4, 1], (x) => 85 * (x & 1)), { mu: { 0: 1 } }, /no μ is given for 85.*85 \(50%\)/],
  [imageOf([4, 4, 1], () => 0), { mu: [-1] }, /is -1 for the label 0/],
  [imageOf([4, 4, 1], () => 0), { axis: "z" }, /one page/],
  [imageOf([4, 4, 1], () => 0), { wall: "insulated" }, /not an option .* did you mean "walls"/],
  [imageOf([4, 4, 1], () => 0), { threads: 0 }, /threads must be a whole number/],
])("bad input is refused with what was found: %#", async (image, options, message) => {
  await expect(effective(image, { mu: [1], ...options })).rejects.toThrow(message);
});
