// The figures are those of Mistani, Pakravan, Ilango and Gibou, JAX-DIPS (arXiv:2210.14312).
import type { SolveOptions } from "@jumpcut/nbm";

export interface Published {
  readonly rmse?: number;
  readonly max?: number;
  readonly relativeL2?: number;
  readonly secondsPerEpoch: number;
  readonly gigabytes: number;
}

export interface Row {
  readonly name: string;
  /** The block of docs/benchmarks/paper.md that shows it. */
  readonly table: string;
  readonly label: string;
  readonly sample: string;
  readonly options: SolveOptions;
  readonly epochs: number;
  /** Roughly the multiplications in a run, to put cheap rows first. */
  readonly cost: number;
  readonly published?: Published;
}

/** RMSE, max error, seconds an epoch and GB, at 8³, 16³, and so on. */
type Figures = readonly [number, number, number, number];

function series(
  table: string,
  sample: string,
  options: SolveOptions,
  figures: readonly Figures[],
): Row[] {
  return figures.map(([rmse, max, secondsPerEpoch, gigabytes], doublings) => {
    const resolution = 8 * 2 ** doublings;
    return {
      ...latticeRow(table, `${table}-${resolution}`, `${resolution}³`, sample, {
        resolution,
        ...options,
      }),
      published: { rmse, max, secondsPerEpoch, gigabytes },
    };
  });
}

function latticeRow(
  table: string,
  name: string,
  label: string,
  sample: string,
  options: SolveOptions,
): Row {
  const { resolution = 16, levels = 1 } = options;
  const cost = 1e4 * 500 * resolution ** 3 * (7 * levels - 6);
  return { name, table, label, sample, options, epochs: 10_000, cost };
}

const INN_POINTS = { outsidePoints: 2000, insidePoints: 100, wallPoints: 1000, cellSize: 0.00244 };
const NETWORKS = {
  167: { inside: { depth: 1, width: 1 } },
  322: { inside: { depth: 2, width: 10 } },
  41202: { model: "resnet", depth: 6, inside: { width: 40 }, outside: { width: 80 } },
} as const;

function molecule(
  parameters: keyof typeof NETWORKS,
  optimizer: "adam" | "lbfgs",
  interfacePoints: number,
  [rmse, max, relativeL2, seconds, gigabytes]: readonly [
    number | undefined,
    number | undefined,
    number,
    number,
    number,
  ],
): Row {
  const epochs = 50_000;
  return {
    name: `poisson-boltzmann-${parameters}-${optimizer}-${interfacePoints}`,
    table: "poisson-boltzmann",
    label: `${parameters === 41202 ? "ResNet" : "MLP"}, ${optimizer === "adam" ? "Adam" : "L-BFGS"}, ${interfacePoints}`,
    sample: "poisson-boltzmann",
    options: { ...INN_POINTS, ...NETWORKS[parameters], optimizer, interfacePoints },
    epochs,
    cost: epochs * parameters * (3e4 + 40 * interfacePoints),
    published: { rmse, max, relativeL2, secondsPerEpoch: seconds / epochs, gigabytes },
  };
}

const smallestLbfgs = molecule(167, "lbfgs", 200, [3.5e-3, 1.28e-2, 2.15e-2, 95, 1.1]);

export const ROWS: readonly Row[] = [
  // The paper prints 1.07e-1 for the first RMSE, which is above its own max error.
  ...series("bulk", "bulk", {}, [
    [1.07e-2, 2.13e-2, 0.012, 0.81],
    [8.04e-3, 1.67e-2, 0.024, 2.22],
    [1.83e-3, 5.24e-3, 0.091, 5.77],
  ]),
  ...series("sphere", "sphere", {}, [
    [3.7e-2, 3.25e-1, 0.0306, 1.05],
    [7.1e-3, 1.1e-1, 0.056, 1.72],
    [5.9e-3, 8.36e-2, 0.053, 2.15],
    [4.1e-3, 6.44e-2, 0.287, 5.57],
  ]),
  ...series("star-regression", "star", { switching: "whole-fast" }, [
    [1.36e-1, 1.27, 0.019, 0.98],
    [7.98e-2, 8.23e-1, 0.022, 1.01],
    [4.36e-2, 3.85e-1, 0.032, 1.3],
    [2.43e-2, 2.28e-1, 0.2, 3.7],
  ]),
  ...series("star-neural", "star", { switching: "whole-fast", extrapolation: "neural" }, [
    [2.17e-1, 2.89, 0.0259, 0.93],
    [1.34e-1, 1.66, 0.0408, 1.19],
    [5.68e-2, 8.17e-1, 0.0712, 2.96],
    [2.77e-2, 3.94e-1, 0.334, 13.6],
  ]),
  ...series("star-levels", "star", { levels: 4, batchSize: 64 * 64 * 32 }, [
    [1.05e-1, 1.29, 0.0225, 1.27],
    [5.52e-2, 6.22e-1, 0.0411, 1.27],
    [2.44e-2, 2.66e-1, 0.1814, 8.3],
  ]),
  molecule(167, "adam", 200, [3.27e-3, 1.22e-2, 1.92e-2, 693, 1.7]),
  smallestLbfgs,
  molecule(322, "adam", 200, [3.83e-3, 1.55e-2, 2.25e-2, 784, 1.9]),
  molecule(322, "lbfgs", 200, [3.52e-3, 1.31e-2, 2.16e-2, 96, 1.2]),
  molecule(167, "adam", 1000, [1.63e-3, 4.2e-3, 9.62e-3, 946, 1.8]),
  molecule(41202, "lbfgs", 1000, [undefined, undefined, 2.22e-2, 89, 3.69]),
  {
    ...smallestLbfgs,
    name: "poisson-boltzmann-jacobi",
    table: "others",
    label: "Poisson–Boltzmann, 167, L-BFGS, `jacobi`",
    options: { ...smallestLbfgs.options, preconditioner: "jacobi" },
  },
  ...(["jacobi", "multigrid"] as const).map((preconditioner) =>
    latticeRow(
      "others",
      `sphere-32-${preconditioner}`,
      `sphere, 32³, \`${preconditioner}\``,
      "sphere",
      { resolution: 32, preconditioner },
    ),
  ),
  latticeRow("others", "sphere-pinn", "sphere, 16³, PINN", "sphere", { method: "pinn" }),
];
