import type { Atom, Field } from "@jumpcut/geometry";

/** Distances to a charge are taken as √(r² + CORE²). In Å. */
const CORE = 1e-6;
/** A point at less than this distance is on the charge, and feels only the others. */
const ON_CHARGE = 2 * CORE;

/** x, y, z and `strength` for each atom that has a charge. */
function sourcesOf(atoms: readonly Atom[], strength: (atom: Atom) => number): Float64Array {
  const charged = atoms.filter(({ charge }) => charge !== 0);
  return Float64Array.from(charged.flatMap((atom) => [...atom.centre, strength(atom)]));
}

/** `factor` · Σ qᵢ / |x − xᵢ|. */
export function coulombField(atoms: readonly Atom[], factor: number): Field {
  const sources = sourcesOf(atoms, ({ charge }) => factor * charge);
  return {
    values: (points) => potentials(sources, points, 0),
    gradients(points) {
      const gradients = new Float64Array(points.length);
      for (let at = 0; at < points.length; at += 3) {
        const x = points[at];
        const y = points[at + 1];
        const z = points[at + 2];
        let gx = 0;
        let gy = 0;
        let gz = 0;
        for (let source = 0; source < sources.length; source += 4) {
          const dx = sources[source] - x;
          const dy = sources[source + 1] - y;
          const dz = sources[source + 2] - z;
          const squared = dx * dx + dy * dy + dz * dz + CORE * CORE;
          if (squared < ON_CHARGE * ON_CHARGE) continue;
          const pull = sources[source + 3] / (squared * Math.sqrt(squared));
          gx += pull * dx;
          gy += pull * dy;
          gz += pull * dz;
        }
        gradients[at] = gx;
        gradients[at + 1] = gy;
        gradients[at + 2] = gz;
      }
      return gradients;
    },
  };
}

/** The sum of the atoms' Debye–Hückel potentials, each as if it were alone in the solvent. */
export function screenedCoulomb(
  atoms: readonly Atom[],
  factor: number,
  kappa: number,
): Pick<Field, "values"> {
  const sources = sourcesOf(
    atoms,
    ({ charge, radius }) => (factor * charge * Math.exp(kappa * radius)) / (1 + kappa * radius),
  );
  return { values: (points) => potentials(sources, points, kappa) };
}

function potentials(sources: Float64Array, points: Float64Array, kappa: number): Float64Array {
  const values = new Float64Array(points.length / 3);
  for (let i = 0; i < values.length; i++) {
    const x = points[3 * i];
    const y = points[3 * i + 1];
    const z = points[3 * i + 2];
    let sum = 0;
    for (let source = 0; source < sources.length; source += 4) {
      const dx = sources[source] - x;
      const dy = sources[source + 1] - y;
      const dz = sources[source + 2] - z;
      const distance = Math.sqrt(dx * dx + dy * dy + dz * dz + CORE * CORE);
      if (distance < ON_CHARGE) continue;
      sum += (sources[source + 3] * (kappa === 0 ? 1 : Math.exp(-kappa * distance))) / distance;
    }
    values[i] = sum;
  }
  return values;
}
