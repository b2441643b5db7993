import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { pointAt } from "../box.ts";
import { field } from "../fields/field.ts";
import { parseTerm, scopeOf } from "../formula/formula.ts";
import { COORDINATES, type Term } from "../formula/terms.ts";
import { sampleGrid } from "../grids/grid.ts";
import { coneVolumes } from "../meshes/mesh.ts";
import type { Placement } from "../shapes/placement.ts";
import { cuboid, withFaces } from "../testing/meshes.ts";
import { between, CUBE, largestDifference, scatter, triple } from "../testing/points.ts";
import { type Body, not, surfacesOf } from "./body.ts";
import { branchesOf } from "./branches.ts";
import { contains, levelSetOf, whichContains } from "./evaluate.ts";
import { facetedOf } from "./faceted.ts";
import { ShapeBodies } from "./shape-body.ts";
import { extentOf, placeAll, type ShapeTree } from "./shape-tree.ts";
import { Surfaces } from "./surfaces.ts";

const constants = { r: "hypot(x, y, z)" };
const termOf = (text: string): Term => parseTerm(text, scopeOf({ constants }), COORDINATES);
const inCube = (...openWalls: number[]): Surfaces =>
  new Surfaces({ box: CUBE, openWalls, guard: (levelSet) => levelSet });
const bodyOf = (text: string, surfaces = inCube()): Body =>
  surfaces.negative(termOf(text), "shape");
const kindsOf = (body: Body): string =>
  [...surfacesOf(body)]
    .map(({ kind }) => kind[0])
    .sort()
    .join("");
const negatives = (levels: Float64Array): Uint8Array =>
  Uint8Array.from(levels, (level) => +(level < 0));
const POINTS = scatter(500);

describe("a formula as a body", () => {
  it.each([
    ["max(abs(x - 0.1) - 0.5, abs(y) - 0.3)", "pppp"],
    ["abs(r - 0.505) - 0.005", "cc"],
    ["abs(x) + abs(y) + abs(z) - 0.9", "pppppppp"],
    ["-min(0.5 - r, z) / 3", "cp"],
    ["clamp(x, -0.5, 0.5) - y", "ppp"],
    ["where(x > 0, sqrt(x) - 0.5, y)", "cpp"],
    ["0.5 - (x < 0) * (r < 0.7)", "cp"],
    ["sign(x) * 0.3 + y", "pppp"],
    ["x * abs(y) - 0.1", "c"],
    ["r + 0.5", ""],
  ])("%s has the surfaces %j", (text, kinds) => {
    const body = bodyOf(text);
    const expected = negatives(field(text, { constants }).values(POINTS));
    expect(kindsOf(body)).toBe(kinds);
    expect(contains(body, POINTS)).toEqual(expected);
    expect(negatives(levelSetOf(body).values(POINTS))).toEqual(expected);
  });

  it("is where the formula is negative, however it is nested", () => {
    const { formula } = fc.letrec<{ formula: string }>((tie) => ({
      formula: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom("x - 0.13", "y + 0.41 * z", "r - 0.77", "0.37", "z * x + 0.05"),
        fc
          .tuple(
            fc.constantFrom(
              "min(A, B)",
              "max(A, B, C)",
              "abs(A) - 0.29",
              "A - 1.7 * B",
              "A / -3",
              "clamp(A, B, C)",
              "where(A <= 0.011, B, C)",
              "(A > 0.023) - 0.43 + B",
            ),
            triple(tie("formula")),
          )
          .map(([form, parts]) =>
            form.replace(/[ABC]/g, (name) => `(${parts["ABC".indexOf(name)]})`),
          ),
      ),
    }));
    fc.assert(
      fc.property(formula, (text) => {
        const levels = field(text, { constants }).values(POINTS);
        const wrong = contains(bodyOf(text), POINTS).filter(
          (flag, i) => Math.abs(levels[i]) > 1e-9 && flag !== +(levels[i] < 0),
        );
        expect(wrong.length).toBe(0);
      }),
      { numRuns: 40 },
    );
  });

  it("stops taking a formula apart at its budget", () => {
    const text = `${Array.from({ length: 20 }, (_, i) => `abs(x * ${Math.cos(i)} + y * ${Math.sin(i)})`).join(" + ")} - 8`;
    const body = bodyOf(text);
    expect(surfacesOf(body).size).toBeLessThanOrEqual(256);
    expect(contains(body, POINTS)).toEqual(negatives(field(text).values(POINTS)));
  });

  it("has the gradient of the surface that is nearest", () => {
    const { gradients } = levelSetOf(bodyOf("max(0.2 - r, x - 0.5)"));
    expect(
      largestDifference(gradients(Float64Array.of(0, 0.21, 0, 0.49, 0.5, 0)), [0, -1, 0, 1, 0, 0]),
    ).toBeLessThan(1e-14);
  });
});

