import { endianness } from "node:os";
import { type Lattice, nodeCount, type View } from "@jumpcut/nbm/internal";
import { type Format, samplesOf, stepsOf } from "./nodes.ts";
import { type Quantity, quantitiesOf } from "./quantities.ts";

const componentsOf = ({ prefix }: Quantity): number => (prefix ? 3 : 1);

const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

function* chunks(view: View, lattice: Lattice): Generator<string | Uint8Array> {
  const arrays = quantitiesOf(view);
  const samples = samplesOf(view, lattice, "x");
  const sizeOf = (array: Quantity): number =>
    (array.isWhole ? 4 : 8) * componentsOf(array) * nodeCount(lattice);
  const extent = lattice.shape.map((count) => `0 ${count - 1}`).join(" ");
  const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  yield `<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="${order}" header_type="UInt64">
  <ImageData WholeExtent="${extent}" Origin="${lattice.box.min.join(" ")}" Spacing="${stepsOf(lattice).join(" ")}">
    <Piece Extent="${extent}">
      <PointData Scalars="u" Vectors="${view.voxels ? "flux" : "grad_u"}">\n`;
  // Each array is appended raw, after eight bytes that hold its size.
  let offset = 0;
  for (const array of arrays) {
    yield `        <DataArray type="${array.isWhole ? "Int32" : "Float64"}" Name="${array.name}" NumberOfComponents="${componentsOf(array)}" format="appended" offset="${offset}"/>\n`;
    offset += 8 + sizeOf(array);
  }
  yield `      </PointData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
_`;
  for (const array of arrays) {
    yield bytesOf(BigUint64Array.of(BigInt(sizeOf(array))));
    for (const sample of samples) yield bytesOf(array.of(sample));
  }
  yield "\n  </AppendedData>\n</VTKFile>\n";
}

/** VTK image data, for ParaView and VisIt. Voids hold NaN, which is how VTK says "no value". */
export const vti: Format = { chunks, bytesPerNode: 60 };
