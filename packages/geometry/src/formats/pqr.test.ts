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

/** Records in the fixed columns of a PDB file, from x and the last two numbers. */
const columns = (rows: number[][]): string =>
  rows
    .map(([x, ...rest]) => {
      const numbers = [x, 0, 0].map((own) => own.toFixed(3).padStart(8));
      numbers.push(...rest.map((own) => own.toFixed(2).padStart(6)));
      return `ATOM      1  N   GLY A   1    ${numbers.join("")}           N`;
    })
    .join("\n");

test.each([
  ["ions", [0, 4, 8].map((x) => [x, 1, 2])],
  [
    "a molecule",
    [
      [0, -0.8, 1.6],
      [1, 0.4, 0],
      [2, 0.4, 0],
    ],
  ],
  [
    "a cation",
    [
      [0, 0.3, 1.6],
      [1, 0.35, 1],
      [2, 0.35, 1],
    ],
  ],
])("a PQR file of %s is read in a PDB file's columns", (_, rows) => {
  const text = `CRYST1 10.0 10.0 10.0 90 90 90\n${columns(rows)}\nCONECT 1 2 3 4 5`;
  expect(parsePqr(text).map(({ centre, charge, radius }) => [centre[0], charge, radius])).toEqual(
    rows,
  );
});

/** Bonded atoms in a line, each with a 1 and then a number of its own. */
const chain = (decimals: number, last: number[]): string =>
  last
    .map((own, i) => `ATOM 1 C GLY 1 ${1.5 * i} 0 0 ${(1).toFixed(decimals)} ${own.toFixed(1)}`)
    .join("\n");

test.each([0, 1, 2, 3])("occupancies of %i decimals are not taken for charges", (decimals) => {
  const temperatures = [12.5, 14.1, 9.8, 22.3, 17.6, 30.2];
  expect(() => parsePqr(chain(decimals, temperatures))).toThrow(/PDB record/);
  expect(parsePqr(chain(4, temperatures))).toHaveLength(6);
  expect(parsePqr(chain(decimals, Array(6).fill(10)))).toHaveLength(6);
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
  ["ATOM 1 N DA5 1 1.000 2.000 3.000 -0.3", /must end in/, 1],
  ["ATOM 1 N GLY 1 0 0 0 1 2\nATOM 2 N GLY 1 4 0 0 2", /must end in/, 2],
  ["ATOM 1 N GLY 1 0 0 0 1 2\nTOM 2 N GLY 1 4 0 0 1 2", /starts with "TOM"/, 2],
  ["ATOM 1 N GLY 1 0 0 0 1 2\n 2 N GLY 1 4 0 0 1 2 N", /starts with "2"/, 2],
  ["ATOM 1 N GLY 1 0 0 0 1 2ATOM 2 N GLY 1 4 0 0 1 2", /two atoms/, 1],
  [columns([[0, 1, 0]]), /PDB record/, 1],
  [columns([[0, 0.5, 112.5]]), /PDB record/, 1],
  [columns([0, 1.5, 3].map((x) => [x, 1, 1])), /PDB record/, 1],
  [columns([0, 4, 8, 12, 16].map((x) => [x, 1, 20])).replace(/ +/g, "\t"), /PDB record/, 1],
  ["ATOM 1 N GLY 1 1.000 2.000 3.000 0.3 1.5 0.17", /ends in six/, 1],
  ["MODEL 1\nATOM 1 I ION 1 0 0 0 1 3\nENDMDL\nMODEL 2", /several models/, 4],
])("bad file %# is refused with its line", (text, cause, line) => {
  const message = expect.stringMatching(cause);
  expect(() => parsePqr(text)).toThrow(expect.objectContaining({ message, line }));
});