describe("surfaces that coincide", () => {
  it.each([
    ["x - 0.1 - 0.2", "3 * x - 0.9"],
    ["r - 0.5", "x^2 + y^2 + z^2 - 0.25"],
    ["r - 0.5", "1 - 0.5 / r"],
    ["hypot(x - 0.3, y, z) - 1e-4", "(x - 0.3)^2 + y^2 + z^2 - 1e-8"],
    ["x - 0.5", "x^3 - 0.125"],
    ["exp(y) - 1", "y"],
  ])("%s and %s are one object", (first, second) => {
    const surfaces = inCube();
    const body = bodyOf(first, surfaces);
    expect(bodyOf(second, surfaces)).toBe(body);
    expect(not(bodyOf(`-(${second})`, surfaces))).toBe(body);
  });

  it.each([
    ["x - 0.3", "x - 0.3000001"],
    ["r - 0.5", "r - 0.5000001"],
    ["r - 0.5", "(r - 0.5) * (0.8 - r)"],
    ["r - 0.5", "(r - 0.5) * (hypot(x - 0.52, y, z) - 0.002)"],
    ["r - 0.5", "r - 0.5 - 1e-5 * max(x - 0.3, 0)^2"],
  ])("%s and %s are two, in either order", (...texts) => {
    for (const order of [texts, texts.toReversed()]) {
      const surfaces = inCube();
      expect(
        surfacesOf({ kind: "any", bodies: order.map((text) => bodyOf(text, surfaces)) }).size,
      ).toBe(2);
    }
  });

  it("must also agree past an open wall", () => {
    const isOne = (surfaces: Surfaces): boolean =>
      bodyOf("r - 0.5", surfaces) === bodyOf("(r - 0.5) * (5 - x)", surfaces);
    expect([isOne(inCube()), isOne(inCube(1))]).toEqual([true, false]);
  });
});

describe("shapes", () => {
  const plain = { key: "shape", placement: {} };
  const box = { min: [-0.3, -0.2, 0.1], max: [0.5, 0.4, 0.6] } as const;
  const level = (x: number, y: number, z: number): number =>
    Math.max(Math.abs(x - 0.1) - 0.4, Math.abs(y - 0.1) - 0.3, Math.abs(z - 0.35) - 0.25);
  const mesh = cuboid(box.min, box.max);
  const placements: fc.Arbitrary<Placement> = fc.record({
    scale: between(0.5, 2),
    rotate: fc.record({ axis: triple(between(0.1, 1)), degrees: between(-180, 180) }),
    translate: triple(between(-1, 1)),
  });

  it.each<ShapeTree>([
    { ...plain, kind: "box", box },
    { ...plain, kind: "mesh", mesh },
    { ...plain, kind: "code", levelSet: level },
    { ...plain, kind: "sdf", grid: sampleGrid(level, CUBE, 41) },
    {
      ...plain,
      kind: "formula",
      term: termOf("max(abs(x - 0.1) - 0.4, abs(y - 0.1) - 0.3, (z - 0.35)^2 - 0.0625)"),
    },
  ])("a $kind moves with its points, through nested placements", (shape) => {
    const isClear = (i: number): boolean => Math.abs(level(...pointAt(POINTS, i))) > 0.05;
    fc.assert(
      fc.property(placements, placements, (inner, outer) => {
        const nested: ShapeTree = {
          ...plain,
          kind: "union",
          placement: outer,
          shapes: [{ ...shape, placement: inner }],
        };
        const found = contains(
          new ShapeBodies(inCube()).bodyOf(nested),
          placeAll(POINTS, [inner, outer]),
        );
        expect(
          found.filter((flag, i) => isClear(i) && flag !== +(level(...pointAt(POINTS, i)) < 0))
            .length,
        ).toBe(0);
      }),
      { numRuns: 10 },
    );
  });

  it("combine as sets, and are bounded by what bounds them", () => {
    const shapes: ShapeTree[] = [
      { ...plain, kind: "box", box },
      { ...plain, kind: "formula", term: "x" },
    ];
    const points = Float64Array.of(-0.1, 0, 0.3, 0.1, 0, 0.3, -0.9, 0, 0, 0.9, 0, 0);
    const found = (["union", "intersection", "difference"] as const).map((kind) => {
      const shape = { ...plain, kind, shapes };
      return [contains(new ShapeBodies(inCube()).bodyOf(shape), points).join(""), extentOf(shape)];
    });
    expect(found).toEqual([
      ["1110", undefined],
      ["1000", box],
      ["0100", box],
    ]);
  });

  it("share a mesh that is placed alike", () => {
    const builder = new ShapeBodies(inCube());
    const [a, b, c] = [90, -270, 45].map((degrees) =>
      builder.bodyOf({
        ...plain,
        kind: "mesh",
        mesh,
        placement: { rotate: { axis: [0, 0, 1], degrees } },
      }),
    );
    expect([a === b, a === c]).toEqual([true, false]);
  });

  it("lose a box's face on an open wall", () => {
    const body = new ShapeBodies(inCube(1)).bodyOf({ ...plain, kind: "box", box: CUBE });
    expect([...contains(body, Float64Array.of(50, 0, 0, -50, 0, 0))]).toEqual([1, 0]);
  });
});

