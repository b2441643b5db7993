import { expect, it } from "vitest";
import { CUBE } from "../testing/paper-problems.ts";
import { pose } from "./pose.ts";
import { prepare } from "./prepare.ts";
import type { Problem } from "./problem.ts";
import { beyondTwoSides } from "./two-sided.ts";

const SQUARE = { min: [0, 0], max: [1, 1] };
const AXIAL = { ...SQUARE, axisymmetric: true };
const regions = [
  { name: "steel" },
  { name: "glass", shape: "0.5 - x" },
  { name: "air", shape: "0.8 - y", surface: "insulated" },
];
const base = { domain: SQUARE, regions };
const one = (region: object): object => ({
  ...base,
  regions: [...regions, { name: "part", ...region }],
});
const many = (length: number, region: object): object => ({
  ...base,
  regions: Array.from({ length }, (_, i) => ({ name: `part ${i}`, ...region })),
});
const contact = (...between: string[]): object => ({ between });
const endless: { union: unknown[] } = { union: [] };
endless.union.push(endless);
const TRIANGLE = {
  vertices: Float64Array.of(5, 0, 0, 6, 0, 0, 5, 1, 0),
  triangles: Uint32Array.of(0, 1, 2),
};

it.each<[string, RegExp, object]>([
  ["inside", /cannot go with regions/, { ...base, inside: {} }],
  ["contacts", /needs regions/, { domain: SQUARE, contacts: [] }],
  ["regions", /no material/, { ...base, regions: [] }],
  ["regions", /must be a list, but is a section/, { ...base, regions: { steel: {} } }],
  ["regions.3.name", /is missing/, one({ name: undefined })],
  ["regions.3.name", /as regions.1 is/, one({ name: "glass" })],
  ["regions.3.name", /names a wall/, one({ name: "xmin" })],
  ["regions.3.mu", /cannot go with surface/, one({ mu: 1, surface: "insulated" })],
  ["regions.3.mu", /must be positive, but is -1/, one({ mu: "1 - 2" })],
  ["regions.3.mu", /must be positive, but is -2 at/, one({ mu: "where(x < 0.5, 1, -2)" })],
  ["regions.3.f", /depends on z/, one({ f: "z" })],
  ["regions.3.f", /unknown name "u"/, one({ f: "u" })],
  ["regions.0.exact", /every material or for none/, one({ exact: "x" })],
  ["regions.3.surface", /did you mean "insulated"/, one({ surface: "insulted" })],
  ["regions.3.surface", /is empty/, one({ surface: {} })],
  ["regions.3.surface.flux", /cannot go with value/, one({ surface: { value: 1, flux: 1 } })],
  ["regions.3.surface.ambient", /add transfer/, one({ surface: { ambient: 1 } })],
  [
    "regions.3.surface.transfer",
    /zero or more, but is -1 at/,
    one({ shape: "x - 0.2", surface: { transfer: "nx" } }),
  ],
  ["regions.3.shape", /must depend on x/, one({ shape: "1" })],
  ["regions.3.shape", /must be finite/, one({ shape: "where(x < 0.5, sqrt(y - 0.5) - 0.1, 1)" })],
  ["regions.3.shape", /the problem is 2D/, one({ shape: { mesh: "a.stl" } })],
  ["regions.3.shape.union", /one or more shapes/, one({ shape: { union: [] } })],
  [
    "regions.3.shape.union.1.bx",
    /did you mean "box"/,
    one({ shape: { union: ["x", { bx: SQUARE }] } }),
  ],
  ["regions.3.shape.box.min", /two numbers in a 2D/, one({ shape: { box: CUBE } })],
  [
    "regions.3.shape.box.max",
    /y runs from 0 to 0/,
    one({ shape: { box: { min: [0, 0], max: [1, 0] } } }),
  ],
  [
    "regions.3.shape.box.max.1",
    /cannot depend on x/,
    one({ shape: { box: { min: [0, 0], max: [1, "x"] } } }),
  ],
  ["regions.3.shape.scale", /positive/, one({ shape: { box: SQUARE, scale: "-1" } })],
  [
    "regions.3.shape.rotate.axis",
    /along z/,
    one({ shape: { box: SQUARE, rotate: { axis: [1, 0, 0], degrees: 1 } } }),
  ],
  ["regions", /holds itself/, one({ shape: endless })],
  ["interface", /outside the domain/, { domain: CUBE, interface: { mesh: TRIANGLE } }],
  ["interface", /open sheet/, { interface: { mesh: TRIANGLE } }],
  [
    "outside.f",
    /unknown function/,
    { interface: { mesh: "not-there.stl" }, outside: { f: "sinn(x)" } },
  ],
  ["contacts.0.between", /did you mean "glass"/, { ...base, contacts: [contact("steel", "glas")] }],
  ["contacts.0.between", /not the void "air"/, { ...base, contacts: [contact("steel", "air")] }],
  ["contacts.0.between", /twice/, { ...base, contacts: [contact("steel", "steel")] }],
  [
    "contacts.0.between",
    /two materials, but is a list of 1/,
    { ...base, contacts: [contact("steel")] },
  ],
  [
    "contacts.1.between",
    /already have contacts.0/,
    { ...base, contacts: [contact("steel", "glass"), contact("glass", "steel")] },
  ],
  [
    "contacts.0.resistance",
    /zero or more/,
    { ...base, contacts: [{ ...contact("steel", "glass"), resistance: "y - 0.5" }] },
  ],
  ["boundary", /cannot go with walls/, { ...base, walls: {}, boundary: 1 }],
  ["walls.xmin", /periodic alone/, { ...base, walls: { xmin: "periodic" } }],
  [
    "walls.xmax",
    /makes both x walls periodic/,
    { ...base, walls: { x: "periodic", xmax: "open" } },
  ],
  ["walls.x.total", /unknown key/, { ...base, walls: { x: { total: 1 } } }],
  ["walls.z", /no such wall/, { ...base, walls: { z: "insulated" } }],
  ["walls.x.value", /finite/, { ...base, walls: { x: { value: "1 / x" } } }],
  ["walls.xmin", /is the axis/, { domain: AXIAL, walls: { xmin: { value: 0 } } }],
  ["walls.others", /x is a radius/, { domain: AXIAL, walls: { others: "periodic" } }],
  ["domain.min", /x is a radius/, { domain: { ...AXIAL, min: [-1, 0] } }],
  ["domain.axisymmetric", /two numbers a corner/, { domain: { ...CUBE, axisymmetric: true } }],
  ["domain", /is missing/, { regions }],
  ["regions", /limit is 1000/, many(1001, {})],
  ["regions", /have exact, and the limit is 64/, many(65, { exact: "x" })],
  ["sources.0.at", /outside the domain/, { ...base, sources: [{ at: [2, 0], strength: 1 }] }],
  ["outputs.a.at", /in the void "air"/, { ...base, outputs: { a: { at: [0.5, 0.9] } } }],
  ["outputs.a.flow", /not the material/, { ...base, outputs: { a: { flow: "steel" } } }],
  ["outputs.a.on", /did you mean "ymin"/, { ...base, outputs: { a: { max: "u", on: "ymn" } } }],
  ["outputs.a.max", /cannot go with mean/, { ...base, outputs: { a: { mean: "u", max: "u" } } }],
  [
    "outputs.a.mean",
    /"mu" is a variable/,
    { ...base, constants: { mu: 1 }, outputs: { a: { mean: "mu" } } },
  ],
  ["parameters.a", /must be a number/, { ...base, parameters: { a: "1 + 1" } }],
  ["constants.a", /also a parameter/, { ...base, parameters: { a: 1 }, constants: { a: 1 } }],
])("pose refuses %s: %s", (key, message, problem) => {
  expect(() => pose(problem as Problem)).toThrow(
    expect.objectContaining({ name: "InputError", key, message: expect.stringMatching(message) }),
  );
});

it.each<[string, object]>([
  ["regions", { domain: CUBE, regions }],
  ["walls", { domain: CUBE, walls: {} }],
  ["outputs", { domain: CUBE, outputs: {} }],
  ["domain", { domain: SQUARE }],
  ["interface", { interface: { box: CUBE } }],
  ["outside.mu", { domain: CUBE, outside: { mu: "1 + u^2" } }],
])("the two-sided form refuses %s by name", (key, problem) => {
  const { what = "nothing" } = beyondTwoSides(problem) ?? {};
  expect(() => prepare(problem)).toThrow(
    expect.objectContaining({ key, message: expect.stringContaining(what) }),
  );
});
