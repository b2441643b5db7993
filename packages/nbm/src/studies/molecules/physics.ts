import {
  type Atom,
  type Box,
  boundingBox,
  boxCentre,
  boxSize,
  byAxis,
  excludedBySpheres,
  type Field,
  formatPoint,
  InputError,
  unionOfSpheres,
} from "@jumpcut/geometry/internal";
import type { Jump } from "../../problem/equation.ts";
import { dotAt } from "../../problem/projection.ts";
import { coulombField } from "./coulomb.ts";
import type { SolvationModel } from "./settings.ts";

/** e²/4πε₀, in kJ/mol · Å. */
const COULOMB = 1389.3546;
/** In kJ/mol/K. */
const GAS_CONSTANT = 8.314462618e-3;
/** Particles in a cubic Å, at 1 mol/L. */
export const MOLAR = 6.02214076e-4;

/** kT, in kJ/mol. */
export function thermalEnergy({ temperature }: SolvationModel): number {
  return GAS_CONSTANT * temperature;
}

/** The distance at which two unit charges in a dielectric have an energy of kT, in Å. */
export function bjerrumLength(model: SolvationModel, dielectric: number): number {
  return COULOMB / thermalEnergy(model) / dielectric;
}

/** κ, the inverse of Debye's length in Å. */
export function screeningOf(model: SolvationModel): number {
  return Math.sqrt(
    8 * Math.PI * bjerrumLength(model, model.outsideDielectric) * MOLAR * model.salt,
  );
}

/** G, the potential of the charges if the molecule's dielectric filled all space, in kT/e. */
export function directField(model: SolvationModel, isExact = false): Field {
  return coulombField(model.atoms, bjerrumLength(model, model.insideDielectric), isExact);
}

/**
 * The unknown is the potential outside, and the reaction field, potential − G, inside. So the charges
 * appear only in the jumps, which are G and ε⁻ ∂ₙG.
 */
export function jumpsOf(model: SolvationModel): { value: Jump; flux: Jump } {
  const direct = directField(model);
  const flux = (points: Float64Array, normals: Float64Array): Float64Array => {
    const gradients = direct.gradients(points);
    return new Float64Array(points.length / 3).map(
      (_, i) => model.insideDielectric * dotAt(gradients, normals, i),
    );
  };
  return { value: direct, flux: { values: flux } };
}

export interface Energy {
  /** The electrostatic solvation energy, in kJ/mol. */
  readonly energy: number;
  /** The size of its error from the discretization, in kJ/mol. */
  readonly estimatedEnergyError: number;
}

/** ½ Σ qᵢ uᵢ in kJ/mol, for the reaction field at the atoms. */
export function reactionEnergy(model: SolvationModel, values: Float64Array): number {
  const sum = model.atoms.reduce((sum, { charge }, i) => sum + charge * values[i], 0);
  return (thermalEnergy(model) * sum) / 2;
}

/** The level set of the molecule. It changes no faster than a distance. */
export function surfaceOf({ atoms, probe }: SolvationModel): Field {
  const spheres = atoms.filter(({ radius }) => radius > 0);
  return probe ? excludedBySpheres(spheres, probe) : unionOfSpheres(spheres);
}

/** The level set of what the salt stays out of, if there is such a layer. */
export function layerOf({ atoms, ionRadius, salt }: SolvationModel): Field | undefined {
  if (!ionRadius || salt === 0) return undefined;
  const spheres = atoms.filter(({ radius }) => radius > 0);
  return unionOfSpheres(
    spheres.map(({ centre, radius }) => ({ centre, radius: radius + ionRadius })),
  );
}

/** The box round some atoms, centred on them. Half of each side is a whole number of steps. */
export function boxAround(atoms: readonly Atom[], margin: number, step: number): Box {
  const bounds = boundingBox(
    atoms.flatMap(({ centre, radius }) =>
      [-radius, radius].flatMap((by) => centre.map((x) => x + by)),
    ),
  );
  const [centre, size] = [boxCentre(bounds), boxSize(bounds)];
  const half = byAxis((axis) => step * Math.ceil((size[axis] / 2 + margin) / step));
  return {
    min: byAxis((axis) => centre[axis] - half[axis]),
    max: byAxis((axis) => centre[axis] + half[axis]),
  };
}

export function centresOf(atoms: readonly Atom[]): Float64Array {
  return Float64Array.from(atoms.flatMap(({ centre }) => centre));
}

/** A charge must be inside the molecule, and a fixed grid must be fine enough to tell. */
export function checkCharges({ atoms, spacing = 0 }: SolvationModel, levelSet: Field): string[] {
  const doubtful = atoms.filter(({ charge, radius }) => charge !== 0 && radius <= spacing / 2);
  const depths = levelSet.values(centresOf(doubtful)).map((phi) => -phi);
  const within = (depth: number): Atom[] => doubtful.filter((_, index) => depths[index] <= depth);
  const [bare] = within(0);
  if (bare) {
    const atom = `atom ${atoms.indexOf(bare) + 1}, at ${formatPoint(bare.centre)},`;
    const cause = "has a charge, but no radius and no sphere round it, so its energy is infinite";
    throw new InputError(`${atom} ${cause}`);
  }
  const shallow = within(spacing / 2);
  if (shallow.length === 0) return [];
  const first = `first at ${formatPoint(shallow[0].centre)}`;
  return [
    `charges may lie within half a cell of the surface (${shallow.length}, the ${first}); compare with a finer spacing`,
  ];
}