describe("a mesh as a surface", () => {
  const cube = cuboid([-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]);
  const distances = Float64Array.from({ length: POINTS.length / 3 }, (_, i) => {
    const excess = pointAt(POINTS, i).map((x) => Math.abs(x) - 0.5);
    return Math.hypot(...excess.map((q) => Math.max(q, 0))) + Math.min(Math.max(...excess), 0);
  });

  it.each([
    ["closed", cube, 0],
    ["without two sides", withFaces(cube, (faces) => faces.slice(4)), 1],
    [
      "with holes that touch at a corner",
      withFaces(cube, (faces) => faces.filter((_, i) => i !== 1 && i !== 5)),
      1,
    ],
  ])("has the exact distance when %s", (_, mesh, warned) => {
    const { surface, warnings } = facetedOf(mesh);
    expect([surface.solid.openEdges, warnings.length]).toEqual([0, warned]);
    expect(coneVolumes(surface.solid.mesh).reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    expect(largestDifference(surface.levelSet.values(POINTS), distances)).toBeLessThan(1e-14);
  });

  it("has outward gradients inside, on and outside a face", () => {
    const points = Float64Array.of(0.1, -0.4, 0.2, 0.1, -0.5, 0.2, 0.1, -0.6, 0.2);
    const found = facetedOf(cube).surface.levelSet.gradients(points);
    expect(largestDifference(found, [0, -1, 0, 0, -1, 0, 0, -1, 0])).toBeLessThan(1e-14);
  });

  it("is refused if it is a sheet", () => {
    expect(() => facetedOf(withFaces(cube, (faces) => faces.slice(0, 2)))).toThrow(/open sheet/);
  });
});

it.each([
  [["where(r < 0.3, 1, where(r < 0.6, 2, 3))"], 3],
  [["where(abs(x) < 0.5, 1, 2)", "(abs(x) >= 0.5) * 7"], 2],
  [["2 + sign(x)", "x > 0"], 2],
  [["where((x < 0) * (y < 0), 4, 5)"], 3],
])("%j has %i branches, each of them constant and right", (texts, count) => {
  const branches = branchesOf(texts.map(termOf), inCube(), "mu");
  expect(branches.length).toBe(count);
  texts.forEach((text, which) => {
    const sum = new Float64Array(POINTS.length / 3);
    for (const { condition, terms } of branches) {
      for (const [i, flag] of contains(condition, POINTS).entries())
        sum[i] += flag * Number(terms[which]);
    }
    expect(sum).toEqual(field(text, { constants }).values(POINTS));
  });
});

it("finds the branch of each point among sixty nested ones", () => {
  let text = "where((y < 0) * (z < 0), 61, 62)";
  for (let i = 0; i < 60; i++) text = `where(x < ${(i - 20) / 41}, ${text}, ${i})`;
  const branches = branchesOf([termOf(text)], inCube(), "mu");
  const found = whichContains(
    branches.map(({ condition }) => condition),
    POINTS,
  );
  expect(Float64Array.from(found, (index) => Number(branches[index].terms[0]))).toEqual(
    field(text).values(POINTS),
  );
});

it("leaves comparisons in a formula past 64 branches", () => {
  const text = Array.from(
    { length: 12 },
    (_, i) => `(x * ${Math.cos(i)} < y * ${Math.sin(i)})`,
  ).join(" + ");
  expect(branchesOf([termOf(text)], inCube(), "mu").length).toBe(64);
});

it("takes conditions within conditions apart in bounded time", () => {
  const nested = Object.fromEntries(
    Array.from({ length: 40 }, (_, i) => [
      `c${i}`,
      i ? `where(c${i - 1} < 0.1, y + 0.3, z - ${i} / 50)` : "x",
    ]),
  );
  const body = inCube().negative(parseTerm("c39", scopeOf({ nested }), COORDINATES), "shape");
  expect(contains(body, POINTS)).toEqual(
    negatives(field("c39", { constants: nested }).values(POINTS)),
  );
});
