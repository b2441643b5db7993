import type { Problem } from "@jumpcut/nbm";

type Formula = string | ((x: number, y: number, z: number) => number);

/** A problem that the defaults were not tuned on. Its `exact` entries never reach the solver. */
export interface Trial {
  readonly name: string;
  /** The relative L2 error to stay under. */
  readonly target: number;
  readonly problem: Problem;
}

const SMOOTH = 1e-7;
const HARD = 1e-3;
const CUBE = { min: [-1, -1, -1], max: [1, 1, 1] } as const;

/** Constant coefficients and no jumps, with the far field on the walls. */
function passive(mu: number, inside: Formula, outside: Formula, f = 0): Partial<Problem> {
  return {
    inside: { mu, f, exact: inside },
    outside: { mu: 1, f: 0, exact: outside },
    jump: { value: 0, flux: 0 },
    boundary: outside,
  };
}

function sphereInField(mu: number): Problem {
  const along = "(0.6 * (x - 0.2) + 0.8 * (z + 0.1))";
  return {
    domain: CUBE,
    constants: { r: "hypot(x - 0.2, y - 0.15, z + 0.1)", a: 0.35, m: mu },
    interface: "r^2 - a^2",
    ...passive(mu, `3 / (m + 2) * ${along}`, `(1 - (m - 1) / (m + 2) * (a / r)^3) * ${along}`),
  };
}

/** Outside, u = z (1 + B q(ξ)) in prolate spheroidal coordinates with foci at z = ±c. */
function spheroidInField(mu: number): Problem {
  const [c, surface] = [0.5, 1.25];
  const q = Math.atanh(1 / surface) - 1 / surface;
  const slope = 1 / surface ** 2 - 1 / (surface ** 2 - 1);
  const strength = (mu - 1) / (surface * slope - (mu - 1) * q);
  return {
    domain: CUBE,
    constants: { xi: `(hypot(x, y, z - ${c}) + hypot(x, y, z + ${c})) / ${2 * c}` },
    interface: `xi - ${surface}`,
    ...passive(
      mu,
      `${1 + strength * q} * z`,
      `z * (1 + ${strength} * (ln((xi + 1) / (xi - 1)) / 2 - 1 / xi))`,
    ),
  };
}

/** In each layer u = z (a + b / r³); the core counts as outside. */
function shellInField(mu: number): Problem {
  const [inner, outer] = [0.3, 0.55];
  const across = ([a, b]: number[], r: number, ratio: number): number[] => {
    const [value, flux] = [a + b / r ** 3, ratio * (a - (2 * b) / r ** 3)];
    return [(2 * value + flux) / 3, ((value - flux) * r ** 3) / 3];
  };
  const shell = across([1, 0], inner, 1 / mu);
  const far = across(shell, outer, mu);
  const field = ([a, b]: number[], r: number, z: number): number => z * (a + b / r ** 3);
  return {
    domain: CUBE,
    interface: `abs(hypot(x, y, z) - ${(inner + outer) / 2}) - ${(outer - inner) / 2}`,
    ...passive(
      mu,
      (x, y, z) => field(shell, Math.hypot(x, y, z), z),
      (x, y, z) =>
        Math.hypot(x, y, z) < (inner + outer) / 2 ? z : field(far, Math.hypot(x, y, z), z),
    ),
  };
}

/** −∇²u = 1 in a box with zero walls: a parabola in x, less the series that cancels it on the others. */
function uniformSource(): Problem {
  const [a, b, c] = [1, 1.5, 2];
  const decay = (rate: number, at: number, length: number): number =>
    (Math.exp(-rate * at) + Math.exp(-rate * (length - at))) / (1 + Math.exp(-rate * length));
  const exact = (x: number, y: number, z: number): number => {
    let u = (x * (a - x)) / 2;
    const gap = Math.min(z, c - z);
    for (let m = 1; m < 300; m += 2) {
      const p = (m * Math.PI) / a;
      let term = decay(p, y, b) / p ** 2;
      for (let n = 1; n < 300; n += 2) {
        const q = (n * Math.PI) / b;
        const rate = Math.sqrt(p * p + q * q);
        if (rate * gap > 18) break;
        term += (4 * Math.sin(q * y) * decay(rate, z, c)) / (n * Math.PI * rate ** 2);
      }
      u -= (4 * Math.sin(p * x) * term) / (m * Math.PI);
    }
    return u;
  };
  return { domain: { min: [0, 0, 0], max: [a, b, c] }, outside: { f: 1, exact }, boundary: 0 };
}

