import type { Lattice } from "@jumpcut/nbm/internal";
import type { Fields } from "../fields.ts";
import { csvTriple } from "../output.ts";
import { type Format, nodeChunks } from "./nodes.ts";

function* chunks({ levelSet, solution, error }: Fields, lattice: Lattice): Generator<string> {
  yield "x,y,z,phi,u,ux,uy,uz,error\n";
  for (const points of nodeChunks(lattice, "x")) {
    const phi = levelSet.values(points);
    const u = solution.values(points);
    const gradients = solution.gradients(points);
    const errors = error.values(points, u);
    let text = "";
    for (let i = 0; i < u.length; i++) {
      text += `${csvTriple(points, i)},${phi[i]},${u[i]},${csvTriple(gradients, i)},${errors[i]}\n`;
    }
    yield text;
  }
}

/** A row for each node, at full precision. */
export const csv: Format = { chunks, bytesPerNode: 175 };
