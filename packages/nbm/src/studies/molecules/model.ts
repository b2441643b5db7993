import {
  type Atom,
  type Box,
  boundingBox,
  boxCentre,
  boxSize,
  byAxis,
  type Field,
  field,
  formatPoint,
  InputError,
  unionOfSpheres,
} from "@jumpcut/geometry/internal";
import type { PreparedProblem } from "../../problem/equation.ts";
import { dotAt } from "../../problem/projection.ts";
import { coulombField, screenedCoulomb } from "./coulomb.ts";

/** e²/4πε₀, in kJ/mol · Å. */
const COULOMB = 1389.3546;
/** In kJ/mol/K. */
const GAS_CONSTANT = 8.314462618e-3;
/** Particles in a cubic Å, at 1 mol/L. */
const MOLAR = 6.02214076e-4;

/** The physics and the grid of a solvation. */
export interface SolvationSettings {
  /** The molecule's relative permittivity. Default: 2. */
  readonly insideDielectric: number;
  /** The solvent's. Default: 78.54, water at 25 °C. */
  readonly outsideDielectric: number;
  /** The ionic strength, in mol/L. Default: 0. */
  readonly salt: number;
  /** In kelvin. Default: 298.15. */
  readonly temperature: number;
  /** Of the grid, in Å. Default: 0.5. */
  readonly spacing: number;
  /** The least room between the molecule and a wall, in Å. Default: 4. */
  readonly margin: number;
}

/** A molecule in a solvent, as plain data. */
export interface SolvationModel extends SolvationSettings {
  readonly atoms: readonly Atom[];
}

/** kT, in kJ/mol. */
export function thermalEnergy({ temperature }: SolvationModel): number {
  return GAS_CONSTANT * temperature;
}

/** G, the potential of the charges if the molecule's dielectric filled all space, in kT/e. */
export function directField(model: SolvationModel): Field {
  return coulombField(model.atoms, COULOMB / thermalEnergy(model) / model.insideDielectric);
}

/** The box round the molecule: a whole number of cubic cells, centred on it. */
export function solvationBox({ atoms, spacing, margin }: SolvationModel): Box {
  const bounds = boundingBox(
    atoms.flatMap(({ centre, radius }) =>
      [-radius, radius].flatMap((by) => centre.map((x) => x + by)),
    ),
  );
  const [centre, size] = [boxCentre(bounds), boxSize(bounds)];
  const half = byAxis((axis) => spacing * Math.ceil((size[axis] / 2 + margin) / spacing));
  return {
    min: byAxis((axis) => centre[axis] - half[axis]),
    max: byAxis((axis) => centre[axis] + half[axis]),
  };
}

/**
 * Linear Poisson–Boltzmann, ε κ² u − ∇·(ε∇u) = ρ, with the point charges taken out. The unknown is
 * the potential outside, and the reaction field, potential − G, inside. So the charges appear only
 * in the jumps: α = G and β = ε⁻ ∂ₙG.
 */
export function solvationProblem(model: SolvationModel): PreparedProblem {
  const { atoms, insideDielectric, outsideDielectric, salt } = model;
  const spheres = atoms.filter(({ radius }) => radius > 0);
  if (spheres.length === 0) throw new InputError("every radius is zero, so there is no molecule");
  const levelSet = unionOfSpheres(spheres);
  const direct = directField(model);
  const bjerrum = COULOMB / thermalEnergy(model) / outsideDielectric;
  const kappa = Math.sqrt(8 * Math.PI * bjerrum * MOLAR * salt);
  const flux = (points: Float64Array, normals: Float64Array): Float64Array => {
    const gradients = direct.gradients(points);
    return new Float64Array(points.length / 3).map(
      (_, i) => insideDielectric * dotAt(gradients, normals, i),
    );
  };
  return {
    equation: {
      box: solvationBox(model),
      levelSet,
      inside: { mu: field(insideDielectric), k: field(0), f: field(0) },
      outside: {
        mu: field(outsideDielectric),
        k: field(outsideDielectric * kappa ** 2),
        f: field(0),
      },
      jump: { value: direct, flux: { values: flux } },
      boundary: screenedCoulomb(atoms, bjerrum, kappa),
    },
    warnings: checkCharges(model, levelSet),
  };
}

export function centresOf(atoms: readonly Atom[]): Float64Array {
  return Float64Array.from(atoms.flatMap(({ centre }) => centre));
}

/** A charge must be inside the molecule, and the grid must be fine enough to tell. */
function checkCharges({ atoms, spacing }: SolvationModel, levelSet: Field): string[] {
  const depths = levelSet.values(centresOf(atoms)).map((phi) => -phi);
  const within = (depth: number): Atom[] =>
    atoms.filter(({ charge }, index) => charge !== 0 && depths[index] <= depth);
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
