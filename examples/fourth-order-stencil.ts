// Bootstraps a scheme that the library does not have: Collatz's compact fourth-order Laplacian.
import { type Problem, type Stencil, solve } from "jumpcut/nbm";

const exact = (x: number, y: number, z: number): number => Math.sin(2 * x + y) * Math.cos(z);
const source = (x: number, y: number, z: number): number => 6 * exact(x, y, z);

const problem: Problem = {
  domain: { min: [-1, -1, -1], max: [1, 1, 1] },
  outside: { f: source, exact },
  boundary: exact,
};

const STEPS = [-1, 0, 1];
const OFFSETS = STEPS.flatMap((i) => STEPS.flatMap((j) => STEPS.map((k) => [i, j, k])));

// Weights by the number of steps from the centre: itself, faces, edges and corners.
const ON_U = [24, -2, -1, 0];
const ON_SOURCE = [1 / 2, 1 / 12, 0, 0];

/** −Δu = f on 19 points of a cubic lattice, with an error of order h⁴. */
const compact: Stencil = ({ centre: [x, y, z], size: [h] }) => {
  const nodes = OFFSETS.map(([i, j, k]) => ({
    point: [x + i * h, y + j * h, z + k * h] as const,
    steps: i * i + j * j + k * k,
  }));
  return {
    terms: nodes.map(({ point, steps }) => ({ point, weight: ON_U[steps] / (6 * h * h) })),
    target: nodes.reduce((sum, { point, steps }) => sum + ON_SOURCE[steps] * source(...point), 0),
  };
};

const options = { optimizer: "lbfgs", depth: 1, width: 8, steps: 1000 } as const;

for (const [name, stencil] of Object.entries({ "built-in": undefined, compact })) {
  for (const resolution of [5, 9]) {
    const { summary } = await solve(problem, { ...options, resolution, stencil });
    console.log(`${name}, ${resolution}³ nodes: RMSE ${summary.error?.rmse.toExponential(2)}`);
  }
}
