import { contains, type Mesh, surfacesOf } from "@jumpcut/geometry/internal";
import { describe, expect, it } from "vitest";
import { CUBE, sphere, star } from "../testing/paper-problems.ts";
import { type Condition, type Datum, isMaterial, type Model, type Zone } from "./model.ts";
import { withParameters } from "./parameters.ts";
import { pose } from "./pose.ts";
import { prepare } from "./prepare.ts";
import type { Problem } from "./problem.ts";
import { regionsAt, visibleBody } from "./regions.ts";

const at = (...numbers: number[]): Float64Array => Float64Array.from(numbers);
const SQUARE = { min: [0, 0], max: [1, 1] };
const constants = { r: "hypot(x, y, z)" };
const box = (min: number[], max: number[]) => ({ box: { min, max } });
const TETRAHEDRON: Mesh = {
  vertices: at(0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 1),
  triangles: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3),
};

function zoneAt(model: Model, index: number, points: Float64Array): Zone {
  const region = model.regions[index];
  const zones = isMaterial(region)
    ? region.zones.filter((zone) => contains(zone.condition, points)[0])
    : [];
  expect(zones).toHaveLength(1);
  return zones[0];
}

function heldValue(condition?: Condition): Datum {
  if (condition?.kind !== "value") throw new Error("the wall is not held");
  return condition.value;
}

