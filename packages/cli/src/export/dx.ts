import { type Lattice, nodeCount, type View } from "@jumpcut/nbm/internal";
import { type Format, samplesOf, stepsOf } from "./nodes.ts";

/** PyMOL reads only 20 characters of a number, so each has few enough digits, and an exponent as in C. */
function printed(value: number, digits = 6): string {
  return value.toExponential(digits).replace(/(?<=e.)\d$/, "0$&");
}

/** Molecular viewers read the layout that APBS writes: z fastest, and three values to a line. */
function* chunks(view: View, lattice: Lattice): Generator<string> {
  const counts = lattice.shape.join(" ");
  const [dx, dy, dz] = stepsOf(lattice).map((step) => printed(step, 12));
  const voids = view.regions.some(({ material }) => !material) ? "; 0 in voids" : "";
  yield `# The solution u, written by jumpcut${voids}
object 1 class gridpositions counts ${counts}
origin ${lattice.box.min.map((x) => printed(x, 12)).join(" ")}
delta ${dx} 0 0
delta 0 ${dy} 0
delta 0 0 ${dz}
object 2 class gridconnections counts ${counts}
object 3 class array type double rank 0 items ${nodeCount(lattice)} data follows`;
  let written = 0;
  for (const sample of samplesOf(view, lattice, "z")) {
    let text = "";
    for (const [node, value] of sample.values().entries()) {
      const { material } = view.regions[sample.regions[node]];
      text += `${written++ % 3 ? " " : "\n"}${printed(material ? value : 0)}`;
    }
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

/** OpenDX, which holds u alone, and has no mark for a missing value. */
export const dx: Format = { chunks, bytesPerNode: 14 };
