import type { Mesh } from "../meshes/mesh.ts";
import { rowsOf, soup } from "./meshes.ts";

export function textStl({ vertices, triangles }: Mesh): string {
  const points = rowsOf(vertices);
  const facets = rowsOf(triangles).map((face) => {
    const corners = face.map((vertex) => `vertex ${points[vertex].join(" ")}\n`).join("");
    return `facet normal 0 0 0\nouter loop\n${corners}endloop\nendfacet\n`;
  });
  return `solid a vertex\n${facets.join("")}endsolid a vertex\n`;
}

export function binaryStl(mesh: Mesh, header = ""): Buffer {
  const count = mesh.triangles.length / 3;
  const bytes = Buffer.alloc(84 + 50 * count);
  bytes.write(header);
  bytes.writeUInt32LE(count, 80);
  soup(mesh).vertices.forEach((value, at) => {
    bytes.writeFloatLE(value, 96 + 50 * Math.floor(at / 9) + 4 * (at % 9));
  });
  return bytes;
}

export function obj({ vertices, triangles }: Mesh): string {
  const lines = [
    ...rowsOf(vertices).map((point) => `v ${point.join(" ")}`),
    ...rowsOf(triangles).map((face) => `f ${face.map((vertex) => vertex + 1).join(" ")}`),
  ];
  return `${lines.join("\n")}\n`;
}

/** With a colour before each vertex, and an element that is neither vertex nor face. */
function plyHeader({ vertices, triangles }: Mesh, format: string): string {
  return [
    `ply\nformat ${format} 1.0\ncomment no end_header here`,
    `element vertex ${vertices.length / 3}\nproperty uchar red`,
    "property double x\nproperty double y\nproperty double z",
    "element material 1\nproperty uchar shine",
    `element face ${triangles.length / 3}\nproperty list uchar int vertex_indices\nend_header\n`,
  ].join("\n");
}

export function textPly(mesh: Mesh): string {
  const lines = [
    ...rowsOf(mesh.vertices).map((point) => `10 ${point.join(" ")}`),
    "7",
    ...rowsOf(mesh.triangles).map((face) => `3 ${face.join(" ")}`),
  ];
  return `${plyHeader(mesh, "ascii")}${lines.join("\n")}\n`;
}

export function binaryPly(mesh: Mesh, order: "little" | "big"): Buffer {
  const points = rowsOf(mesh.vertices).map((point) => Buffer.from(Float64Array.from(point).buffer));
  const faces = rowsOf(mesh.triangles).map((face) => Buffer.from(Int32Array.from(face).buffer));
  return Buffer.concat([
    Buffer.from(plyHeader(mesh, `binary_${order}_endian`)),
    ...points.flatMap((point) => [Buffer.of(10), order === "big" ? point.swap64() : point]),
    Buffer.of(7),
    ...faces.flatMap((face) => [Buffer.of(3), order === "big" ? face.swap32() : face]),
  ]);
}

/** The same text, as different editors save it. */
export function savedForms(text: string): Buffer[] {
  return [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    Buffer.from(text, "utf16le"),
    Buffer.from(text.replaceAll("\n", "\r")),
    Buffer.from(text.replaceAll(" ", "\t").replaceAll("\n", " \r\n\r\n")),
    Buffer.from(text.toUpperCase()),
    Buffer.from(text.trimEnd()),
  ];
}
