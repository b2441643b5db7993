import type { Reduction } from "../../problem/model.ts";
import { batchesOf } from "../form/volume.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { boundaryOf, numbersOf } from "./flows.ts";

/** Some of what an output ranges over, all of one medium: elements, or else facets. */
export interface Batch {
  readonly medium: number;
  readonly members: Int32Array;
}

type Range = Pick<Reduction, "in" | "on">;

function counts({ geometry }: Mesh, range: Range, medium: number): boolean {
  return range.in === undefined || geometry.media[medium].region === range.in;
}

export function elementsIn(mesh: Mesh, range: Range): Batch[] {
  return [...batchesOf(mesh)]
    .filter(({ medium }) => counts(mesh, range, medium) && !mesh.geometry.media[medium].isOutside)
    .map(({ medium, elements }) => ({ medium, members: elements }));
}

const BATCH = 1024;

/** The facets on the boundary that an output names. */
export function facetsIn(mesh: Mesh, range: Range): Batch[] {
  const numbers = range.on && numbersOf(range.on);
  const lists = mesh.geometry.media.map((): number[] => []);
  for (let facet = 0; facet < mesh.facets.inner.length; facet++) {
    const medium = mesh.media[mesh.facets.inner[facet]];
    if (counts(mesh, range, medium) && numbers?.includes(boundaryOf(mesh, facet)))
      lists[medium].push(facet);
  }
  return lists.flatMap((list, medium) =>
    Array.from({ length: Math.ceil(list.length / BATCH) }, (_, i) => ({
      medium,
      members: Int32Array.from(list.slice(BATCH * i, BATCH * (i + 1))),
    })),
  );
}
