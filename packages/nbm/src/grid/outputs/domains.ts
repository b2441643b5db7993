import type { Reduction } from "../../problem/model.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { boundaryOf, numbersOf } from "./flows.ts";

/** Whether an output ranges over an element, or if it names a boundary, over a facet. */
export function domainOf(
  mesh: Mesh,
  output: Pick<Reduction, "in" | "on">,
): (member: number) => boolean {
  const { media } = mesh.geometry;
  const counts = (element: number): boolean =>
    output.in === undefined || media[mesh.media[element]].region === output.in;
  if (!output.on) return (element) => counts(element) && !media[mesh.media[element]].isOutside;
  const numbers = numbersOf(output.on);
  return (facet) => counts(mesh.facets.inner[facet]) && numbers.includes(boundaryOf(mesh, facet));
}
