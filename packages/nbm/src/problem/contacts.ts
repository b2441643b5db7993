import { levelSetOf, normals } from "@jumpcut/geometry/internal";
import { NORMAL, variablesOf, WITH_NORMAL } from "./formulas.ts";
import { subtract } from "./manufactured.ts";
import type { Truth } from "./materials.ts";
import type { Contact, Datum, Samples } from "./model.ts";
import { dotAt } from "./projection.ts";
import { datumOf, type Setting } from "./setting.ts";
import { pairOf, type StatedContact, type Statement } from "./statement.ts";

/** The stated contacts and, with a true solution, one for every other pair of materials. */
export function contactsOf(
  { regions, contacts }: Statement,
  truths: readonly (Truth | undefined)[],
  setting: Setting,
): Contact[] {
  const stated = new Set(contacts.map(({ between }) => pairOf(between)));
  const materials = truths.flatMap((truth, index) => (truth ? [index] : []));
  const implied = materials.flatMap((b) =>
    materials
      .filter((a) => a < b && !stated.has(pairOf([a, b])))
      .map(
        (a): StatedContact => ({
          key: `${regions[b].key}.exact`,
          between: [a, b],
          isImplied: true,
        }),
      ),
  );
  return [...contacts, ...implied].map((contact) => contactOf(contact, truths, setting));
}

function contactOf(
  stated: StatedContact,
  truths: readonly (Truth | undefined)[],
  setting: Setting,
): Contact {
  const { key, between, isImplied } = stated;
  const support = setting.surfaceOf(Math.max(...between));
  const demand = (name: string) => ({ key: `${key}.${name}`, support });
  const resistance = setting.read(stated.resistance ?? 0, WITH_NORMAL, {
    ...demand("resistance"),
    sign: "zero or more",
  });
  const [a, b] = between.map((index) => truths[index]);
  const derived = a && b && jumpsBetween(a, b, resistance);
  const read = (name: "value" | "flux"): Datum => {
    if (stated[name] === undefined && derived)
      return { key: demand(name).key, values: derived[name] };
    const parsed = setting.parse(stated[name] ?? 0, WITH_NORMAL, demand(name));
    const datum = datumOf(parsed, WITH_NORMAL, demand(name));
    const usesNormal = NORMAL.some((part) => variablesOf(parsed, WITH_NORMAL).has(part));
    if (!(usesNormal && datum.key === "jump.value")) return datum;
    // A facet's normal is off by O(h), and u would be too. In a flux, that error cancels.
    const levelSet = levelSetOf(setting.regions[between[0]].body);
    return {
      ...datum,
      values: ({ points }) => datum.values({ points, normals: normals(levelSet, points) }),
    };
  };
  return { key, between, isImplied, resistance, value: read("value"), flux: read("flux") };
}

/** The data for which two true solutions meet the conditions of a contact. */
function jumpsBetween(
  a: Truth,
  b: Truth,
  resistance: Datum,
): Record<"value" | "flux", Datum["values"]> {
  return {
    value(at) {
      const jumps = subtract(b.u.values(at.points), a.u.values(at.points));
      if (resistance.constant === 0) return jumps;
      const [resistances, fluxes] = [resistance.values(at), fluxOf(a, at)];
      return jumps.map((jump, i) => jump - resistances[i] * fluxes[i]);
    },
    flux: (at) => subtract(fluxOf(b, at), fluxOf(a, at)),
  };
}

function fluxOf({ u, mu }: Truth, { points, normals: directions }: Samples): Float64Array {
  if (!directions) throw new Error("the flux through a contact needs its normals");
  const gradients = u.gradients(points);
  const mus = mu.values({ points, u: mu.slopes && u.values(points) });
  return mus.map((value, i) => value * dotAt(gradients, directions, i));
}
