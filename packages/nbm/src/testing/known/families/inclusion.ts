import type { Draft, Measure } from "../draft.ts";
import type { Draw } from "../draw.ts";
import {
  ballPower,
  boxAround,
  distance,
  distanceFormula,
  height,
  heightFormula,
  unitSurface,
} from "../frame.ts";
import { type Contact, formula, type Region } from "../statement.ts";
import { drawRadii } from "./layered-ball.ts";

/** In one material, u = (uniform + dipole / rⁿ) · height, where n is 3 in space and 2 in the plane. */
interface Mode {
  readonly uniform: number;
  readonly dipole: number;
}

/** The mode that has, on the radius r along the field, u / r = `level` and ∂u/∂r = `slope`. */
function modeWith(n: number, r: number, level: number, slope: number): Mode {
  return { uniform: ((n - 1) * level + slope) / n, dipole: (r ** n * (level - slope)) / n };
}

/** A ball or disc, bare or coated, in a uniform field: a dielectric, a conductor or a pore. */
export function inclusion(draw: Draw): Draft {
  const frame = draw.frame();
  const n = ballPower(frame) + 1;
  const core = draw.pick(["dielectric", "dielectric", "conductor", "pore"] as const);
  const radii = drawRadii(draw, draw.pick([0, 1]));
  const radius = radii[radii.length - 1];
  const [centre, field] = [draw.centre(frame, radius + 0.08), draw.direction(frame)];
  const names = radii.length > 1 ? ["core", "coat", "medium"] : ["core", "medium"];
  const mus = draw.conductivities(names.length);

  // Carry u and its flux outwards across each face, then scale to a far field of 1.
  const contacts: Contact[] = [];
  const unscaled: Mode[] = [{ uniform: 1, dipole: 0 }];
  for (const [i, r] of radii.entries()) {
    const { uniform, dipole } = unscaled[i];
    const isVoid = i === 0 && core !== "dielectric";
    const resists = !isVoid && draw.chance(0.3);
    const resistance = resists ? (draw.spread(0.01, 10) * r) / Math.min(mus[i], mus[i + 1]) : 0;
    if (resists) contacts.push({ between: [names[i], names[i + 1]], resistance });
    const flux = isVoid && core === "pore" ? 0 : mus[i] * (uniform - ((n - 1) * dipole) / r ** n);
    const level =
      isVoid && core === "conductor" ? 0 : uniform + dipole / r ** n + (resistance * flux) / r;
    unscaled.push(modeWith(n, r, level, flux / mus[i + 1]));
  }
  const far = unscaled[radii.length].uniform;
  const modes = unscaled.map((mode) => ({
    uniform: mode.uniform / far,
    dipole: mode.dipole / far,
  }));

  const [r, along] = [distanceFormula(frame, centre), heightFormula(frame, centre, field)];
  const regions = names.map((name, i): Region => {
    const placed = { name, ...(i < radii.length && { shape: formula`${r} - ${radii[i]}` }) };
    if (i > 0 || core === "dielectric") return { ...placed, mu: mus[i] };
    return { ...placed, surface: core === "pore" ? "insulated" : { total: 0 } };
  });

  const strongest = field.map(Math.abs).indexOf(Math.max(...field.map(Math.abs)));
  const gradient = (["ux", "uy", "uz"] as const)[strongest];
  // A dipole's gradient has no mean over a shell.
  const measures = radii.flatMap((_, i): Measure[] => {
    const value = modes[i].uniform * field[strongest];
    return "mu" in regions[i]
      ? [{ kind: "mean", of: gradient, place: { in: names[i] }, value }]
      : [];
  });
  if (core === "dielectric") {
    const volume = (unitSurface(frame) * radii[0] ** n) / n;
    const value = mus[0] * modes[0].uniform ** 2 * volume;
    measures.push({ kind: "integral", of: "energy", place: { in: "core" }, value });
  }

  const isOpen = n === 3 && draw.chance(0.35);
  const outside = formula`(1 + ${modes[radii.length].dipole} / ${r}^${n}) * ${along}`;
  return {
    title: `${radii.length > 1 ? "coated " : ""}${core} in a field${isOpen ? ", open" : ""}`,
    frame,
    regions: regions.toReversed(),
    contacts,
    walls: { others: isOpen ? { open: along } : { value: outside } },
    truth(point) {
      const away = distance(point, centre);
      const index = radii.filter((face) => away > face).length;
      if (index === 0 && core !== "dielectric") return Number.NaN;
      const { uniform, dipole } = modes[index];
      return (uniform + (index && dipole / away ** n)) * height(point, centre, field);
    },
    probes: [0.7, 1.2, 2].map((share) => draw.around(frame, centre, share * radius)),
    measures,
    detail: boxAround(frame, centre, 1.5 * radius),
  };
}
