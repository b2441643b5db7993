import type { Integrand, Output } from "../../problem/model.ts";
import { isSame } from "../../problem/variations.ts";
import { type Jets, ROW, rowsOf, U } from "../outputs/sites.ts";
import type { Dual } from "./duals.ts";
import { type Variant, zoneOf } from "./tally.ts";

function integrandOf({ model }: Variant, { name }: Output): Integrand {
  const own = model.outputs.find((output) => output.name === name) as Output;
  return "integrand" in own ? own.integrand : U;
}

/** What an output sums or reads at some points of a medium, in a variant. */
export function densitiesOf(dual: Dual, variant: Variant, medium: number, u: Jets): Float64Array {
  return integrandOf(variant, dual.output)
    .values(rowsOf(zoneOf(variant, medium), u))
    .map((value) => (value - dual.offset) / dual.divisor);
}

/** The derivatives of that by u, and by its gradient. */
export function slopesOf(
  dual: Dual,
  variant: Variant,
  medium: number,
  u: Jets,
): Omit<Jets, "points"> {
  const partials = integrandOf(variant, dual.output).partials(rowsOf(zoneOf(variant, medium), u));

  return {
    values: u.values.map((_, i) => partials[ROW * i + 3] / dual.divisor),
    gradients: u.gradients.map(
      (_, at) => partials[ROW * Math.floor(at / 3) + 4 + (at % 3)] / dual.divisor,
    ),
  };
}

export function hasSameDensities(
  dual: Dual,
  one: Variant,
  other: Variant,
  medium: number,
): boolean {
  return (
    isSame(integrandOf(one, dual.output), integrandOf(other, dual.output)) &&
    isSame(zoneOf(one, medium).mu, zoneOf(other, medium).mu)
  );
}

/** Whether an output is an integral over the volume of a medium. */
export function rangesOver({ output }: Dual, { media }: Variant, medium: number): boolean {
  if ((output.kind !== "mean" && output.kind !== "integral") || output.on) return false;
  const { region, isOutside } = media[medium];
  return !isOutside && (output.in ?? region) === region;
}
