import { indicesWith, pick } from "@jumpcut/geometry/internal";
import {
  type Condition,
  type Contact,
  constantDatum,
  type Datum,
  isMaterial,
  type Model,
  type Samples,
  type Zone,
} from "../problem/model.ts";
import { topmostAt } from "../problem/regions.ts";
import type { Layout } from "./layout.ts";
import { interfaceRows, type PointRows, rowsAt, wallRows } from "./places.ts";
import { type Fields, type Networks, RowMaker, residualsOf } from "./rows.ts";

/**
 * A cell's side over the local length. It is below that of training, whose truncation would else go
 * unseen. The rounding is larger, but the grid averages it away.
 */
const CELL = 1.2e-4;

/**
 * The model that u − `fields` obeys: the same operator, linearized, with what the networks leave over
 * in each equation as its data. The grid's facets only approximate a surface, so residuals there are
 * taken at their feet on the true one.
 */
export function residualModel(
  layout: Layout,
  networks: Networks,
  fields: Fields,
  isCoarse = false,
): Model {
  const { parts } = layout;
  const maker = new RowMaker(layout, (length) => CELL * length, fields);
  const zero = constantDatum("", 0);

  const lackOf = (groups: readonly PointRows[], { points }: Samples): Float64Array => {
    const lack = new Float64Array(points.length / 3);
    for (const rows of groups) {
      const residuals = residualsOf(rows, networks);
      for (let row = 0; row < residuals.length; row++)
        lack[rows.owners[row]] = -residuals[row] / rows.weights[row];
    }
    return lack;
  };
  /** The stated datum's bounds still tell the grid where it is narrow. */
  const instead = ({ key, bounds }: Datum, rows: (at: Samples) => PointRows[]): Datum => ({
    key,
    bounds,
    values: (at) => lackOf(rows(at), at),
  });
  const withU = (at: Samples, part = at.material ?? 0): Samples => ({
    ...at,
    u: fields[part]?.values(at.points),
  });
  /** `base`, plus a multiple of a term's slope by u. */
  const tangent = (base: Datum, sign: number, term?: Datum, part?: number): Datum => {
    const slopesAt = term?.slopes;
    if (!slopesAt) return base;
    const values = (at: Samples): Float64Array => {
      const slopes = slopesAt(withU(at, part));
      return base.values(at).map((value, i) => value + sign * slopes[i]);
    };
    return { key: base.key, values };
  };

  const bulkRows = (part: number, points: Float64Array): PointRows[] => {
    if (!isCoarse) return rowsAt(maker, part, points);
    // Cells that pass over detail reach past the part, to where its network has poles.
    const owners = [...indicesWith(topmostAt(parts, points), part)];
    return rowsAt(maker, part, pick(points, owners)).map((rows) => ({ ...rows, owners }));
  };
  const zoneFor = ({ condition, mu, k, f, nonlinear }: Zone, part: number): Zone => ({
    condition,
    mu: mu.slopes ? { key: mu.key, values: (at) => mu.values(withU(at, part)) } : mu,
    k: tangent(k, 1, nonlinear, part),
    f: instead(f, ({ points }) => bulkRows(part, points)),
  });
  const conditionFor = (stated: Condition, rows: (at: Samples) => PointRows[]): Condition => {
    if (stated.kind === "value") return { kind: "value", value: instead(stated.value, rows) };
    const { flux = zero, transfer = zero } = stated.kind === "flux" ? stated : {};
    const tangential = tangent(transfer, -1, flux);
    return { kind: "flux", flux: instead(flux, rows), transfer: tangential, ambient: zero };
  };
  const contactFor = (contact: Contact): Contact => {
    const [first, second] = contact.between;
    const known = new WeakMap<Samples, PointRows[]>();
    const rows = (at: Samples, which: number): PointRows[] => {
      const both =
        known.get(at) ?? interfaceRows(maker, at.points, (a, b) => a === first && b === second);
      known.set(at, both);
      return both.slice(which, which + 1);
    };
    return {
      ...contact,
      value: instead(contact.value, (at) => rows(at, 0)),
      flux: instead(contact.flux, (at) => rows(at, 1)),
    };
  };

  return {
    ...parts,
    sources: [],
    regions: parts.regions.map((region, part) => {
      if (isMaterial(region)) return { ...region, zones: [zoneFor(region.zones[0], part)] };
      const rows = ({ points, material }: Samples): PointRows[] =>
        interfaceRows(maker, points, (a, b) => a === material && b === part);
      return { ...region, surface: conditionFor(region.surface, rows) };
    }),
    contacts: parts.contacts.map(contactFor),
    walls: parts.walls.map(
      (stated, wall) =>
        stated && conditionFor(stated, ({ points }) => wallRows(maker, wall, points)),
    ),
  };
}
