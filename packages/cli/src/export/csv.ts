import type { Lattice, View } from "@jumpcut/nbm/internal";
import { csvVector } from "../output.ts";
import { type Format, phiAt, regionNumbers, samplesOf } from "./nodes.ts";

function* chunks(view: View, lattice: Lattice): Generator<string> {
  const { dimension, regions } = view;
  const axes = [..."xyz"].slice(0, dimension);
  yield `${axes},phi,u,${axes.map((axis) => `u${axis}`)},error,region\n`;
  const blank = ",".repeat(dimension + 1);
  for (const sample of samplesOf(view, lattice, "x")) {
    const [phi, numbers] = [phiAt(view, sample.points), regionNumbers(view, sample)];
    const [u, gradients, errors] = [sample.values(), sample.gradients(), sample.errors()];
    let text = "";
    for (let i = 0; i < u.length; i++) {
      const fields = regions[sample.regions[i]].material
        ? `${u[i]},${csvVector(gradients, i, dimension)},${errors[i]}`
        : blank;
      text += `${csvVector(sample.points, i, dimension)},${phi[i]},${fields},${numbers[i]}\n`;
    }
    yield text;
  }
}

/** A row for each node, at full precision. In a void the solution's cells are empty. */
export const csv: Format = { chunks, bytesPerNode: 175 };
