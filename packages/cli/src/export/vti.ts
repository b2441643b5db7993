import { endianness } from "node:os";
import { type Lattice, nodeCount, type Sample, type View } from "@jumpcut/nbm/internal";
import { type Format, phiAt, regionNumbers, samplesOf, stepsOf } from "./nodes.ts";

interface PointArray {
  name: string;
  components: number;
  type: keyof typeof BYTES;
  of(sample: Sample): Float64Array | Int32Array;
}

const BYTES = { Float64: 8, Int32: 4 };

function pointArrays(view: View): PointArray[] {
  const type = "Float64";
  return [
    { name: "phi", components: 1, type, of: ({ points }) => phiAt(view, points) },
    { name: "u", components: 1, type, of: (sample) => sample.values() },
    { name: "grad_u", components: 3, type, of: (sample) => sample.gradients() },
    { name: "error", components: 1, type, of: (sample) => sample.errors() },
    { name: "region", components: 1, type: "Int32", of: (sample) => regionNumbers(view, sample) },
  ];
}

const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

function* chunks(view: View, lattice: Lattice): Generator<string | Uint8Array> {
  const arrays = pointArrays(view);
  const samples = samplesOf(view, lattice, "x");
  const sizeOf = ({ type, components }: PointArray): number =>
    BYTES[type] * components * nodeCount(lattice);
  const extent = lattice.shape.map((count) => `0 ${count - 1}`).join(" ");
  const order = endianness() === "LE" ? "LittleEndian" : "BigEndian";
  yield `<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="${order}" header_type="UInt64">
  <ImageData WholeExtent="${extent}" Origin="${lattice.box.min.join(" ")}" Spacing="${stepsOf(lattice).join(" ")}">
    <Piece Extent="${extent}">
      <PointData Scalars="u" Vectors="grad_u">\n`;
  // Each array is appended raw, after eight bytes that hold its size.
  let offset = 0;
  for (const array of arrays) {
    yield `        <DataArray type="${array.type}" Name="${array.name}" NumberOfComponents="${array.components}" format="appended" offset="${offset}"/>\n`;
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
export const vti: Format = { chunks, bytesPerNode: 52 };
