import {
  type Body,
  type Box,
  boundsOf,
  byAxis,
  COORDINATES,
  type Field,
  InputError,
  levelSetOf,
  type Surfaces,
} from "@jumpcut/geometry/internal";
import { guardLaw, lawOf, variablesOf } from "./formulas.ts";
import { type Demand, isAllowed, type Support } from "./guard.ts";
import type { Datum } from "./model.ts";
import { isTerm, type Names, type Parsed } from "./names.ts";
import { type IntegrandInput, isField } from "./problem.ts";
import { visibleBody } from "./regions.ts";

/** What the data of a problem are read against: its names and its geometry. */
export class Setting {
  readonly box: Box;
  /** The box, without its open walls. */
  private readonly limits: Box;

  constructor(
    readonly names: Names,
    readonly surfaces: Surfaces,
    readonly regions: readonly { readonly body: Body }[],
    readonly axisymmetric: boolean,
  ) {
    const { box, openWalls } = surfaces.space;
    this.box = box;
    this.limits = {
      min: byAxis((axis) => (openWalls.includes(2 * axis) ? -Infinity : box.min[axis])),
      max: byAxis((axis) => (openWalls.includes(2 * axis + 1) ? Infinity : box.max[axis])),
    };
  }

  get everywhere(): Support {
    return { box: this.box, limits: this.limits };
  }

  /** The inside or the surface of a body. Only a bad value needs it, so it is made no sooner. */
  part(name: "inside" | "interface", body: () => Body): Support {
    let levelSet: Field | undefined;
    const part = {
      name,
      get levelSet(): Field {
        levelSet ??= levelSetOf(body());
        return levelSet;
      },
    };
    return { ...this.everywhere, part };
  }

  surfaceOf(index: number): Support {
    return this.part("interface", () => visibleBody(this, index));
  }

  /** Parses a value. A bad constant is refused at once. */
  parse(
    input: IntegrandInput,
    variables: readonly string[],
    { key, sign }: Omit<Demand, "support">,
  ): Parsed {
    const parsed = this.names.parse(key, input, variables);
    if (typeof parsed !== "number" || isAllowed(parsed, sign)) return parsed;
    const wanted = Number.isFinite(parsed) ? sign : "finite";
    throw new InputError(`${key} must be ${wanted}, but is ${Number(parsed.toPrecision(6))}`, {
      key,
    });
  }

  read(input: IntegrandInput, variables: readonly string[], demand: Demand): Datum {
    return datumOf(this.parse(input, variables, demand), variables, demand);
  }
}

export function datumOf(parsed: Parsed, variables: readonly string[], demand: Demand): Datum {
  const value = isField(parsed) ? parsed.constant : parsed;
  // A bad branch of a `where` is a fault only if the material reaches it, so it must be evaluated.
  const constant = typeof value === "number" && isAllowed(value, demand.sign) ? value : undefined;
  const law = lawOf(parsed, variables);
  const isSpatial = [...variablesOf(parsed, variables)].every((name) => COORDINATES.includes(name));
  return {
    key: demand.key,
    ...(constant === undefined ? guardLaw(law, demand) : law),
    source: parsed,
    constant,
    bounds: isTerm(parsed) && isSpatial ? boundsOf(parsed) : undefined,
  };
}