export const TRIALS: readonly Trial[] = [
  {
    name: "10 µm cell in an off-centre oblong box, contrast 5",
    target: SMOOTH,
    problem: {
      domain: { min: [1e-4, -3e-5, 2e-5], max: [1.4e-4, -0.5e-5, 4e-5] },
      constants: { X: "(x - 1.17e-4) / 1e-5", Y: "(y + 1.8e-5) / 1e-5", Z: "(z - 3.1e-5) / 1e-5" },
      interface: "1e-9 * (X^2 / 0.5 + Y^2 / 0.25 + Z^2 / 0.2 - 1)",
      inside: { mu: 3e-10, k: 2, exact: "-0.07 + 0.004 * cos(2 * X + Y) * exp(Z)" },
      outside: {
        mu: "1.5e-9 * (1 + 0.1 * X)",
        exact: "0.02 * sin(X) * cos(Y - Z) + 0.003 * Y * Z",
      },
    },
  },
  {
    name: "tilted torus, contrast 20",
    target: SMOOTH,
    problem: {
      domain: CUBE,
      interface: "(hypot(x, 0.8 * y + 0.6 * z) - 0.55)^2 + (0.8 * z - 0.6 * y)^2 - 0.04",
      inside: { mu: "20 - 3 * z^2", exact: "cos(2 * x + y) + z^3" },
      outside: { mu: "1 + 0.3 * sin(x * y)", k: 1, exact: "exp(x - y / 2) * sin(2 * z) / (3 + x)" },
    },
  },
  {
    name: "wavy layer through the walls, contrast 1/20",
    target: SMOOTH,
    problem: {
      domain: { min: [0, 0, 0], max: [200, 150, 100] },
      interface: "z - 40 - 0.1 * x - 10 * cos(y / 30)",
      inside: { mu: 0.05, exact: "1e5 * (2 + sin(x / 70) * cosh(z / 60) + y / 150)" },
      outside: { mu: 1, exact: "1e5 * ln(2 + x / 100 + (y / 100)^2 + z / 100)" },
    },
  },
  {
    name: "no interface, variable μ and k",
    target: SMOOTH,
    problem: {
      domain: { min: [0, 0, 0], max: [2, 1, 1] },
      outside: {
        mu: "exp(x - y * z)",
        k: "10 * x^2",
        exact: "sin(3 * x * y) + cos(2 * z + x) / (1 + y^2)",
      },
    },
  },
  {
    name: "three blobs, one small, contrast 8",
    target: SMOOTH,
    problem: {
      domain: CUBE,
      interface:
        "0.4 - exp(-9 * ((x - 0.4)^2 + y^2 + z^2)) - exp(-20 * ((x + 0.5)^2 + (y - 0.4)^2 + z^2))" +
        " - exp(-300 * ((x + 0.2)^2 + (y + 0.6)^2 + (z - 0.5)^2))",
      inside: { mu: 8, exact: "1 + x * y + sin(2 * z - x)" },
      outside: { mu: 1, exact: "cos(1.5 * x) * exp(y * z)" },
    },
  },
  { name: "uniform source, zero walls", target: 2e-5, problem: uniformSource() },
  { name: "conducting sphere in a field, contrast 1e3", target: HARD, problem: sphereInField(1e3) },
  {
    name: "insulating sphere in a field, contrast 1e-3",
    target: HARD,
    problem: sphereInField(1e-3),
  },
  { name: "spheroid in a field, contrast 100", target: HARD, problem: spheroidInField(100) },
  { name: "hollow shell in a field, contrast 1e3", target: HARD, problem: shellInField(1e3) },
  {
    name: "small heated inclusion, contrast 1e3",
    target: HARD,
    problem: {
      domain: { min: [0, 0, 0], max: [3000, 2000, 2000] },
      constants: { r: "hypot(x - 1100, y - 800, z - 1200)", a: 120 },
      interface: "r - a",
      ...passive(1e3, "a^2 / 3 + (a^2 - r^2) / 6e3", "a^3 / (3 * r)", 1),
    },
  },
  {
    name: "two ellipsoids, variable μ, contrast 1e3",
    target: HARD,
    problem: {
      domain: CUBE,
      interface: "min(hypot(x - 0.45, 0.7 * y, z) - 0.3, hypot(x + 0.45, y - 0.2, 0.6 * z) - 0.25)",
      inside: { mu: "1000 * (1 + 0.2 * y)", exact: "sin(x + 2 * y) * exp(z / 2)" },
      outside: { mu: "1 + 0.5 * z^2", exact: "cos(2 * x) * (y + z^2)" },
    },
  },
  {
    name: "peanut, contrast 1e-3",
    target: HARD,
    problem: {
      domain: CUBE,
      interface: "((x - 0.45)^2 + y^2 + z^2) * ((x + 0.45)^2 + y^2 + z^2) - 0.07",
      inside: { mu: 1e-3, exact: "5 * cos(3 * x) * cos(2 * y + z)" },
      outside: { mu: "1 + 0.2 * x", exact: "x * y + exp(-z) * sin(x)" },
    },
  },
];
