// Closed forms for charges in a sphere of dielectric 1, in water at 25 °C. In kJ/mol and Å.

import type { Atom } from "@jumpcut/geometry";

export const KT = 2.478957;
export const COULOMB = 1389.3546;
export const WATER = 78.54;

/** Debye's length is 3.043 Å at 1 mol/L. */
export function kappaOf(salt: number): number {
  return Math.sqrt(salt) / 3.043;
}

/** Of a unit charge. */
export function bornEnergy(radius: number, salt: number): number {
  return (COULOMB / (2 * radius)) * (1 / (WATER * (1 + kappaOf(salt) * radius)) - 1);
}

/** Kirkwood's series, for charges in a sphere round the origin, with no salt. */
export function kirkwoodEnergy(radius: number, charges: readonly Omit<Atom, "radius">[]): number {
  let sum = 0;
  for (const one of charges) {
    for (const other of charges) {
      const product = Math.hypot(...one.centre) * Math.hypot(...other.centre);
      const cosine =
        one.centre.reduce((dot, x, axis) => dot + x * other.centre[axis], 0) / product || 0;
      for (let n = 0, before = 0, legendre = 1; n < 400; n++) {
        const response = ((n + 1) * (1 - WATER)) / (n + (n + 1) * WATER);
        sum += one.charge * other.charge * response * (product / radius ** 2) ** n * legendre;
        [before, legendre] = [legendre, ((2 * n + 1) * cosine * legendre - n * before) / (n + 1)];
      }
    }
  }
  return (COULOMB / (2 * radius)) * sum;
}

/** A central charge, with salt from `layer` beyond the sphere, by Boltzmann's law in full. */
type Colloid = Record<"charge" | "radius" | "layer" | "salt", number>;

/** Where the salt starts, in kT/e: by shooting inwards from far away, on r u with Runge and Kutta's rule. */
export function layerPotential({ charge, radius, layer, salt }: Colloid): number {
  const [kappa, start, steps] = [kappaOf(salt), radius + layer, 4000];
  const h = -12 / kappa / steps;
  const bend = (r: number, w: number): number => kappa ** 2 * r * Math.sinh(w / r);
  const shoot = (far: number): { u: number; charge: number } => {
    let [r, w, slope] = [start - steps * h, far, -kappa * far];
    for (let step = 0; step < steps; step++, r += h) {
      const a = bend(r, w);
      const b = bend(r + h / 2, w + (h / 2) * slope + (h * h * a) / 8);
      const c = bend(r + h, w + h * slope + (h * h * b) / 2);
      w += h * slope + (h * h * (a + 2 * b)) / 6;
      slope += (h * (a + 4 * b + c)) / 6;
    }
    return { u: w / start, charge: ((w - start * slope) * WATER * KT) / COULOMB };
  };
  let [low, high] = [0, 1];
  for (let round = 0; round < 50; round++) {
    if (shoot((low + high) / 2).charge < Math.abs(charge)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return Math.sign(charge) * shoot(low).u;
}

/** The work of charging it, by Simpson's rule, which needs no integral over the salt. */
export function chargingEnergy(colloid: Colloid): number {
  const { charge, radius, layer } = colloid;
  const steps = 24;
  let work = 0;
  for (let step = 1; step <= steps; step++) {
    const weight = step === steps ? 1 : step % 2 ? 4 : 2;
    const u = layerPotential({ ...colloid, charge: (charge * step) / steps });
    work += (weight * KT * u * charge) / (3 * steps);
  }
  const within = (1 / radius - 1 / (radius + layer)) / WATER - 1 / radius;
  return work + (COULOMB * charge ** 2 * within) / 2;
}
