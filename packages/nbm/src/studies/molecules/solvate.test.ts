import type { Atom } from "@jumpcut/geometry";
import { expect, test } from "vitest";
import { type SolvateOptions, solvate } from "./solvate.ts";
import {
  bornEnergy,
  COULOMB,
  chargingEnergy,
  KT,
  kappaOf,
  kirkwoodEnergy,
  layerPotential,
  WATER,
} from "./testing/spheres.ts";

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
    const atoms: Atom[] = [
      { centre: [0, 0, 0], charge: 0, radius: 3 },
      { centre: [(offset * 2) / 7, (offset * 3) / 7, (offset * 6) / 7], charge: -1, radius: 0 },
    ];
    const series = kirkwoodEnergy(3, atoms);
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

test("several charges, some near the surface, are refined to Kirkwood's series", async () => {
  const atoms: Atom[] = [
    { centre: [0, 0, 0], charge: 0.5, radius: 3 },
    { centre: [0.6, 0.9, 1.8], charge: -1, radius: 0 },
    { centre: [-1.9, 0.4, 0.7], charge: 0.7, radius: 0 },
  ];
  const found = await solvate(atoms, { insideDielectric: 1, tolerance: 5e-3, margin: 2 });
  const error = Math.abs(found.energy - kirkwoodEnergy(3, atoms));
  expect(error).toBeLessThan(found.estimatedEnergyError);
  expect(error / -found.energy).toBeLessThan(2e-3);
  expect(found.potential.summary.toleranceMet).toBe(true);
});

test("a tolerance that a fixed grid or the memory does not allow is said to be missed", async () => {
  const atoms: Atom[] = [ION, { centre: [12, -20, 5], charge: 1, radius: 0 }];
  for (const [options, advice] of [
    [{ spacing: 1 }, /Lower the spacing/],
    [{ memory: 0.001 }, /raise memory/],
  ] as const) {
    const { potential } = await solvate(atoms, { ...options, tolerance: 1e-6 });
    expect(potential.summary.toleranceMet).toBe(false);
    expect(potential.warnings.at(-1)).toMatch(advice);
  }
});

test("a probe fills the gap between two atoms, which screens their charges less", async () => {
  const atoms: Atom[] = [-1, 1].map((side) => ({
    centre: [2.1 * side, 0, 0],
    charge: 1,
    radius: 2,
  }));
  const [bare, filled] = await Promise.all(
    [0, 1.4].map((probe) => solvate(atoms, { probe, spacing: 0.5 })),
  );
  expect(filled.potential.value(0, 0.3, 0)).toBeGreaterThan(2 * bare.potential.value(0, 0.3, 0));
  expect(filled.energy).toBeGreaterThan(bare.energy);
});

test("a layer with no salt moves the screening outwards", async () => {
  const { energy, potential } = await solvate([ION], {
    insideDielectric: 1,
    salt: 1,
    ionRadius: 2,
    spacing: 0.75,
  });
  const salted = bornEnergy(5, 1) - bornEnergy(5, 0);
  expect((energy - bornEnergy(3, 0)) / salted).toBeCloseTo(1, 1.5);
  const atLayer = COULOMB / KT / (WATER * 5 * (1 + 5 * kappaOf(1)));
  expect(potential.value(15, -20, 5) / atLayer).toBeCloseTo(1, 1.5);
});

test("the nonlinear equation agrees with a radial solve on a highly charged sphere", async () => {
  const sphere = { charge: -20, radius: 6, layer: 2, salt: 0.5 };
  // With no contrast, the whole energy is the salt's.
  const { energy, potential } = await solvate([{ ...ION, ...sphere }], {
    ...{ insideDielectric: WATER, salt: 0.5, ionRadius: 2, nonlinear: true, spacing: 1 },
  });
  expect(energy / (chargingEnergy(sphere) - 400 * bornEnergy(6, 0))).toBeCloseTo(1, 2);
  expect(potential.value(18, -20, 5) / layerPotential(sphere)).toBeCloseTo(1, 1.5);
});

test("two ions far apart bind by Coulomb's law in the solvent, though that is 0.5% of their energy", async () => {
  const parts: Atom[][] = [-1, 1].map((side) => [
    { centre: [4.1 * side, 0.3, 0], charge: side, radius: 1.7 },
  ]);
  const { binding } = await solvate(parts.flat(), { parts, insideDielectric: 1 });
  const error = Math.abs(binding.energy + COULOMB / WATER / 8.2);
  expect(binding.coulomb).toBeCloseTo(-COULOMB / 8.2, 6);
  expect(error).toBeLessThan(0.1);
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
  [[ION], { probe: 50 }, /probe must be from 0 to 10/],
  [[ION], { tolerance: 2 }, /between 0 and 1/],
  [[ION], { nonlinear: true, salt: 1e-9 }, /too little salt/],
  [[ION], { nonlinear: true, method: "neural" }, /cannot take nonlinear/],
  [[ION], { tolerance: 0.1, method: "pinn" }, /pinn method cannot take tolerance/],
  ["ion.pqr" as never, {}, /atoms must be a list/],
  [[ION], { ionRadius: 2, salt: 0.1, spacing: 0.01, memory: 0.1 }, /raise the spacing/],
  [[ION], { parts: [[ION]] }, /at least two parts/],
  [[ION], { parts: [[ION], [ION]] }, /parts have 2 atoms, but the complex has 1/],
  [[ION, { ...ION, radius: 1 }], { parts: [[ION], [ION]] }, /atom 1 of part 2, .* is not in/],
  [[ION], { spaceing: 1 } as SolvateOptions, /did you mean "spacing"/],
])("bad input %# is refused", async (atoms, options, cause) => {
  await expect(solvate(atoms, options)).rejects.toThrow(cause);
});
