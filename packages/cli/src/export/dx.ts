import { type Lattice, nodeCount, spacingOf } from "@jumpcut/nbm/internal";
import type { Fields } from "../fields.ts";
import { type Format, nodeChunks } from "./nodes.ts";

/** Molecular viewers read the layout that APBS writes: z fastest, and three values to a line. */
function* chunks({ solution }: Fields, lattice: Lattice): Generator<string> {
  const counts = lattice.shape.join(" ");
  const [dx, dy, dz] = spacingOf(lattice);
  yield `# The solution u, written by jumpcut
object 1 class gridpositions counts ${counts}
origin ${lattice.box.min.join(" ")}
delta ${dx} 0 0
delta 0 ${dy} 0
delta 0 0 ${dz}
object 2 class gridconnections counts ${counts}
object 3 class array type double rank 0 items ${nodeCount(lattice)} data follows`;
  let written = 0;
  for (const points of nodeChunks(lattice, "z")) {
    let text = "";
    for (const value of solution.values(points)) text += `${written++ % 3 ? " " : "\n"}${value}`;
    yield text;
  }
  yield `
attribute "dep" string "positions"
object "regular positions regular connections" class field
component "positions" value 1
component "connections" value 2
component "data" value 3
`;
}

/** OpenDX, which holds u alone. */
export const dx: Format = { chunks, bytesPerNode: 20 };
