import {
  type Box,
  boxCentre,
  boxSize,
  type Curved,
  type Field,
  InputError,
} from "@jumpcut/geometry/internal";
import {
  type Condition,
  constantDatum,
  type Datum,
  type Integrand,
  type Material,
  type Output,
  type PosedProblem,
  type Zone,
} from "../../problem/model.ts";
import {
  boxAround,
  checkCharges,
  jumpsOf,
  layerOf,
  MOLAR,
  screeningOf,
  surfaceOf,
  thermalEnergy,
} from "./physics.ts";
import type { SolvationModel } from "./settings.ts";

/** In Debye lengths: beyond this, the salt adds under 1e-4 to its own term of the energy. */
const NONLINEAR_REACH = 2;
/** In Å. It bounds that reach where there is hardly any salt. */
const WIDEST_MARGIN = 2000;

/** It holds all that the energy is integrated over. */
export function domainOf(model: SolvationModel): Box {
  const { atoms, margin, ionRadius = 0, nonlinear, salt } = model;
  const reach = nonlinear && salt > 0 ? ionRadius + NONLINEAR_REACH / screeningOf(model) : 0;
  if (reach > WIDEST_MARGIN) {
    const cause = `${salt} mol/L is too little salt for the nonlinear equation`;
    throw new InputError(`${cause}: its ions reach past ${WIDEST_MARGIN} Å`, { key: "salt" });
  }
  return boxAround(atoms, Math.max(margin, reach), 1);
}

/** The solvent, which goes on for ever, a layer of it that has no salt, and the molecule. */
export function posedSolvation(model: SolvationModel, box = domainOf(model)): PosedProblem {
  const { insideDielectric, outsideDielectric, salt } = model;
  const levelSet = surfaceOf(model);
  const layer = layerOf(model);
  const regions = [
    material("outside", true, outsideDielectric, saltOf(model)),
    ...(layer ? [material("layer", bodyOf(layer), outsideDielectric)] : []),
    material("inside", bodyOf(levelSet), insideDielectric),
  ];
  const inside = regions.length - 1;
  const jumps = jumpsOf(model);
  const [value, flux] = [jumps.value, jumps.flux].map(
    ({ values }): Datum => ({
      key: "jump",
      values: ({ points, normals = new Float64Array(points.length) }) => values(points, normals),
    }),
  );
  const contacts = regions.slice(0, inside).map((_, other) => ({
    ...{ key: "jump", value, flux, resistance: ZERO, isImplied: true },
    between: [inside, other] as const,
  }));
  return {
    model: {
      ...{ box, regions, contacts, dimension: 3, axisymmetric: false, sources: [] },
      walls: Array<Condition>(6).fill({ kind: "open", value: ZERO }),
      outputs: model.nonlinear && salt > 0 ? [saltEnergyOf(model)] : [],
    },
    warnings: checkCharges(model, levelSet),
  };
}

const ZERO = constantDatum("molecule", 0);

function material(
  name: string,
  body: Material["body"],
  mu: number,
  more?: Partial<Zone>,
): Material {
  const zone = { condition: true, mu: constantDatum(name, mu), k: ZERO, f: ZERO, ...more };
  return { name, key: name, body, zones: [zone] };
}

/** A level set that changes no faster than a distance is bounded by its value at one point. */
function bodyOf(levelSet: Field): Curved {
  const bounds = (box: Box): [number, number] => {
    const [level] = levelSet.values(Float64Array.from(boxCentre(box)));
    const [x, y, z] = boxSize(box);
    const reach = Math.sqrt(x * x + y * y + z * z) / 2;
    return [level - reach, level + reach];
  };
  return { kind: "curved", levelSet, bounds };
}

/** ε κ² u, or in full ε κ² sinh u. */
function saltOf(model: SolvationModel): Partial<Zone> {
  const k = model.outsideDielectric * screeningOf(model) ** 2;
  if (!model.nonlinear || k === 0) return { k: constantDatum("salt", k) };
  const times =
    (law: (u: number) => number): Datum["values"] =>
    ({ points, u = new Float64Array(points.length / 3) }) =>
      u.map((own) => {
        if (Math.abs(own) < 300) return k * law(own);
        throw new InputError(`a potential of ${own} kT/e is too large for Boltzmann's law`);
      });
  return { nonlinear: { key: "salt", values: times(Math.sinh), slopes: times(Math.cosh) } };
}

/**
 * What the nonlinear equation adds to ½ Σ qᵢ u(xᵢ), in kJ/mol: kT ∫ c (u sinh u − 2 cosh u + 2) over
 * the salt, with c ions of each sign in a volume (Sharp and Honig, 1990).
 */
function saltEnergyOf(model: SolvationModel): Output {
  const c = thermalEnergy(model) * MOLAR * model.salt;
  const integrand = integrandIn(
    (u) => c * (u * Math.sinh(u) - 4 * Math.sinh(u / 2) ** 2),
    (u) => c * (u * Math.cosh(u) - Math.sinh(u)),
  );
  return { name: "salt", key: "salt", kind: "integral", in: 0, integrand };
}

function integrandIn(value: (u: number) => number, slope: (u: number) => number): Integrand {
  return {
    usesGradient: false,
    values: (rows) => new Float64Array(rows.length / 8).map((_, i) => value(rows[8 * i + 3])),
    partials: (rows) => rows.map((u, at) => (at % 8 === 3 ? slope(u) : 0)),
  };
}
