import type { Mesh } from "@jumpcut/geometry";
import type { Problem } from "@jumpcut/nbm";

/** In millimetres: a base 40 square and 3 thick, with 11 fins 1 thick and 20 high along y. */
export function finnedMesh(): Mesh {
  const xs = Array.from({ length: 22 }, (_, i) => 3.9 * (i >> 1) + (i & 1));
  const axes = [xs, [0, 40], [0, 3, 23]];
  const isMetal = (cell: number[]): boolean =>
    cell.every((index, axis) => index >= 0 && index < axes[axis].length - 1) &&
    (cell[2] === 0 || cell[0] % 2 === 0);
  const vertices: number[] = [];
  const addFace = (cell: number[], axis: number, side: number): void => {
    const [across, up] = [(axis + 2 - side) % 3, (axis + 1 + side) % 3];
    for (const corner of [0, 1, 3, 0, 3, 2]) {
      const steps = [0, 0, 0]
        .with(axis, side)
        .with(across, corner & 1)
        .with(up, corner >> 1);
      vertices.push(...cell.map((index, along) => axes[along][index + steps[along]]));
    }
  };
  for (const cell of xs.flatMap((_, i) => [0, 1].map((k) => [i, 0, k])).filter(isMetal)) {
    for (let face = 0; face < 6; face++) {
      const [axis, side] = [face >> 1, face & 1];
      if (!isMetal(cell.with(axis, cell[axis] + 2 * side - 1))) addFace(cell, axis, side);
    }
  }
  const triangles = Uint32Array.from({ length: vertices.length / 3 }, (_, corner) => corner);
  return { vertices: Float64Array.from(vertices), triangles };
}

/** That sink on a chip, with paste between them, in air. */
export function heatSink(mesh: string | Mesh = finnedMesh()): Problem {
  const chip = { min: [0.015, 0.015, -0.001], max: [0.025, 0.025, 0] };
  return {
    domain: { min: [-0.002, -0.002, -0.001], max: [0.042, 0.042, 0.025] },
    parameters: { power: 5, paste: 2e-5 },
    regions: [
      { name: "air", surface: { transfer: 25, ambient: 20 } },
      { name: "sink", shape: { mesh, scale: 0.001 }, mu: 200 },
      { name: "chip", shape: { box: chip }, mu: 130, f: "power / 1e-7" },
    ],
    contacts: [{ between: ["chip", "sink"], resistance: "paste" }],
    walls: { others: "insulated" },
    outputs: { hottest: { max: "u", in: "chip" }, cooling: { flow: "air" } },
  };
}

const rectangle = (min: number[], max: number[]) => ({ box: { min, max } });

/** ISO 10211, case 2: an aluminium profile through a roof's insulation. */
export const BRIDGE: Problem = {
  domain: { min: [0, 0], max: [0.5, 0.0475] },
  regions: [
    { name: "insulation", mu: 0.029 },
    { name: "concrete", mu: 1.15, shape: rectangle([0, 0.0415], [0.5, 0.0475]) },
    { name: "wood", mu: 0.12, shape: rectangle([0, 0.0365], [0.015, 0.0415]) },
    {
      name: "aluminium",
      mu: 230,
      shape: {
        union: [
          rectangle([0, 0], [0.5, 0.0015]),
          rectangle([0, 0], [0.0015, 0.0365]),
          rectangle([0, 0.035], [0.015, 0.0365]),
        ],
      },
    },
  ],
  walls: {
    ymax: { transfer: "1 / 0.06", ambient: 0 },
    ymin: { transfer: "1 / 0.11", ambient: 20 },
    others: "insulated",
  },
  outputs: { loss: { flow: "ymin" }, corner: { at: [0, 0.0475] } },
};
