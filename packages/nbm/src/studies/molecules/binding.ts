import { type Atom, formatPoint, InputError } from "@jumpcut/geometry/internal";
import { coulombField } from "./coulomb.ts";
import { bjerrumLength, centresOf, thermalEnergy } from "./physics.ts";
import type { SolvationModel } from "./settings.ts";

/** The electrostatic energy of bringing some parts together into a complex, in kJ/mol. */
export interface Binding {
  /** The sum of the next two. It is negative if it favours binding. */
  readonly energy: number;
  readonly estimatedError: number;
  /** The complex's solvation energy, less those of the parts. */
  readonly desolvation: number;
  /** Between the parts, in the molecule's dielectric. */
  readonly coulomb: number;
  /** The solvation energy of each part. */
  readonly parts: readonly number[];
}

/** In Å: files round their coordinates to three decimals. */
const SAME_PLACE = 2e-3;

/** Refuses parts that are not the complex's own atoms, in the same places. */
export function checkParts(complex: readonly Atom[], parts: readonly (readonly Atom[])[]): void {
  const refuse = (cause: string): never => {
    throw new InputError(`${cause}. Each part must be cut from the complex as it stands`, {
      key: "parts",
    });
  };
  if (parts.length < 2) refuse("a binding energy needs at least two parts");
  const count = parts.reduce((sum, { length }) => sum + length, 0);
  if (count !== complex.length)
    refuse(`the parts have ${count} atoms, but the complex has ${complex.length}`);
  const binOf = ({ centre }: Atom, shift = 0): number => Math.round(centre[0] / SAME_PLACE) + shift;
  const bins = new Map<number, Atom[]>();
  for (const atom of complex) if (!bins.get(binOf(atom))?.push(atom)) bins.set(binOf(atom), [atom]);
  const taken = new Set<Atom>();
  parts.forEach((atoms, part) => {
    atoms.forEach((atom, index) => {
      const twin = [0, -1, 1]
        .flatMap((shift) => bins.get(binOf(atom, shift)) ?? [])
        .find((other) => !taken.has(other) && isSame(atom, other));
      const named = `atom ${index + 1} of part ${part + 1}, at ${formatPoint(atom.centre)},`;
      taken.add(twin ?? refuse(`${named} is not in the complex with that charge and radius`));
    });
  });
}

function isSame(one: Atom, other: Atom): boolean {
  const gaps = one.centre.map((x, axis) => x - other.centre[axis]);
  gaps.push(one.radius - other.radius, one.charge - other.charge);
  return gaps.every((gap) => Math.abs(gap) <= SAME_PLACE);
}

/** The binding energy, from the solvation energies of the complex and then of its parts. */
export function bindingOf(
  model: SolvationModel,
  parts: readonly (readonly Atom[])[],
): (energies: readonly number[]) => Omit<Binding, "estimatedError"> {
  const coulomb = parts.reduce(
    (sum, own, i) => sum + interaction(model, own, parts.slice(0, i)),
    0,
  );
  return ([whole, ...energies]) => {
    const desolvation = energies.reduce((left, energy) => left - energy, whole);
    return { energy: desolvation + coulomb, desolvation, coulomb, parts: energies };
  };
}

/** Summed directly, since it is nearly cancelled by the desolvation. */
function interaction(
  model: SolvationModel,
  atoms: readonly Atom[],
  others: readonly (readonly Atom[])[],
): number {
  const factor = thermalEnergy(model) * bjerrumLength(model, model.insideDielectric);
  return coulombField(others.flat(), factor, true)
    .values(centresOf(atoms))
    .reduce((sum, potential, i) => sum + atoms[i].charge * potential, 0);
}
