import type { InputError } from "@jumpcut/geometry";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parsePointList } from "./point-list.ts";

const XYZ = ["x", "y", "z"];
const read = (text: string): number[] => [...parsePointList(text, XYZ).values];

function refusal(text: string): string {
  try {
    return `read as ${read(text)}`;
  } catch (error) {
    return `${(error as InputError).line}: ${(error as InputError).message}`;
  }
}

describe("a point list", () => {
  it.each([
    ["a header", "x,y,z\n0.5,-1,2\n3,0.25,1e-3"],
    ["no header", "0.5,-1,2\n3,0.25,1E-3\n"],
    ["spaces after commas", "0.5, -1, 2 \n3, 0.25, 1e-3 "],
    ["any order, case and extra columns", 'Z,name,X,Y\n2,a,0.5,-1\n.001,"b, c",3,.25'],
    ["a label that starts like a comment", "id,x,y,z\n#1,0.5,-1,2\n#2,3,0.25,1e-3"],
    ["an unnamed index column", ",x,y,z\n0,0.5,-1,2\n1,3,0.25,1e-3"],
    ["units", "x [m] y [m] z (m)\n0.5 -1 2\n3 0.25 1e-3"],
    ["a row of units", "x,y,z\nmm,[mm],-\n0.5,-1,2\n3,0.25,1e-3"],
    ["a title", 'The 5" part, run 3,,\n\nx,y,z\n0.5,-1,2\n3,0.25,1e-3'],
    ["a title that names the columns", "points as x y z\nz y x\n2 -1 0.5\n1e-3 0.25 3"],
    ["a title and no header", "My probe points\n0.5 -1 2\n3 0.25 1e-3"],
    ["decimal commas", "sep=;\nx;y;z\n0,5;-1;2\n3;0,25;1,0E-03"],
    ["decimal commas and no header", "0,5;-1;2\n3;0,25;0,001"],
    ["decimal commas and tabs", "0,5\t-1\t2\n3\t0,25\t0,001"],
    ["decimal commas and spaces", "0,5 -1,0 2,0\n3 0,25 0,001"],
    ["quoted decimal commas", 'x,y,z\n"0,5",-1,2\n3,"0,25","0,001"'],
    ["aligned columns", "   x     y     z\n  0.5  \t -1   +2\n  3.    0.25  1D-3"],
    ["NumPy's header", "# z y x\n2 -1 0.5\n# 9 9 9\n1e-3 0.25 3"],
    ["ParaView's header", '"u","Points:0","Points:1","Points:2"\n9,0.5,-1,2\n9,3,0.25,1e-3'],
    ["empty rows and cells", "\nx,y,z,\n\n0.5,−1,2,\n,,,\n3,0.25,1e-3,\n\n"],
  ])("reads with %s", (_, text) => {
    expect(read(text)).toEqual([0.5, -1, 2, 3, 0.25, 1e-3]);
  });

  it.each([
    ["", /empty/],
    ["x,y,z\n", /no points/],
    ["hello\nworld", /neither a header/],
    ["x,y\n1,2", /^1: there is no column z/],
    ["lat,lon,depth\n1,2,3", /^1: there is no column x or y or z/],
    ["x,y,z,X\n1,2,3,4", /^1: two columns are called x/],
    ["1,0.5,0.5,0.5", /^1: this row has 4 values and there is no header/],
    ["1,2\n1,2,3", /^1: this row has 2 values/],
    ["x,y,z\n0,5,0,5,0,5", /^2: .* semicolons/],
    ["x,y,z\n1,2,3\n\n1,,3", /^4: y is missing/],
    ["id x y z\n1 2 3", /^2: this row has 3 values/],
    ["1,two,3\n1,2,3", /^1: y must be a finite number/],
    ["nan,nan,3\n1,2,3", /^1: x must be a finite number/],
    ["#DIV/0!,2,3\n1,2,3", /^1: x must be a finite number/],
    ["x,y,z\nNaN,NaN,NaN\n1,2,3", /^2: x must be a finite number/],
    ["id,x,y,z\n#1,1,2,3\n#2,1,?,3", /^3: y must be a finite number/],
    ["name,x,y,z\na,1,2,3\nTotal,1,2,3", /^3: this row is labelled "Total"/],
    ["x,y,z\n1,2,1e999", /^2: z must be a finite number/],
    ["x,y,z\n1,2,0x10", /^2: z must be a finite number/],
    ["x;y;z\n0,5;1;2\n1.000;1;2", /^3: .* mix decimal commas and points/],
    ["x\ty\tz\n1,250\t0\t0", /^2: "1,250" could mean 1.250 or 1250/],
    ['x,y,z\n1,2,3\n"1,2,3\n4,5,6', /^3: a quotation mark/],
  ])("refuses %j", (text, message) => {
    expect(refusal(text)).toMatch(message);
  });

  it("gives back any numbers exactly, in any layout", () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const rows = fc.array(fc.tuple(number, number, number), { minLength: 1 });
    const delimiter = fc.constantFrom(",", ", ", ";", "\t", " ", " | ");
    fc.assert(
      fc.property(rows, delimiter, fc.boolean(), (points, between, headed) => {
        const lines = [...(headed ? [XYZ] : []), ...points].map((row) => row.join(between));
        expect(read(lines.join("\n"))).toEqual(points.flat());
      }),
    );
  });

  it("takes a word such as mean in a later column for data", () => {
    expect(read("x,y,z,kind\n0,0,0,peak\n1,1,1,mean")).toEqual([0, 0, 0, 1, 1, 1]);
  });

  it("knows the line of each row", () => {
    expect(parsePointList("title\n\nx,y,z\n1,2,3\n\n4,5,6", XYZ).lines).toEqual([4, 6]);
  });
});
