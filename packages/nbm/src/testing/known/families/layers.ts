// Conduction along one coordinate r, through layers whose faces grow as a power of r.

import type { Measure } from "../draft.ts";
import type { Draw } from "../draw.ts";
import { type Contact, formula, type SurfaceCondition } from "../statement.ts";

/** 0 for slabs, 1 for cylinders, 2 for spheres. */
export type Power = 0 | 1 | 2;

export interface Layer {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly mu: number;
  readonly f: number;
  /** Of its contact with the layer before. */
  readonly resistance: number;
}

export interface SolvedLayer extends Layer {
  u(r: number): number;
  formula(r: string): string;
  /** −μ du/dr. */
  flux(r: number): number;
  /** ∫ u rᵖ dr and ∫ rᵖ dr over the layer. */
  readonly moments: readonly [ofU: number, ofOne: number];
}

/** For each power: G with G′ = r⁻ᵖ, and an antiderivative of G rᵖ. */
const HARMONIC = [
  { at: (r: number) => r, text: (r: string) => r, moment: (r: number) => (r * r) / 2 },
  {
    at: Math.log,
    text: (r: string) => formula`ln(${r})`,
    moment: (r: number) => (r * r * (2 * Math.log(r) - 1)) / 4,
  },
  {
    at: (r: number) => -1 / r,
    text: (r: string) => formula`-1 / ${r}`,
    moment: (r: number) => (-r * r) / 2,
  },
] as const;

/** Layers between the given faces. Each that is heated gives off about 1, in units of flux · rᵖ. */
export function drawLayers(
  draw: Draw,
  power: Power,
  faces: readonly number[],
  isHeated: (index: number) => boolean,
): Layer[] {
  const mus = draw.conductivities(faces.length - 1);
  return mus.map((mu, i) => {
    const [from, to] = [faces[i], faces[i + 1]];
    const volume = (to ** (power + 1) - from ** (power + 1)) / (power + 1);
    const resists = i > 0 && draw.chance(0.35);
    return {
      name: `layer${i}`,
      from,
      to,
      mu,
      f: isHeated(i) ? draw.between(0.3, 2) / volume : 0,
      resistance: resists
        ? (draw.spread(0.01, 10) * (from - faces[i - 1])) / Math.min(mu, mus[i - 1])
        : 0,
    };
  });
}

/**
 * The flux is summed outwards from `inflow`, which is flux · rᵖ at the first face. Then u is summed
 * inwards from the last face, where `end` gives it from the flux.
 */
export function solveLayers(
  power: Power,
  layers: readonly Layer[],
  inflow: number,
  end: (flux: number) => number,
): SolvedLayer[] {
  const [layer, ...rest] = layers;
  const { from, to, mu, f } = layer;
  const harmonic = HARMONIC[power];
  const free = inflow - (f * from ** (power + 1)) / (power + 1);
  // The guards keep a term that is absent from being 0 · ∞ at the centre or at infinity.
  const term = (weight: number, value: number): number => (weight === 0 ? 0 : weight * value);
  const flux = (r: number): number => term(free, r ** -power) + term(f, r / (power + 1));
  const outer = rest.length ? solveLayers(power, rest, flux(to) * to ** power, end) : [];
  const last = outer.length ? outer[0].u(to) + outer[0].resistance * flux(to) : end(flux(to));

  const [b, c] = [-free / mu, -f / (2 * (power + 1) * mu)];
  const varying = (r: number): number => term(b, harmonic.at(r)) + term(c, r * r);
  const a = last - varying(to);
  const volume = (r: number): number => r ** (power + 1) / (power + 1);
  const moment = (r: number): number =>
    a * volume(r) + term(b, harmonic.moment(r)) + term(c, r ** (power + 3) / (power + 3));
  const text = (r: string): string =>
    [a, b && formula`${b} * ${harmonic.text(r)}`, c && formula`${c} * ${r}^2`]
      .filter(Boolean)
      .join(" + ");
  const moments = [moment(to) - moment(from), volume(to) - volume(from)] as const;
  return [{ ...layer, u: (r) => a + varying(r), formula: text, flux, moments }, ...outer];
}

/** u at any r, and NaN beyond the layers. Rounding does not put their outer faces beyond them. */
export function profileOf(layers: readonly SolvedLayer[]): (r: number) => number {
  return (r) =>
    r < layers[0].from - 1e-13
      ? Number.NaN
      : (layers.find(({ to }) => r <= to + 1e-13)?.u(r) ?? Number.NaN);
}

export function contactsOf(layers: readonly Layer[]): Contact[] {
  return layers.flatMap(({ name, resistance }, i): Contact[] =>
    resistance ? [{ between: [layers[i - 1].name, name], resistance }] : [],
  );
}

/** Of layers whose faces have the area `area` · rᵖ, and through which heat flows outwards. */
export function measuresOf(layers: readonly SolvedLayer[], area: number): Measure[] {
  return layers.flatMap(({ name, from, u, moments: [ofU, ofOne] }): Measure[] => [
    { kind: "mean", of: "u", place: { in: name }, value: ofU / ofOne },
    { kind: "integral", of: "u", place: { in: name }, value: area * ofU },
    { kind: "max", of: "u", place: { in: name }, value: u(from) },
  ]);
}

/** A condition at the first face that the solution meets: held, heated, or washed by a hot fluid. */
export function drawInlet(
  draw: Draw,
  [{ from, to, mu, u, flux }]: SolvedLayer[],
): SurfaceCondition {
  const transfer = (draw.spread(0.1, 100) * mu) / Math.min(to - from, 1);
  return draw.pick([
    { value: u(from) },
    { flux: flux(from) },
    { transfer, ambient: u(from) + flux(from) / transfer },
  ]);
}

export interface Outlet {
  readonly condition: SurfaceCondition;
  /** u at the last face, from the flux there. */
  readonly end: (flux: number) => number;
}

/** The last face is held at 0, or cooled by a fluid at 0. */
export function drawOutlet(draw: Draw, layers: readonly Layer[]): Outlet {
  if (draw.chance(0.35)) return { condition: { value: 0 }, end: () => 0 };
  const resistance = layers.reduce((sum, { from, to, mu }) => sum + (to - from) / mu, 0);
  const transfer = draw.spread(0.1, 100) / resistance;
  return { condition: { transfer, ambient: 0 }, end: (flux) => flux / transfer };
}
