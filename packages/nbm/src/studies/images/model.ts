import { byAxis } from "@jumpcut/geometry/internal";
import { type Condition, constantDatum, type Datum, type Model } from "../../problem/model.ts";
import type { Voxels } from "./voxels.ts";

/** The problem of one axis. It has one material, so that u is continuous from label to label. */
export function modelOf({ shape, spacing, phases, mu, isPeriodic }: Voxels, axis: number): Model {
  const dimension = shape[2] > 1 ? 3 : 2;
  const max = byAxis((own) => (own < dimension ? shape[own] * spacing[own] : 0));
  const values: Datum["values"] = ({ points }) => {
    const found = new Float64Array(points.length / 3);
    for (let i = 0; i < found.length; i++) {
      let at = 0;
      for (let own = 2; own >= 0; own--)
        at = at * shape[own] + Math.floor(points[3 * i + own] / spacing[own]);
      found[i] = mu[phases[at]];
    }
    return found;
  };
  const zero = constantDatum("image", 0);
  const walls = Array.from({ length: 2 * dimension }, (_, wall): Condition => {
    const rise = wall >> 1 === axis ? max[axis] : 0;
    if (isPeriodic) return { kind: "periodic", offset: rise };
    return rise > 0
      ? { kind: "value", value: constantDatum("image", (wall & 1) * rise) }
      : { kind: "insulated" };
  });
  const named = { key: "image", body: true };
  return {
    ...{ box: { min: [0, 0, 0], max }, dimension, axisymmetric: false, walls },
    regions: [
      { ...named, name: "", surface: { kind: "insulated" } },
      {
        ...named,
        name: "image",
        zones: [{ condition: true, mu: { key: "image", values }, k: zero, f: zero }],
      },
    ],
    ...{ contacts: [], sources: [], outputs: [] },
  };
}
