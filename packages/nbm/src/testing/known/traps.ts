// Small problems that a solver which only samples its data gets wrong, and does not notice.

import type { Box, Mesh } from "@jumpcut/geometry/internal";
import type { KnownProblem, Truth } from "./known.ts";
import { erfOverX } from "./special.ts";

const CUBE: Box = { min: [-1, -1, -1], max: [1, 1, 1] };
const UNIT_CUBE: Box = { min: [0, 0, 0], max: [1, 1, 1] };
const OFF_CENTRE = "hypot(x - 0.1, y - 0.2, z - 0.05)";

type Profile = (r: number) => number;

const centred =
  (profile: Profile): Truth =>
  (x, y, z) =>
    profile(Math.hypot(x, y, z));

const offCentre =
  (profile: Profile): Truth =>
  (x, y, z) =>
    profile(Math.hypot(x - 0.1, y - 0.2, z - 0.05));

/** A problem with a closed form, which asks for u at one point. */
function probed(
  name: string,
  problem: KnownProblem["problem"],
  at: readonly [number, number, number],
  truth: Truth,
  extent: Box = CUBE,
): KnownProblem {
  return {
    name,
    credit: "Closed form",
    problem: { domain: extent, ...problem, outputs: { probe: { at } } },
    outputs: { probe: { value: truth(...at) } },
    truth,
    extent,
  };
}

function gaussian(name: string, s: number): KnownProblem {
  return probed(
    name,
    {
      constants: { r: OFF_CENTRE, s },
      outside: { f: "4 * pi * exp(-r^2 / (2 * s^2)) / (2 * pi * s^2)^1.5" },
      boundary: "1 / r",
    },
    [0.4, 0.2, 0.05],
    offCentre((r) => erfOverX(r / (s * Math.SQRT2)) / (s * Math.SQRT2)),
  );
}

function coating(r: number): number {
  if (r >= 0.51) return 1 / r;
  if (r >= 0.5) return coating(0.51) + 1000 * (1 / r - 1 / 0.51);
  return coating(0.5) + 4 * (0.25 - r * r);
}

function thirdMaterial(r: number): number {
  if (r >= 0.6) return 0.9 / r;
  if (r >= 0.3) return thirdMaterial(0.6) + 9 * (1 / r - 1 / 0.6);
  return thirdMaterial(0.3) + (100 / 60) * (0.09 - r * r);
}

function screened(r: number): number {
  return r >= 0.4 ? ((400 / (80 * 81)) * 0.4 * Math.exp(-200 * (r - 0.4))) / r : screened(0.4);
}

/** A block with a fin 2 thick, as two closed boxes that overlap. */
function fin(): Mesh {
  const block = [0, 0, 0, 0, 100, 0, 20, 100, 0, 20, 0, 0];
  const blockTop = [0, 0, 30, 20, 0, 30, 20, 100, 30, 0, 100, 30];
  const blade = [10, 0, 14, 10, 100, 14, 100, 100, 14, 100, 0, 14];
  const bladeTop = [10, 0, 16, 100, 0, 16, 100, 100, 16, 10, 100, 16];
  const faces = [
    [0, 1, 2, 3],
    [4, 5, 6, 7],
    [0, 3, 5, 4],
    [1, 7, 6, 2],
    [0, 4, 7, 1],
    [3, 2, 6, 5],
  ].flatMap(([a, b, c, d]) => [a, b, c, a, c, d]);
  return {
    vertices: Float64Array.of(...block, ...blockTop, ...blade, ...bladeTop),
    triangles: Uint32Array.of(...faces, ...faces.map((vertex) => vertex + 8)),
  };
}

export const TRAPS: readonly KnownProblem[] = [
  {
    name: "heated-block",
    credit: "Cubic finite elements on a graded mesh",
    problem: {
      domain: CUBE,
      interface: "max(abs(x - 0.1) - 0.5, abs(y) - 0.3, abs(z + 0.05) - 0.2)",
      inside: { mu: 50, f: 10 },
      outputs: { probe: { at: [0.1, 0, -0.05] } },
    },
    outputs: { probe: { value: 0.2833, allowance: 1e-4 } },
  },
  gaussian("point-source", 0.003),
  gaussian("gauss", 0.01),
  probed(
    "coating",
    {
      constants: { r: "hypot(x, y, z)" },
      interface: "abs(r - 0.505) - 0.005",
      inside: { mu: 0.001 },
      outside: { mu: 1, f: "where(r < 0.505, 24, 0)" },
      boundary: "1 / r",
    },
    [0, 0, 0],
    centred(coating),
  ),
  {
    name: "two-spheres",
    credit: "The method of fundamental solutions",
    problem: {
      domain: CUBE,
      interface: "min(hypot(x - 0.31, y, z), hypot(x + 0.31, y, z)) - 0.3",
      inside: { mu: 1e6 },
      boundary: "x",
      outputs: { probe: { at: [0.31, 0, 0] } },
    },
    outputs: { probe: { value: 0.2006, allowance: 1e-4 } },
  },
  probed(
    "tiny-beside-big",
    {
      constants: { r: OFF_CENTRE, a: 0.015 },
      interface: "min(r - a, hypot(x + 0.5, y + 0.5, z) - 0.3)",
      inside: { f: "where(r < 0.1, 3 / a^3, 0)" },
      boundary: "1 / r",
    },
    [0.1, 0.2, 0.05],
    offCentre((r) => (r > 0.015 ? 1 / r : (3 - (r / 0.015) ** 2) / (2 * 0.015))),
  ),
  {
    name: "fin",
    credit: "Finite volumes on a grid that follows its faces",
    problem: {
      interface: { mesh: fin() },
      inside: { mu: 200 },
      outside: { mu: 1 },
      boundary: "x",
      outputs: { probe: { at: [95, 50, 15] } },
    },
    outputs: { probe: { value: 55.7, allowance: 0.3 } },
  },
  probed(
    "third-material",
    {
      constants: { r: "hypot(x, y, z)" },
      interface: "r - 0.3",
      inside: { mu: 10, f: 100 },
      outside: { mu: "where(r < 0.6, 0.1, 1)" },
      boundary: "0.9 / r",
    },
    [0.8, 0, 0],
    centred(thirdMaterial),
  ),
  probed(
    "screened",
    {
      interface: "hypot(x, y, z) - 0.4",
      inside: { mu: 2 },
      outside: { mu: 80, k: "80 * 200^2" },
      jump: { flux: -1000 },
    },
    [0, 0, 0],
    centred(screened),
  ),
  probed(
    "gouy",
    { outside: { nonlinear: "100 * sinh(u)" }, boundary: "4 * atanh(tanh(2) * exp(-10 * x))" },
    [0.1, 0.5, 0.5],
    (x) => 4 * Math.atanh(Math.tanh(2) * Math.exp(-10 * x)),
    UNIT_CUBE,
  ),
];
