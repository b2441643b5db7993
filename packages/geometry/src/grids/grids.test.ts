import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { field } from "../fields/field.ts";
import { curvatures, normals } from "../fields/level-set.ts";
import { coneVolumes, triangleAreas } from "../meshes/mesh.ts";
import { orient } from "../meshes/orient.ts";
import { between, CUBE, largestDifference, orderOf, scatter } from "../testing/points.ts";
import { sampleGrid, stridesOf } from "./grid.ts";
import { integrate } from "./integrate.ts";
import { type Interpolation, interpolate } from "./interpolate.ts";
import { cornerOffsets, cutMask, insideMask } from "./masks.ts";
import { extractSurface } from "./surface.ts";

const RADIUS = 0.6;
const SPHERE = field(`hypot(x - 0.03, y + 0.07, z) - ${RADIUS}`);
const [VOLUME, AREA] = [(4 / 3) * Math.PI * RADIUS ** 3, 4 * Math.PI * RADIUS ** 2];
const ON_SPHERE = normals(field("hypot(x, y, z)"), scatter(500)).map(
  (n, at) => RADIUS * n + [0.03, -0.07, 0][at % 3],
);
const sum = (values: Float64Array): number => values.reduce((a, b) => a + b);

describe("interpolation", () => {
  test.each<[Interpolation, number]>([
    ["linear", 2],
    ["quadratic", 3],
  ])("%s is of order %d, up to the walls", (kind, order) => {
    const [smooth, points] = [field("sin(2 * x + y) * exp(z)"), scatter(3000)];
    const error = (nodes: number): number =>
      largestDifference(
        interpolate(sampleGrid(smooth, CUBE, nodes), kind).values(points),
        smooth.values(points),
      );
    expect(orderOf(error, 21)).toBeGreaterThan(order - 0.25);
  });

  test("normals and curvature are of second order", () => {
    const on = (nodes: number) => interpolate(sampleGrid(SPHERE, CUBE, nodes));
    const normalError = (nodes: number): number =>
      largestDifference(normals(on(nodes), ON_SPHERE), SPHERE.gradients(ON_SPHERE));
    const curvatureError = (nodes: number): number =>
      Math.max(
        ...curvatures(on(nodes), ON_SPHERE, 2 / (nodes - 1)).map((k) => Math.abs(k - 2 / RADIUS)),
      );
    expect(orderOf(normalError, 33)).toBeGreaterThan(1.75);
    expect(orderOf(curvatureError, 65)).toBeGreaterThan(1.75);
  });

  test("a concave quadratic is exact, and a step does not overshoot", () => {
    const [bowl, points] = [field("x * y - x^2 - 2 * y^2 + z^2"), scatter(500)];
    const box = { min: [-1, -2, -1.5], max: [1, 1, 3] } as const;
    const values = interpolate(sampleGrid(bowl, box, [3, 6, 5])).values(points);
    expect(largestDifference(values, bowl.values(points))).toBeLessThan(1e-13);
    const step = interpolate(sampleGrid("sign(x - 0.05)", CUBE, 9)).values(points);
    expect(Math.max(...step.map(Math.abs))).toBe(1);
  });

  test("rough values give a continuous field, whose gradient is its derivative", () => {
    const values = fc.array(between(-1, 1), { minLength: 125, maxLength: 125 });
    fc.assert(
      fc.property(values, (list) => {
        const rough = interpolate({ box: CUBE, shape: [5, 5, 5], values: Float64Array.from(list) });
        const points = scatter(20, 2);
        const plain = field((...point) => rough.values(Float64Array.from(point))[0]);
        expect(largestDifference(rough.gradients(points), plain.gradients(points))).toBeLessThan(
          1e-6,
        );
        const [below, above] = rough.values(Float64Array.of(0.2, -1e-12, 0.3, 0.2, 1e-12, 0.3));
        expect(below).toBeCloseTo(above, 9);
      }),
      { numRuns: 20 },
    );
  });

  test("past its box, a level set goes on growing", () => {
    const far = interpolate(sampleGrid(SPHERE, CUBE, 21)).values(Float64Array.of(5.03, -0.07, 0));
    expect(far[0]).toBeCloseTo(5 - RADIUS, 2);
  });
});

