import { describe, expect, test } from "vitest";
import { InputError } from "../input/error.ts";
import { coneVolumes, triangleAreas } from "../meshes/mesh.ts";
import { binaryPly, binaryStl, obj, savedForms, textPly, textStl } from "../testing/files.ts";
import { cuboid, soup } from "../testing/meshes.ts";
import { parseMesh } from "./mesh-formats.ts";
import { parseSdf } from "./sdf.ts";

const BRICK = cuboid([-1, 0, 0.5], [1, 3, 4.5]);
const sum = (values: Float64Array): number => values.reduce((a, b) => a + b);

const FILES: [string, Buffer[]][] = [
  ["text.stl", savedForms(textStl(BRICK))],
  ["text.OBJ", savedForms(obj(BRICK))],
  ["text.Ply", savedForms(textPly(BRICK))],
  ["binary.STL", [binaryStl(BRICK), binaryStl(BRICK, "solid part\n")]],
  ["binary.ply", [binaryPly(BRICK, "little"), binaryPly(BRICK, "big")]],
];

test.each(FILES)("%s reads the same however it was saved", (name, forms) => {
  for (const bytes of forms) expect(soup(parseMesh(bytes, name))).toEqual(soup(BRICK));
});

test.each(FILES.filter(([name]) => name !== "text.OBJ"))(
  "%s is refused if cut short anywhere",
  (name, forms) => {
    const whole = name.startsWith("binary") ? forms[1] : forms[0];
    const spare = { "text.stl": " a vertex\n".length, "text.Ply": 1 }[name] ?? 0;
    for (let length = 0; length < whole.length - spare; length++) {
      expect(() => parseMesh(whole.subarray(0, length), name)).toThrow(InputError);
    }
  },
);

test("OBJ faces may be polygons, count backwards, carry textures and span lines", () => {
  const text = `# a pyramid
    v 0 0 0 1 0 0
    v 2 0 0
    v 2 2 0
    v 0 2 0
    vt 0 0
    f -1/1 -2/1 -3/1 -4/1 # the base
    v 1 1 3
    f 1//1 2//1 5//1
    f 2/1/1 3/1/1 \\
      5/1/1
    f 3 4 5
    l 1 2
    f 4 1 -1`;
  expect(sum(coneVolumes(parseMesh(Buffer.from(text), "a.obj")))).toBeCloseTo(4, 13);
});

test("a concave face is covered once, and keeps its direction", () => {
  const points = "v 2 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 0 0 6\n";
  for (const [face, sign] of [
    ["1 2 3 4 5 6", -1],
    ["4 3 2 1 6 5", 1],
  ] as const) {
    const mesh = parseMesh(Buffer.from(`${points}f ${face}\n`), "l.obj");
    expect([sum(triangleAreas(mesh)), sum(coneVolumes(mesh))]).toEqual([3, 3 * sign]);
  }
});

function promising(count: number): Buffer {
  const bytes = binaryStl(BRICK, "solid");
  bytes.writeUInt32LE(count, 80);
  return bytes;
}

test.each<[string, string | Buffer, RegExp, number?]>([
  ["a.stl", "solid a\nendsolid a\n", /no faces/],
  ["a.stl", promising(4e9), /promises 4000000000 faces, but it holds 12/],
  ["a.stl", promising(5), /counts 5 faces, but the file holds 12/],
  ["a.stl", binaryStl(cuboid([0, 0, 0], [1, Number.NaN, 1])), /must be finite/],
  ["a.stl", textStl(BRICK).replace("4.5", "nan"), /finite number, but is "nan"/, 5],
  ["a.obj", "v 0 0 0\nv 1 0,5 0\n", /decimals with a point/, 2],
  ["a.obj", "v 0 0\nv 1 0 0\n", /line ends before a coordinate/, 1],
  ["a.obj", "v 0 0 0\n\nf 1 1 2\n", /vertex "2", but 1 come before/, 3],
  ["a.obj", obj(BRICK).slice(0, -3), /truncated/, 20],
  ["a.obj", "v 0 0 0\n", /no faces/],
  ["a.ply", textPly(BRICK).replace("vertex 8", "vertex 2000000000"), /promises 2000000000/],
  ["a.ply", textPly(BRICK).replace("face 12", "face 11"), /more than its header/, 34],
  ["a.ply", textPly(BRICK).replace("face 12", "face 0"), /no faces/],
  ["a.ply", textPly(BRICK).replace("3 0 4 6", "3 0 4 8"), /uses vertex 8/, 23],
  ["a.ply", textPly(BRICK).replace("double z", "double w"), /no property "z"/],
  ["a.step", "ISO-10303-21;", /\.stl, \.obj, \.ply, \.off or \.3mf/],
])("bad mesh %# is refused with its cause and place", (file, contents, cause, line) => {
  const message = expect.stringMatching(cause);
  expect(() => parseMesh(Buffer.from(contents), file)).toThrow(
    expect.objectContaining({ name: "InputError", message, file, line }),
  );
});

describe("SDFGen's format", () => {
  const values = Array.from({ length: 12 }, (_, node) => node - 1.5);
  const text = `3 2 2\n1 2 3\n0.5\n${values.join("\n")}\n`;

  test("gives a grid", () => {
    const box = { min: [1, 2, 3], max: [2, 2.5, 3.5] };
    for (const bytes of savedForms(text)) {
      expect(parseSdf(bytes)).toEqual({ box, shape: [3, 2, 2], values: Float64Array.from(values) });
    }
  });

  test.each([
    [text.slice(0, -5), /truncated/],
    [text.replace("3 2 2", "9000 9000 9000"), /promises 729000000000 values/],
    [`${text}1\n`, /holds more/],
    [text.replace("0.5", "0"), /spacing must be positive/],
    [text.replace("9.5", "inf"), /finite/],
  ])("bad file %# is refused", (bad, cause) => {
    expect(() => parseSdf(Buffer.from(bad))).toThrow(cause);
  });
});

test("an STL file's padding is passed over, but not a second file or a fourth coordinate", () => {
  const cube = cuboid([0, 0, 0], [1, 1, 1]);
  const read = (...parts: (string | Buffer)[]) =>
    parseMesh(Buffer.concat(parts.map((part) => Buffer.from(part))), "a.stl");
  expect(read(textStl(cube), "\0\0\0")).toEqual(soup(cube));
  expect(read(binaryStl(cube, "S\0T\0L\0"), "\n")).toEqual(soup(cube));
  expect(() => read(binaryStl(cube), binaryStl(cube))).toThrow(/another STL file follows/);
  expect(() => read(textStl(cube).replace("vertex 0", "vertex 0 0"))).toThrow(/3 coordinates/);
});
