import type { Lattice, View } from "@jumpcut/nbm/internal";
import { csvVector } from "../output.ts";
import { type Format, samplesOf } from "./nodes.ts";
import { quantitiesOf } from "./quantities.ts";

function* chunks(view: View, lattice: Lattice): Generator<string> {
  const { dimension } = view;
  const axes = [..."xyz"].slice(0, dimension);
  const quantities = quantitiesOf(view);
  const names = quantities.flatMap(({ name, prefix }) =>
    prefix ? axes.map((axis) => prefix + axis) : name,
  );
  yield `${axes},${names}\n`;
  for (const sample of samplesOf(view, lattice, "x")) {
    const lists = quantities.map((quantity) => quantity.of(sample));
    let text = "";
    for (let node = 0; node < sample.regions.length; node++) {
      text += csvVector(sample.points, node, dimension);
      for (const [i, { prefix }] of quantities.entries()) {
        for (let axis = 0; axis < (prefix ? dimension : 1); axis++) {
          const value = lists[i][prefix ? 3 * node + axis : node];
          text += Number.isNaN(value) ? "," : `,${value}`;
        }
      }
      text += "\n";
    }
    yield text;
  }
}

/** A row for each node, at full precision. In a void the solution's cells are empty. */
export const csv: Format = { chunks, bytesPerNode: 175 };