describe("integrals", () => {
  test("volume, area and moments are of second order", () => {
    const squared = "(x - 0.03)^2 + (y + 0.07)^2 + z^2";
    for (const [integrand, region, exact] of [
      [1, "inside", VOLUME],
      [1, "outside", 8 - VOLUME],
      [1, "interface", AREA],
      [squared, "inside", 0.6 * RADIUS ** 2 * VOLUME],
      [squared, "interface", RADIUS ** 2 * AREA],
    ] as const) {
      const error = (nodes: number): number =>
        Math.abs(integrate(sampleGrid(SPHERE, CUBE, nodes), integrand)[region] - exact);
      expect(orderOf(error, 17)).toBeCloseTo(2, 0.6);
    }
  });

  test("a plane through nodes is exact", () => {
    expect(integrate(sampleGrid("x", CUBE, [5, 4, 3]), "1 + x + y")).toEqual({
      inside: expect.closeTo(2, 13),
      outside: expect.closeTo(6, 13),
      interface: expect.closeTo(4, 13),
    });
  });
});

test("the masks hold the nodes inside, and the cells with corners on both sides", () => {
  const grid = sampleGrid("sin(5 * x) + y * z", CUBE, [7, 5, 6]);
  const nodes = [...grid.values.keys()];
  expect(insideMask(grid).array()).toEqual(nodes.filter((node) => grid.values[node] < 0));
  const isCell = (node: number): boolean => node % 7 < 6 && node % 35 < 28 && node < 175;
  const isCut = (node: number): boolean =>
    new Set(cornerOffsets(stridesOf(grid)).map((offset) => Number(grid.values[node + offset] < 0)))
      .size === 2;
  expect(cutMask(grid).array()).toEqual(nodes.filter(isCell).filter(isCut));
});

describe("the extracted surface", () => {
  test("lies on φ = 0, faces outwards, and has the right area", () => {
    const mesh = extractSurface(`exp(4 * (x^2 + y^2 + z^2)) - exp(4 * ${RADIUS}^2)`, CUBE, 33);
    const radii = field("hypot(x, y, z)").values(mesh.vertices);
    expect(Math.max(...radii.map((r) => Math.abs(r - RADIUS)))).toBeLessThan(1e-10);
    expect(sum(coneVolumes(mesh)) / VOLUME).toBeCloseTo(1, 2);
    expect(sum(triangleAreas(mesh)) / AREA).toBeCloseTo(1, 2);
  });

  test.each([
    ["a torus", "hypot(hypot(x, y) - 0.6, z) - 0.25", 0],
    ["a cube through nodes", "max(abs(x), abs(y), abs(z)) - 0.5", 2],
  ])("of %s is closed, with its Euler characteristic", (_, formula, characteristic) => {
    const mesh = extractSurface(formula, CUBE, 17);
    expect(orient(mesh)).toMatchObject({ openEdges: 0, flippedTriangles: 0 });
    expect(mesh.vertices.length / 3 - mesh.triangles.length / 6).toBe(characteristic);
    expect(mesh.vertices.every(Number.isFinite)).toBe(true);
  });
});

test("bad lattices are refused at once", () => {
  expect(() => sampleGrid("x", CUBE, 1e4)).toThrow(/past the limit/);
  expect(() => sampleGrid("x", CUBE, 2.5)).toThrow(/whole number/);
  expect(() => sampleGrid("x", { min: CUBE.max, max: CUBE.min }, 4)).toThrow(/above its min/);
  expect(() => interpolate({ box: CUBE, shape: [2, 2, 2], values: new Float64Array(7) })).toThrow(
    /8 nodes/,
  );
});
