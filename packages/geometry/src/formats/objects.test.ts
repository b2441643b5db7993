import { strFromU8, strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { facetedOf } from "../bodies/faceted.ts";
import { boundingBox } from "../box.ts";
import { InputError } from "../input/error.ts";
import { coneVolumes, type Mesh } from "../meshes/mesh.ts";
import { loadShape } from "../shapes/shape.ts";
import { savedForms, textStl } from "../testing/files.ts";
import { cuboid, rowsOf, soup } from "../testing/meshes.ts";
import { parseMesh } from "./mesh-formats.ts";

const [UNIT, BRICK] = [cuboid([0, 0, 0], [1, 1, 1]), cuboid([3, 0, 0], [4, 2, 3])];
const volumeOf = (mesh: Mesh): number => coneVolumes(mesh).reduce((a, b) => a + b);
const lines = (start: string, rows: number[][], end = ""): string =>
  rows.map((row) => `${start}${row.join(" ")}${end}\n`).join("");

describe("OFF", () => {
  const body = `${lines("", rowsOf(BRICK.vertices), " 1 0 0 # red")}\n${lines("3 ", rowsOf(BRICK.triangles), " 7")}`;
  const counts = `${BRICK.vertices.length / 3} 12 0\n`;

  test.each(["OFF\n", "# a brick\nCOFF ", "OFF", ""])("is read after the keyword %j", (keyword) => {
    for (const bytes of savedForms(keyword + counts + body))
      expect(soup(parseMesh(bytes, "a.off"))).toEqual(soup(BRICK));
  });

  test.each([
    [`OFF\n${counts}${body.slice(0, -30)}`, /truncated/],
    [`OFF\n${counts}${body}3 0 1 2`, /more than its header/],
    ["OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3", /cannot be 3: there are 3, from 0/],
    ["OFF BINARY\n", /count of vertices/],
  ])("bad file %# is refused", (text, cause) => {
    expect(() => parseMesh(strToU8(text), "a.off")).toThrow(cause);
  });
});

describe("3MF", () => {
  const object = (attributes: string, { vertices, triangles }: Mesh): string =>
    `<object ${attributes}><mesh><vertices>${rowsOf(vertices)
      .map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`)
      .join("")}</vertices><triangles>${rowsOf(triangles)
      .map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`)
      .join("")}</triangles></mesh></object>`;
  const model = (unit: string, resources: string, build = ""): Uint8Array =>
    strToU8(
      `<model unit="${unit}"><resources>${resources}</resources><build>${build}</build></model>`,
    );
  const archive = (root: Uint8Array): Uint8Array =>
    zipSync({
      "_rels/.rels": strToU8(
        '<Relationships><Relationship Target="/3D/Main.model"/></Relationships>',
      ),
      "3D/main.model": root,
      "3D/Objects/pin.model": model("centimeter", object('id="1" name="pin"', UNIT)),
    });
  const assembly = archive(
    model(
      "centimeter",
      `${object('id="1" name="nut &amp; bolt"', BRICK)}${object('id="2" type="support"', BRICK)}
      <object id="3"><components>
        <component objectid="1" p:path="/3D/Objects/pin.model" transform="-1 0 0 0 2 0 0 0 1 0 0 5"/>
      </components></object>`,
      '<item objectid="1"/><item objectid="2"/><item objectid="3" transform="0 1 0 -1 0 0 0 0 1 7 0 0"/>',
    ),
  );

  test("is in millimetres, with each object in its place and facing outwards", () => {
    expect(volumeOf(parseMesh(assembly, "a.3mf"))).toBeCloseTo(8000, 8);
    expect(volumeOf(parseMesh(assembly, "a.3mf", "nut & bolt"))).toBeCloseTo(6000, 8);
    for (const name of ["pin", "3"]) {
      const { min, max } = boundingBox(parseMesh(assembly, "a.3mf", name).vertices);
      expect([...min, ...max].map((x) => x + 0)).toEqual([50, -10, 50, 70, 0, 60]);
    }
  });

  const item = '<item objectid="1"/>';
  const brick = strFromU8(model("inch", object('id="1"', BRICK), item));
  test.each([
    brick,
    brick.replace("unit=", "Units="),
    brick.replace('"inch"', '" Inch"'),
    brick.replace("<resources>", '<x:model/><x:item objectid="7"/><resources>'),
    brick.replace(/<(\/?)/g, "<$1m:"),
  ])("model %# is converted from inches, with a warning", (xml) => {
    const mesh = parseMesh(archive(strToU8(xml)), "a.3mf");
    expect(volumeOf(mesh)).toBeCloseTo(6 * 25.4 ** 3, 6);
    for (const { warnings } of [facetedOf(mesh), loadShape({ mesh, resolution: 16 })])
      expect(warnings.join()).toMatch(/unit, inch, to millimetres/);
  });

  test("is refused if cut short anywhere", () => {
    for (let length = 0; length < assembly.length; length += 7)
      expect(() => parseMesh(assembly.subarray(0, length), "a.3mf")).toThrow(InputError);
  });

  const holding = (id: number, inner: number): string =>
    `<object id="${id}"><components>${`<component objectid="${inner}"/>`.repeat(9)}</components></object>`;
  test.each([
    [model("furlong", ""), /unit "furlong"/],
    [model("meter", "", '<item objectid="4"/>'), /no object with the id "4"/],
    [model("meter", holding(1, 1), '<item objectid="1"/>'), /in a circle/],
    [model("meter", object('id="1"', UNIT)), /no faces/],
    [model("meter", object('id="1"', UNIT).repeat(2)), /two objects have the id/],
    [
      strToU8('<model><build><item objectid="1" p:path="/3D/Objects/pin.model"/></build></model>'),
      /states no unit/,
    ],
    [model("meter", "<object>"), /line 1 of .*Main.model/],
  ])("bad model %# is refused", (root, cause) => {
    expect(() => parseMesh(archive(root), "a.3mf")).toThrow(cause);
  });
});

test("one object is taken from an OBJ or a text STL file by its name", () => {
  const faces = ({ vertices, triangles }: Mesh): string =>
    lines("v ", rowsOf(vertices)) +
    lines(
      "f ",
      rowsOf(triangles).map((row) => row.map((own) => own - vertices.length / 3)),
    );
  const named = (name: string, mesh: Mesh): string =>
    textStl(mesh).replace(/^solid.*/, `solid ${name}`);
  const files = {
    "a.obj": `o small one\n${faces(UNIT)}o large\ng metal outer\n${faces(BRICK)}`,
    "a.stl": named("small one", UNIT) + named("large", BRICK),
  };
  for (const [file, text] of Object.entries(files)) {
    const volumes = [undefined, "small one", "large"].map((name) =>
      volumeOf(parseMesh(strToU8(text), file, name)),
    );
    expect(volumes).toEqual([7, 1, 6].map((volume) => expect.closeTo(volume, 10)));
    expect(() => parseMesh(strToU8(text), file, "lrage")).toThrow(
      /has "small one", "large".*mean "large"/,
    );
  }
  expect(volumeOf(parseMesh(strToU8(files["a.obj"]), "a.obj", "metal"))).toBeCloseTo(6, 10);
});
