import { expect, test } from "vitest";
import { savedForms } from "../testing/files.ts";
import { parsePqr } from "./pqr.ts";

test.each([
  ["ATOM      1  N   GLY     1     -12.345 101.250   3.000 -0.3000 1.8500", 101.25],
  ["ATOM      1  N   GLY A   1     -12.345 101.250   3.000 -0.3000 1.8500  N", 101.25],
  ["HETATM12345 HD21AASN B1001A    -12.345-101.250   3.000 -0.3000 1.8500", -101.25],
  ["ATOM      1  N   GLY     1     -12.3451001.250   3.000-0.3000 1.8500", 1001.25],
  ["ATOM\t1\tN\tGLY\t1\t-12.34500\t1.0125e+2\t3\t-.3\t1.85", 101.25],
  ["ATOM 1 N GLY 1-12.345-101.250 3.000 -0.30 1.85", -101.25],
])("%s", (line, y) => {
  expect(parsePqr(line)).toEqual([{ centre: [-12.345, y, 3], charge: -0.3, radius: 1.85 }]);
});

test("a file reads the same however it was saved", () => {
  const text = "REMARK 1 ATOM 1 2 3 4 5\nREMARK atom types\nATOM 1 H ION 1 0 0 1 0.4 0\nTER\nEND\n";
  for (const bytes of savedForms(text)) {
    expect(parsePqr(bytes)).toEqual([{ centre: [0, 0, 1], charge: 0.4, radius: 0 }]);
  }
});

test.each([
  ["REMARK nothing", /no ATOM/, undefined],
  ["\nATOM 1 N GLY 1 1.000 2.000 3.000 -0.3", /must end in x, y, z, charge and radius/, 2],
  ["ATOM 1 N GLY A 1 1.000 2.000 3.000 -0.3", /must end in/, 1],
  ["ATOM 1 N GLY 1 1.000 2.000 NaN -0.3 1.5", /must end in/, 1],
  ["ATOM 1 N GLY 1 1,5 2,5 3,5 -0,3 1,5", /must end in/, 1],
  ["ATOM", /must end in/, 1],
  ["ATOM 1 N GLY 1 1.000 2.000 3.000 -0.3 -1.5", /cannot be negative/, 1],
  [
    "ATOM      1  N   GLY A   1      21.421   3.562  16.781  1.00 12.50           N",
    /PDB record/,
    1,
  ],
  ["MODEL 1\nATOM 1 I ION 1 0 0 0 1 3\nENDMDL\nMODEL 2", /several models/, 4],
])("bad file %# is refused with its line", (text, cause, line) => {
  const message = expect.stringMatching(cause);
  expect(() => parsePqr(text)).toThrow(expect.objectContaining({ message, line }));
});
