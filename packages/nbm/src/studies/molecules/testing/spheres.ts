// Closed forms for a unit charge in a sphere of dielectric 1, in water at 25 °C. In kJ/mol and Å.

export const COULOMB = 1389.3546;
export const WATER = 78.54;

/** Debye's length is 3.043 Å at 1 mol/L. */
export function kappaOf(salt: number): number {
  return Math.sqrt(salt) / 3.043;
}

export function bornEnergy(radius: number, salt: number): number {
  return (COULOMB / (2 * radius)) * (1 / (WATER * (1 + kappaOf(salt) * radius)) - 1);
}

/** Kirkwood's series, for a charge `offset` from the centre, with no salt. */
export function kirkwoodEnergy(radius: number, offset: number): number {
  let sum = 0;
  for (let n = 0; n < 200; n++) {
    sum += (((n + 1) * (1 - WATER)) / (n + (n + 1) * WATER)) * (offset / radius) ** (2 * n);
  }
  return (COULOMB / (2 * radius)) * sum;
}
