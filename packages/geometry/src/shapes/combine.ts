import { type Field, type FieldSource, field } from "../fields/field.ts";

/** What is inside any of the level sets. */
export function union(first: FieldSource, ...others: FieldSource[]): Field {
  return others.map((other) => field(other)).reduce(lesser, field(first));
}

/** What is inside all of the level sets. */
export function intersection(first: FieldSource, ...others: FieldSource[]): Field {
  return complement(union(complement(first), ...others.map(complement)));
}

/** What is inside the first level set and none of the others. */
export function difference(first: FieldSource, ...others: FieldSource[]): Field {
  return complement(union(complement(first), ...others));
}

function complement(source: FieldSource): Field {
  const levelSet = field(source);
  return {
    values: (points) => levelSet.values(points).map((phi) => -phi),
    gradients: (points) => levelSet.gradients(points).map((slope) => -slope),
  };
}

function lesser(a: Field, b: Field): Field {
  return {
    values(points) {
      const others = b.values(points);
      return a.values(points).map((phi, i) => Math.min(phi, others[i]));
    },
    gradients(points) {
      const [onA, onB, others] = [a.values(points), b.values(points), b.gradients(points)];
      return a.gradients(points).map((slope, at) => {
        const i = Math.floor(at / 3);
        return onA[i] <= onB[i] ? slope : others[at];
      });
    },
  };
}
