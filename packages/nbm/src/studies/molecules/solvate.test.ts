import type { Atom } from "@jumpcut/geometry";
import { expect, test } from "vitest";
import { type SolvateOptions, solvate } from "./solvate.ts";
import { bornEnergy, COULOMB, kappaOf, kirkwoodEnergy, WATER } from "./testing/spheres.ts";

const KT = 2.478957;
const ION: Atom = { centre: [10, -20, 5], charge: 1, radius: 3 };

test.each([0, 0.15, 1])(
  "the Born ion in %d mol/L of salt is within 0.1% at 0.5 Å",
  async (salt) => {
    const kappa = kappaOf(salt);
    const screened = 1 / (WATER * (1 + 3 * kappa));
    const { energy, potential } = await solvate([ION], { insideDielectric: 1, salt });
    expect(Math.abs(energy / bornEnergy(3, salt) - 1)).toBeLessThan(1e-3);

    // Salt changes the energy by less than 1%, so the potential is the sharper check of κ.
    const outside = ((COULOMB / KT) * screened * Math.exp(-kappa)) / 4;
    expect(Math.abs(potential.value(14, -20, 5) / outside - 1)).toBeLessThan(0.02);
    const inside = (COULOMB / KT) * (1 + (screened - 1) / 3);
    expect(potential.value(10, -19, 5) / inside).toBeCloseTo(1, 3);
    expect(potential.gradient(10, -19, 5)[1] / (-COULOMB / KT)).toBeCloseTo(1, 3);
    // On the charge, its own infinite term is left out, and the reaction field remains.
    expect((potential.value(...ION.centre) * KT) / 2 / bornEnergy(3, salt)).toBeCloseTo(1, 2);
  },
);

test.each([1, 2])(
  "a charge %d Å off centre is within 1% of Kirkwood's series at 0.25 Å",
  async (offset) => {
    const series = kirkwoodEnergy(3, offset);
    const atoms: Atom[] = [
      { centre: [0, 0, 0], charge: 0, radius: 3 },
      { centre: [(offset * 2) / 7, (offset * 3) / 7, (offset * 6) / 7], charge: -1, radius: 0 },
    ];
    const { energy, estimatedEnergyError } = await solvate(atoms, {
      insideDielectric: 1,
      spacing: 0.25,
      margin: 2,
    });
    expect(Math.abs(energy / series - 1)).toBeLessThan(0.01);
    expect(estimatedEnergyError).toBeGreaterThan(Math.abs(energy - series) / 2);
  },
);

test("only the ratio of the dielectrics shapes the answer", async () => {
  const options = { insideDielectric: 4, outsideDielectric: 4 * WATER, spacing: 1 };
  expect((4 * (await solvate([ION], options)).energy) / bornEnergy(3, 0)).toBeCloseTo(1, 3);
});

test.each<[Atom[], SolvateOptions, RegExp]>([
  [[], {}, /no atoms/],
  [[{ ...ION, radius: 0 }], {}, /every radius is zero/],
  [[ION, { centre: [0, 0, 0], charge: 1, radius: 0 }], {}, /atom 2, at \(0, 0, 0\), has a charge/],
  [[{ ...ION, charge: Number.NaN }], {}, /atom 1 needs a finite/],
  [[ION], { salt: -1 }, /salt must be zero or more/],
  [[ION], { insideDielectric: 0 }, /must be positive/],
  [[ION], { spacing: 0.001 }, /use 0\.0\d+ Å or more/],
  [[ION], { spacing: 4 }, /cannot resolve/],
  [[ION], { spaceing: 1 } as SolvateOptions, /did you mean "spacing"/],
])("bad input %# is refused", async (atoms, options, cause) => {
  await expect(solvate(atoms, options)).rejects.toThrow(cause);
});