describe("the shorthand", () => {
  it.each([sphere, star])("means what it does to the two-sided methods", (problem) => {
    const [{ equation }, { model }] = [prepare(problem), pose(problem)];
    const [points, normals] = [at(0.3, 0.24, 0.32), at(0.6, 0, 0.8)];
    const [contact] = model.contacts;
    expect([model.regions.map(({ name }) => name), contact.between, contact.isImplied]).toEqual([
      ["outside", "inside"],
      [1, 0],
      true,
    ]);
    for (const [index, side] of [equation.outside, equation.inside].entries()) {
      for (const part of ["mu", "k", "f"] as const) {
        expect(zoneAt(model, index, points)[part].values({ points })[0]).toBeCloseTo(
          side[part].values(points)[0],
          9,
        );
      }
    }
    for (const part of ["value", "flux"] as const) {
      expect(contact[part].values({ points, normals })).toEqual(
        equation.jump[part].values(points, normals),
      );
    }
    const onWall = at(1, 0.2, 0.3);
    expect(heldValue(model.walls[1]).values({ points: onWall })).toEqual(
      equation.boundary.values(onWall),
    );
  });

  it("gives a jump's value the true normal, and its flux the one handed in", () => {
    const [{ value, flux }] = pose({
      domain: CUBE,
      constants,
      interface: "r^2 - 0.25",
      jump: { value: "nx", flux: "nx" },
    }).model.contacts;
    const samples = { points: at(0.3, 0.4, 0), normals: at(1, 0, 0) };
    expect([value.values(samples)[0], flux.values(samples)[0]]).toEqual([
      expect.closeTo(0.6, 14),
      1,
    ]);
  });

  it("fits the same box round a mesh", () => {
    const problem = { interface: { mesh: TETRAHEDRON, scale: 2, resolution: 16 } };
    expect(pose(problem).model.box).toEqual(prepare(problem).equation.box);
  });

  it.each<[Problem, RegExp]>([
    [{ domain: CUBE, inside: { mu: 2 }, outside: {} }, /inside has no effect/],
    [{ domain: CUBE, constants, interface: "r + 0.5" }, /no point of the domain was found inside/],
    [{ domain: CUBE, outside: { k: "x" } }, /outside.k is negative/],
    [
      { interface: { mesh: { ...TETRAHEDRON, triangles: TETRAHEDRON.triangles.slice(3) } } },
      /^the mesh is not closed: 3 edges/,
    ],
    [
      { regions: [{ name: "a", shape: box([0, 0], [1, 1]) }], walls: { x: "insulated" } },
      /walls has no effect/,
    ],
  ])("warns of a likely mistake: %#", (problem, warning) => {
    expect(pose(problem).warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe("regions", () => {
  const problem: Problem = {
    domain: SQUARE,
    parameters: { top: 0.5, h: 10 },
    constants: { half: "top / 2" },
    regions: [
      { name: "slab", mu: 2, shape: { box: { min: [0, 0], max: [1, "top"] } } },
      { name: "pin", shape: box([0.4, 0], [0.6, 1]) },
      { name: "hole", shape: "hypot(x - 0.2, y - half) - 0.1", surface: { total: "2 * h" } },
    ],
    contacts: [{ between: ["pin", "slab"], resistance: "1 / h" }],
    walls: { ymin: { transfer: "h", flux: "-u^4" }, x: { periodic: "top" } },
    sources: [{ at: [0.8, "half"], strength: "h" }],
    outputs: {
      loss: { flow: "x" },
      rim: { max: "mu * ux^2", on: "hole" },
      core: { mean: "u", in: "pin" },
    },
  };
  const { model } = pose(problem);

  it("are numbered after a void that fills the rest", () => {
    expect(model).toMatchObject({
      dimension: 2,
      box: { min: [0, 0, 0], max: [1, 1, 0] },
      regions: [
        { name: "", body: true, surface: { kind: "insulated" } },
        { key: "regions.0" },
        { name: "pin" },
        { surface: { kind: "total", total: 20 } },
      ],
      contacts: [{ between: [2, 1], resistance: { constant: 0.1 }, value: { constant: 0 } }],
      walls: [
        { offset: 0.5 },
        { offset: 0.5 },
        { transfer: { constant: 10 }, ambient: { constant: 0 } },
        undefined,
      ],
      sources: [{ at: [0.8, 0.25, 0], strength: 10 }],
      outputs: [{ through: { walls: [0, 1] } }, { kind: "max", on: { region: 3 } }, { in: 2 }],
    });
  });

  it("claim the points on their surfaces, edges and walls", () => {
    const points = at(
      0.8,
      0.5,
      0,
      1,
      0.5,
      0,
      0.6,
      1,
      0,
      0.3 - 1e-7,
      0.25,
      0,
      0.8,
      0.5001,
      0,
      0.2,
      0.25,
      0,
    );
    expect([...regionsAt(model, points)]).toEqual([1, 1, 2, 1, 0, 3]);
    expect([...contains(visibleBody(model, 1), at(0.8, 0.2, 0, 0.5, 0.2, 0, 0.2, 0.2, 0))]).toEqual(
      [1, 0, 0],
    );
  });

  it("leave nothing of a covered material on a wall", () => {
    const covered = pose({
      domain: SQUARE,
      regions: [{ name: "a" }, { name: "b", shape: box([0, 0], [1, 0.5]) }],
    });
    expect([...regionsAt(covered.model, at(0, 0, 0, 1, 0.2, 0, 1, 1, 0))]).toEqual([1, 1, 0]);
  });

  it("differentiate by u what depends on it", () => {
    const [wall, output] = [model.walls[2], model.outputs[1]];
    expect(wall?.kind === "flux" && wall.flux.slopes?.({ points: at(0, 0, 0), u: at(2) })).toEqual(
      at(-32),
    );
    const partials = output.kind === "max" && output.integrand.partials(at(0, 0, 0, 1, 3, 0, 0, 2));
    expect(partials).toEqual(at(0, 0, 0, 0, 12, 0, 0, 9));
  });

  it("follow their parameters", () => {
    const other = pose(withParameters(problem, { top: 0.8 })).model;
    expect([regionsAt(other, at(0.8, 0.7, 0))[0], other.sources[0].at[1]]).toEqual([1, 0.4]);
    expect(() => withParameters(problem, { tpo: 1 })).toThrow(/did you mean "top"/);
    expect(() => withParameters(problem, { half: 1 })).toThrow(/from constants to parameters/);
    expect(() => withParameters(problem, { top: Number.NaN })).toThrow(/finite/);
    expect(
      prepare({ domain: CUBE, parameters: { a: 3 }, outside: { mu: "2 * a" } }).equation.outside.mu
        .constant,
    ).toBe(6);
  });

  it("get a flat box if they are flat, whatever the voids", () => {
    const { box: fitted } = pose({
      regions: [
        { name: "air", surface: "insulated" },
        { name: "plate", shape: box([0, 0, 0], [100, 50, 1]) },
        { name: "far", shape: "x", surface: { value: 0 } },
      ],
    }).model;
    expect(fitted).toEqual({ min: [-2, -1, -0.02], max: [102, 51, 1.02] });
  });

  it("go on past an open wall, with their data", () => {
    const open = pose({
      domain: SQUARE,
      regions: [
        { name: "air", mu: "2 + x" },
        { name: "soil", shape: box([0, 0], [1, 0.5]) },
        { name: "ball", shape: "exp(9 * (x^2 + y^2)) - 2" },
      ],
      walls: { others: "open" },
    }).model;
    expect([
      surfacesOf(open.regions[1].body).size,
      ...regionsAt(open, at(900, -900, 0, 900, 900, 0)),
    ]).toEqual([1, 1, 0]);
    const points = at(900, 900, 0);
    expect(zoneAt(open, 0, points).mu.values({ points })).toEqual(at(902));
  });
});

describe("data", () => {
  it("is smooth in each zone, and defined a little past it", () => {
    const { model } = pose({
      domain: CUBE,
      constants,
      outside: { mu: "where(r < 0.5, 3, 1 + x^2)", f: "where(r^2 > 0.25, 1 + sqrt(r - 0.5), 0)" },
    });
    const [within, beyond] = [at(0.49, 0, 0), at(0.51, 0, 0)];
    expect(model.regions[0]).toMatchObject({
      zones: [{ mu: { constant: 3 }, f: { constant: 0 } }, {}],
    });
    const { mu, f } = zoneAt(model, 0, beyond);
    expect(mu.values({ points: within })[0]).toBeCloseTo(1 + 0.49 ** 2, 14);
    expect(f.values({ points: within })[0]).toBeCloseTo(1, 3);
    expect(mu.bounds?.(CUBE as Model["box"])).toEqual([1, 2]);
  });

  it.each(["1 - u", (_x: number, _y: number, _z: number, u: number) => 1 - u])(
    "may depend on u in mu, and is checked there",
    (input) => {
      const points = at(0, 0, 0);
      const { mu } = zoneAt(pose({ domain: CUBE, outside: { mu: input } }).model, 0, points);
      expect(mu.slopes?.({ points, u: at(0.5) })[0]).toBeCloseTo(-1, 9);
      expect(() => mu.values({ points, u: at(3) })).toThrow(
        "outside.mu must be positive, but is -2 at (0, 0, 0), where u = 3",
      );
    },
  );

  it("keeps a constant that is called u", () => {
    const { model } = pose({ domain: CUBE, constants: { u: 4 }, outside: { mu: "u" } });
    expect(model.regions[0]).toMatchObject({ zones: [{ mu: { constant: 4 } }] });
  });

  it.each([
    ["x^2 + y", 12],
    [(x: number, y: number) => x * x + y, 5],
  ])("is derived about an axis, with mu(u)", (exact, digits) => {
    const { model } = pose({
      domain: { ...SQUARE, axisymmetric: true },
      regions: [{ name: "rod", mu: "1 + u", nonlinear: "u^2", exact }],
    });
    const points = at(0.5, 0.25, 0, 0, 0.25, 0);
    // ∇·((1 + u)∇u) = |∇u|² + 4 (1 + u).
    const f = (x: number, u: number) =>
      expect.closeTo(u * u - (4 * x * x + 1) - 4 * (1 + u), digits);
    expect([...zoneAt(model, 0, points).f.values({ points })]).toEqual([f(0.5, 0.5), f(0, 0.25)]);
    expect(model.walls.map((wall) => wall?.kind)).toEqual(["insulated", "value", "value", "value"]);
  });

  it("is derived for every pair of materials, and on the walls", () => {
    const { model, exact } = pose({
      domain: SQUARE,
      regions: [
        { name: "a", mu: 2, exact: "x" },
        { name: "b", mu: 3, exact: "5 * x", shape: "0.5 - x" },
        { name: "c", exact: 7, shape: "0.8 - y" },
      ],
      contacts: [{ between: ["a", "b"], resistance: 0.25 }],
    });
    const samples = { points: at(0.5, 0.1, 0), normals: at(1, 0, 0) };
    const found = model.contacts.map(({ between, isImplied, value, flux }) => [
      ...between,
      isImplied,
      value.values(samples)[0],
      flux.values(samples)[0],
    ]);
    expect(found).toEqual([
      [0, 1, undefined, 1.5, 13],
      [0, 2, true, 6.5, -2],
      [1, 2, true, 4.5, -15],
    ]);
    const points = at(0.25, 0, 0, 0.75, 0, 0);
    expect(heldValue(model.walls[2]).values({ points })).toEqual(at(0.25, 3.75));
    expect(heldValue(model.walls[2]).values({ points, material: 0 })).toEqual(at(0.25, 0.75));
    expect(exact).toHaveLength(3);
  });
});
