import { InputError } from "@jumpcut/geometry";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { CUBE, sphere, star } from "../testing/paper-problems.ts";
import { prepare } from "./prepare.ts";
import type { Problem } from "./problem.ts";
import { projectToInterface } from "./projection.ts";
import { problemSchema } from "./schema.ts";

const constants = { r: "sqrt(x^2 + y^2 + z^2)" };
const ball = { domain: CUBE, constants, interface: "r - 0.5" };
const at = (...point: number[]): Float64Array => Float64Array.from(point);

function refusal(problem: unknown): InputError {
  try {
    prepare(problem as Problem);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("the problem was accepted");
}

describe("data derived from exact", () => {
  const functions: Problem = {
    domain: CUBE,
    interface: (x, y, z) => Math.hypot(x, y, z) - 0.5,
    inside: { mu: (x, y) => y * y * Math.log(x + 2) + 4, exact: (_x, _y, z) => Math.exp(z) },
    outside: { mu: (_x, _y, z) => Math.exp(-z), exact: (x, y) => Math.cos(x) * Math.sin(y) },
  };

  it.each([
    ["formulas", sphere, 12],
    ["functions", functions, 5],
  ])("is the paper's, from %s", (_, problem, digits) => {
    const { inside, outside, jump, boundary } = prepare(problem).equation;
    const [x, y, z] = [0.3, 0.24, 0.32];
    const [point, normal] = [at(x, y, z), at(2 * x, 2 * y, 2 * z)];
    const muInside = y * y * Math.log(x + 2) + 4;
    const u = Math.cos(x) * Math.sin(y);
    const slope = -Math.sin(x) * Math.sin(y) * 2 * x + Math.cos(x) * Math.cos(y) * 2 * y;
    const flux = Math.exp(-z) * slope - muInside * Math.exp(z) * 2 * z;
    expect(inside.f.values(point)[0]).toBeCloseTo(-muInside * Math.exp(z), digits);
    expect(outside.f.values(point)[0]).toBeCloseTo(2 * u * Math.exp(-z), digits);
    expect(jump.value.values(point, normal)[0]).toBeCloseTo(u - Math.exp(z), digits);
    expect(jump.flux.values(point, normal)[0]).toBeCloseTo(flux, digits);
    expect(boundary.values(at(1, y, z))[0]).toBeCloseTo(Math.cos(1) * Math.sin(y), digits);
  });

  it("includes k and the nonlinear term", () => {
    const { outside } = prepare({
      domain: CUBE,
      outside: { k: 2, nonlinear: "y * u^3", exact: "x^2" },
    }).equation;
    expect(outside.f.values(at(0.5, 0.5, 0))[0]).toBeCloseTo(0.5 + 0.5 / 64 - 2, 13);
    expect(outside.nonlinear?.derivatives(at(2), at(0, 0.5, 0))[0]).toBeCloseTo(6, 13);
  });

  it("gives way to data that is stated", () => {
    const { inside, jump, boundary } = prepare({
      ...sphere,
      inside: { ...sphere.inside, f: 7 },
      jump: { value: (_x, _y, _z, nx) => 3 * nx, flux: "z + nz" },
      boundary: 9,
    }).equation;
    const [point, normal] = [at(0, 0, 0.5), at(0.6, 0, 0.8)];
    const found = [inside.f, boundary, jump.value, jump.flux].map(
      (data) => data.values(point, normal)[0],
    );
    expect(found).toEqual([7, 9, 3 * 0.6, 1.3]);
  });
});

describe("singular formulas", () => {
  it("may be singular or negative on the other side", () => {
    const problem = { ...ball, inside: { mu: "0.3 - r^2", exact: 0 }, outside: { exact: "1 / r" } };
    expect(prepare(problem).warnings).toEqual([]);
  });

  it("take the value at the edge when a stencil reaches past their side or the box", () => {
    const { outside } = prepare({
      ...ball,
      outside: { f: "1 + sqrt(r - 0.5)", mu: "2 + sqrt(x + 1)" },
    }).equation;
    expect(outside.f.values(at(0.49, 0, 0))[0]).toBeCloseTo(1, 3);
    expect(outside.mu.values(at(-1.01, 0, 0))[0]).toBe(2);
  });

  it("get the limit of an isolated 0/0", () => {
    const { equation, exact } = prepare({
      domain: CUBE,
      constants,
      outside: { exact: "sin(r) / r" },
    });
    expect(exact?.outside.values(at(0, 0, 0))[0]).toBeCloseTo(1, 7);
    expect(equation.outside.f.values(at(0, 0, 0))[0]).toBeCloseTo(1, 5);
  });

  it.each([star, { ...ball, interface: "1 - 0.5 / r" }])(
    "leave a level set usable at its centre",
    (problem) => {
      const { levelSet } = prepare(problem).equation;
      expect(levelSet.values(at(0, 0, 0))[0]).toBeLessThan(-0.3);
      expect(levelSet.gradients(at(0, 0, 0, 0, 0, 0.4)).every(Number.isFinite)).toBe(true);
    },
  );
});

describe("a problem without an interface", () => {
  it.each(["inside", "outside"])("takes its one material from %s", (side) => {
    const { equation, warnings } = prepare({ domain: CUBE, [side]: { mu: 3 } });
    expect([equation.levelSet.constant, equation.outside.mu.constant, warnings]).toEqual([
      1,
      3,
      [],
    ]);
  });
});

it.each<[object, RegExp]>([
  [{ domain: CUBE, inside: { mu: 2 }, outside: {} }, /inside has no effect/],
  [{ domain: CUBE, jump: { value: 1 } }, /jump has no effect/],
  [{ ...ball, interface: "r + 0.5" }, /no point of the domain was found inside/],
  [{ ...ball, outside: { k: "x" } }, /outside.k is negative/],
])("warns of a likely mistake: %j", (problem, warning) => {
  expect(prepare(problem).warnings).toEqual([expect.stringMatching(warning)]);
});

it.each<[unknown, string | undefined, RegExp]>([
  [null, undefined, /a problem must be a section with the keys domain, /],
  [{}, "domain", /domain is missing/],
  [{ domian: CUBE }, "domian", /did you mean "domain"/],
  [{ ...ball, inside: { nu: 1 } }, "inside.nu", /did you mean "mu"/],
  [{ ...ball, jump: { alpha: 1 } }, "jump.alpha", /the keys here are value, flux/],
  [{ ...ball, inside: 3 }, "inside", /must be a section with the keys mu, k, f/],
  [{ ...ball, inside: { mu: null } }, "inside.mu", /must be a number or a formula, but is empty/],
  [{ ...ball, inside: { f: Number.NaN } }, "inside.f", /but is NaN/],
  [
    { ...ball, inside: { nonlinear: () => 1 } },
    "inside.nonlinear",
    /cannot take a nonlinear term that is a function/,
  ],
  [{ domain: { min: [0, 0], max: [1, 1, 1] } }, "domain.min", /three numbers, but is a list of 2/],
  [{ domain: { min: [0, 0, 0] } }, "domain.max", /is missing/],
  [{ domain: { min: [0, 1, 0], max: [1, 1, 1] } }, "domain.max", /y runs from 1 to 1/],
  [{ domain: { min: [1e12, 0, 0], max: [1e12 + 1, 1, 1] } }, "domain", /shift the coordinates/],
  [{ interface: { msh: "a.stl" } }, "interface.msh", /did you mean "mesh"/],
  [{ interface: { mesh: 3 } }, "interface.mesh", /must be the path of a file, but is 3/],
  [{ interface: { sdf: "a", scale: -1 } }, "interface.scale", /a positive number/],
  [{ interface: {} }, "interface.mesh", /is missing/],
  [{ ...ball, interface: 3 }, "interface", /must be a formula in x, y and z, { mesh/],
  [{ ...ball, interface: "2" }, "interface", /must depend on x, y or z/],
  [{ ...ball, interface: "sqrt(x) - 0.5" }, "interface", /must be finite, but is NaN at \(-1, /],
  [{ ...ball, constants: { r: 1, a: "sqr(2)" } }, "constants.a", /did you mean "sqrt"/],
  [{ ...ball, boundary: "nx" }, "boundary", /unknown name "nx"/],
  [{ ...ball, inside: { mu: 0 } }, "inside.mu", /inside.mu must be positive, but is 0 at \(/],
  [
    { ...ball, outside: { mu: "0.9 - x" } },
    "outside.mu",
    /must be positive, but is .* at \(0.9|at \(1/,
  ],
  [
    { ...ball, inside: { f: "1 / r" } },
    "inside.f",
    /must be finite, but is Infinity at \(0, 0, 0\)/,
  ],
  [{ ...ball, inside: { f: "x / r^2" } }, "inside.f", /must be finite, but is NaN at \(0, 0, 0\)/],
  [{ ...ball, jump: { flux: "log(nx)" } }, "jump.flux", /must be finite/],
  [{ ...ball, boundary: "1 / (x - 1)" }, "boundary", /must be finite, but is Infinity at \(1, /],
  [
    { ...ball, interface: "sqrt((x-0.04)^2 + y^2 + z^2) - 0.01", inside: { mu: -1 } },
    "inside.mu",
    /positive/,
  ],
  [{ ...ball, inside: { exact: "x" } }, "outside.exact", /on both sides or on neither/],
])("refuses %j", (problem, key, message) => {
  expect(refusal(problem)).toMatchObject({ key, message: expect.stringMatching(message) });
});

it("takes a mesh, and fits the box round it", () => {
  const vertices = at(0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2);
  const triangles = Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3);
  const { box, levelSet } = prepare({
    interface: { mesh: { vertices, triangles }, resolution: 24, scale: 2 },
  }).equation;
  expect([box.min[0] < 0, box.max[0] > 4]).toEqual([true, true]);
  expect(levelSet.values(at(1, 1, 0.3))[0]).toBeCloseTo(-0.3, 1);
});

it("projects onto a level set that is no distance", () => {
  const { levelSet } = prepare({ ...ball, interface: "exp(9 * r^2) - exp(2.25)" }).equation;
  const { points, normals, distances } = projectToInterface(
    levelSet,
    at(0.36, 0.48, 0, 0, 0, -0.4),
    0.2,
  );
  const expected = [0.3, 0.4, 0, 0, 0, -0.5, 0.6, 0.8, 0, 0, 0, -1, 0.1, -0.1];
  expect([...points, ...normals, ...distances]).toEqual(
    expected.map((value) => expect.closeTo(value, 12)),
  );
});

it("describes every key of a problem file for editors", () => {
  const { properties = {} } = z.toJSONSchema(problemSchema);
  expect(Object.values(properties)).toEqual(
    Array(15).fill(expect.objectContaining({ description: expect.any(String) })),
  );
});

it("refuses a misspelt formula before it reads the mesh", () => {
  const problem = { interface: { mesh: "not-there.stl" }, outside: { f: "sinn(x)" } };
  expect(refusal(problem).key).toBe("outside.f");
});
