import { endianness } from "node:os";
import { type Lattice, nodeCount, spacingOf } from "@jumpcut/nbm/internal";
import type { Fields } from "../fields.ts";
import { type Format, nodeChunks } from "./nodes.ts";

interface PointArray {
  name: string;
  components: number;
  at(points: Float64Array): Float64Array;
}

function pointArrays({ levelSet, solution, error }: Fields): PointArray[] {
  return [
    { name: "phi", components: 1, at: (points) => levelSet.values(points) },
    { name: "u", components: 1, at: (points) => solution.values(points) },
    { name: "grad_u", components: 3, at: (points) => solution.gradients(points) },
    { name: "error", components: 1, at: (points) => error.values(points) },
  ];
}

const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

function* chunks(fields: Fields, lattice: Lattice): Generator<string | Uint8Array> {
  const arrays = pointArrays(fields);
  const sizeOf = ({ components }: PointArray): number => 8 * components * nodeCount(lattice);
  const extent = lattice.shape.map((count) => `0 ${count - 1}`).join(" ");
  const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  yield `<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="${order}" header_type="UInt64">
  <ImageData WholeExtent="${extent}" Origin="${lattice.box.min.join(" ")}" Spacing="${spacingOf(lattice).join(" ")}">
    <Piece Extent="${extent}">
      <PointData Scalars="u" Vectors="grad_u">\n`;
  // Each array is appended raw, after eight bytes that hold its size.
  let offset = 0;
  for (const array of arrays) {
    yield `        <DataArray type="Float64" Name="${array.name}" NumberOfComponents="${array.components}" format="appended" offset="${offset}"/>\n`;
    offset += 8 + sizeOf(array);
  }
  yield `      </PointData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
_`;
  for (const array of arrays) {
    yield bytesOf(BigUint64Array.of(BigInt(sizeOf(array))));
    for (const points of nodeChunks(lattice, "x")) yield bytesOf(array.at(points));
  }
  yield "\n  </AppendedData>\n</VTKFile>\n";
}

/** VTK image data, for ParaView and VisIt. */
export const vti: Format = { chunks, bytesPerNode: 48 };
