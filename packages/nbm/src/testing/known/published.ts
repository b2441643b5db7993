// Problems whose answers others have published.

import type { KnownProblem } from "./known.ts";

const FRACTION = 0.3;
const SPHERE_RADIUS = Math.cbrt((3 * FRACTION) / (4 * Math.PI));
const SPHERE = `hypot(x - 0.5, y - 0.5, z - 0.5) - ${SPHERE_RADIUS}`;
const RAYLEIGH = "Rayleigh's multipole series, to order 31";

/** A unit cell under a unit gradient, whose mean flux is its effective conductivity. */
const CUBIC_CELL = {
  domain: { min: [0, 0, 0], max: [1, 1, 1] },
  walls: { x: { periodic: 1 }, y: "periodic", z: "periodic" },
  outputs: { conductivity: { integral: "mu * ux" } },
} as const;

const MATRIX = { name: "matrix", mu: 1 } as const;

/** ISO 10211's temperatures for its case 2, as x, y and °C. */
const ROOF_PROBES = Object.entries({
  A: [0, 0.0475, 7.1],
  B: [0.5, 0.0475, 0.8],
  C: [0, 0.0415, 7.9],
  D: [0.015, 0.0415, 6.3],
  E: [0.5, 0.0415, 0.8],
  F: [0, 0.0365, 16.4],
  G: [0.015, 0.0365, 16.3],
  H: [0, 0, 16.8],
  I: [0.5, 0, 18.3],
});

export const PUBLISHED: readonly KnownProblem[] = [
  {
    name: "sphere-array",
    credit: RAYLEIGH,
    problem: { ...CUBIC_CELL, regions: [MATRIX, { name: "sphere", shape: SPHERE, mu: 10 }] },
    outputs: { conductivity: { value: 1.88774, allowance: 5e-7 } },
  },
  {
    name: "insulating-sphere-array",
    credit: RAYLEIGH,
    problem: {
      ...CUBIC_CELL,
      regions: [MATRIX, { name: "pore", shape: SPHERE, surface: "insulated" }],
    },
    outputs: { conductivity: { value: 0.605661, allowance: 5e-7 } },
  },
  {
    name: "neutral-sphere-array",
    credit: "Closed form: at this resistance a sphere leaves the field round it uniform",
    problem: {
      ...CUBIC_CELL,
      regions: [MATRIX, { name: "sphere", shape: SPHERE, mu: 10 }],
      contacts: [{ between: ["sphere", "matrix"], resistance: (1 - 1 / 10) * SPHERE_RADIUS }],
    },
    outputs: { conductivity: { value: 1 } },
  },
  {
    name: "cylinder-array",
    credit: "Rayleigh's series; Perrins, McKenzie and McPhedran",
    problem: {
      domain: { min: [0, 0], max: [1, 1] },
      regions: [
        MATRIX,
        { name: "fibre", shape: `hypot(x - 0.5, y - 0.5) - sqrt(${FRACTION} / pi)`, mu: 10 },
      ],
      walls: { x: { periodic: 1 }, y: "periodic" },
      outputs: CUBIC_CELL.outputs,
    },
    outputs: { conductivity: { value: 1.652036, allowance: 5e-7 } },
  },
  {
    name: "cube-capacitance",
    credit: "Helsing and Perfekt",
    problem: {
      domain: { min: [-1, -1, -1], max: [2, 2, 2] },
      regions: [
        { name: "space", mu: 1 },
        { name: "cube", shape: { box: { min: [0, 0, 0], max: [1, 1, 1] } }, surface: { value: 1 } },
      ],
      walls: { others: "open" },
      outputs: { capacitance: { flow: "cube" } },
    },
    outputs: { capacitance: { value: 4 * Math.PI * 0.66067815, allowance: 1e-7 } },
  },
  {
    name: "nafems-t2",
    credit: "NAFEMS benchmark T2; the value is the root of its heat balance",
    problem: {
      domain: { min: [0, 0], max: [0.1, 0.01] },
      regions: [{ name: "bar", mu: 55.6 }],
      walls: {
        xmin: { value: 1000 },
        xmax: { flux: "0.98 * 5.67e-8 * (300^4 - u^4)" },
        others: "insulated",
      },
      outputs: { end: { at: [0.1, 0.005] } },
    },
    outputs: { end: { value: 927.0076, allowance: 5e-5 } },
  },
  {
    name: "nafems-t4",
    credit: "NAFEMS benchmark T4, which gives 18.3; the further digits are from a series",
    problem: {
      domain: { min: [0, 0], max: [0.6, 1] },
      regions: [{ name: "plate", mu: 52 }],
      walls: { ymin: { value: 100 }, xmin: "insulated", others: { transfer: 750, ambient: 0 } },
      outputs: { probe: { at: [0.6, 0.2] } },
    },
    outputs: { probe: { value: 18.253757, allowance: 5e-7 } },
  },
  {
    name: "iso-10211-2",
    credit: "ISO 10211, case 2, as published validation reports give it",
    problem: {
      domain: { min: [0, 0], max: [0.5, 0.0475] },
      regions: [
        { name: "insulation", mu: 0.029 },
        { name: "concrete", mu: 1.15, shape: { box: { min: [0, 0.0415], max: [0.5, 0.0475] } } },
        { name: "wood", mu: 0.12, shape: { box: { min: [0, 0.0365], max: [0.015, 0.0415] } } },
        {
          name: "aluminium",
          mu: 230,
          shape: {
            union: [
              { box: { min: [0, 0], max: [0.5, 0.0015] } },
              { box: { min: [0, 0], max: [0.0015, 0.0365] } },
              { box: { min: [0, 0.035], max: [0.015, 0.0365] } },
            ],
          },
        },
      ],
      walls: {
        ymax: { transfer: "1 / 0.06", ambient: 0 },
        ymin: { transfer: "1 / 0.11", ambient: 20 },
        others: "insulated",
      },
      outputs: {
        loss: { flow: "ymin" },
        ...Object.fromEntries(ROOF_PROBES.map(([name, [x, y]]) => [name, { at: [x, y] }])),
      },
    },
    outputs: {
      loss: { value: 9.5, allowance: 0.1 },
      ...Object.fromEntries(
        ROOF_PROBES.map(([name, [, , value]]) => [name, { value, allowance: 0.1 }]),
      ),
    },
  },
  {
    name: "iso-10211-4",
    credit: "ISO 10211, case 4, as published validation reports give it",
    problem: {
      domain: { min: [0, 0, 0], max: [1, 0.6, 1] },
      regions: [
        { name: "room", surface: { transfer: 10, ambient: 1 } },
        { name: "insulation", mu: 0.1, shape: { box: { min: [0, 0, 0], max: [1, 0.2, 1] } } },
        { name: "bar", mu: 50, shape: { box: { min: [0.45, 0, 0.475], max: [0.55, 0.6, 0.525] } } },
      ],
      walls: {
        ymin: { transfer: 10, ambient: 0 },
        ymax: { transfer: 10, ambient: 1 },
        others: "insulated",
      },
      outputs: { loss: { flow: "ymin" }, warmest: { max: "u", on: "ymin" } },
    },
    outputs: {
      loss: { value: -0.54, allowance: 0.0054 },
      warmest: { value: 0.805, allowance: 0.005 },
    },
  },
];
