import type { Problem } from "../problem/problem.ts";

export const CUBE = { min: [-1, -1, -1], max: [1, 1, 1] };

export const bulk: Problem = { domain: CUBE, outside: { exact: "cos(x) * sin(y) * cos(z)" } };

export const sphere: Problem = {
  domain: CUBE,
  interface: "sqrt(x^2 + y^2 + z^2) - 0.5",
  inside: { mu: "y^2 * log(x + 2) + 4", exact: "exp(z)" },
  outside: { mu: "exp(-z)", exact: "cos(x) * sin(y)" },
};

export const star: Problem = {
  domain: CUBE,
  constants: {
    angle: "atan2(y, x)",
    ripple: "0.1 * cos(3 * (angle - 0.5)) - 0.1 * cos(4 * (angle - 1.8)) + 0.15 * cos(7 * angle)",
    s: "(y - x) / 3",
  },
  interface: "sqrt(x^2 + y^2 + z^2) - 0.483 * (1 + ((x^2 + y^2) / (x^2 + y^2 + z^2))^2 * ripple)",
  inside: {
    mu: "10 * (1 + 0.2 * cos(2 * pi * (x + y)) * sin(2 * pi * (x - y)) * cos(z))",
    exact: "sin(2 * x) * cos(2 * y) * exp(z)",
  },
  outside: { exact: "(16 * s^5 - 20 * s^3 + 5 * s) * log(x + y + 3) * cos(z)" },
};

export const poissonBoltzmann: Problem = {
  domain: { min: [-2.5, -2.5, -2.5], max: [2.5, 2.5, 2.5] },
  constants: { q: "24 / (4 * pi)", kappa: 1.0299e-3, r: "sqrt(x^2 + y^2 + z^2)" },
  interface: "r - 1",
  inside: { mu: 2, exact: "q * (1 / (80 * (1 + kappa)) - 1 / 2)" },
  outside: {
    mu: 80,
    k: "80 * kappa^2",
    exact: "q * exp(kappa * (1 - r)) / (80 * (1 + kappa) * r)",
  },
  jump: { value: "q / (2 * r)", flux: "-q * (x * nx + y * ny + z * nz) / r^3" },
};
