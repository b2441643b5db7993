import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { inScratchFolders, jumpcut, succeed } from "./testing/command.ts";

inScratchFolders();

function readColumns(file: string): Record<string, number[]> {
  const [header, ...lines] = readFileSync(file, "utf8").trimEnd().split("\n");
  const rows = lines.map((line) => line.split(",").map(Number));
  return Object.fromEntries(
    header.split(",").map((name, at) => [name, rows.map((row) => row[at])]),
  );
}

const rootMeanSquare = (values: number[]): number =>
  Math.hypot(...values) / Math.sqrt(values.length);

test("a grid run exports its own nodes, with the values of eval and the true error", async () => {
  await succeed("solve sphere --method grid --resolution 12 --out run");
  const printed = JSON.parse(await succeed("export run --to u.csv --json"));
  expect(printed).toEqual({
    file: "u.csv",
    shape: [12, 12, 12],
    errorKind: "true",
    regions: ["outside", "inside"],
  });
  await succeed("eval run --points u.csv --gradient --out again.csv");
  const exported = readColumns("u.csv");
  expect(exported).toMatchObject(readColumns("again.csv"));
  const { x, y, z, phi, u, error } = exported;
  const exact = phi.map((level, i) =>
    level < 0 ? Math.exp(z[i]) : Math.cos(x[i]) * Math.sin(y[i]),
  );
  expect(rootMeanSquare(error.map((value, i) => value - (u[i] - exact[i])))).toBeLessThan(1e-14);
});

test("without an exact solution, the estimate has the true error's size and sign", async () => {
  const problem = {
    domain: { min: [0, 0, 0], max: [1, 1, 1] },
    outside: { f: "3 * pi^2 * sin(pi * x) * sin(pi * y) * sin(pi * z)" },
  };
  writeFileSync("bump.json", JSON.stringify(problem));
  await succeed("solve bump.json --method grid --bias slow --resolution 21 --out run");
  const printed = JSON.parse(await succeed("export run --to u.csv --resolution 11 --json"));
  expect(printed.errorKind).toBe("estimated");
  const { x, y, z, u, error } = readColumns("u.csv");
  const sine = (t: number): number => Math.sin(Math.PI * t);
  const truth = u.map((value, i) => value - sine(x[i]) * sine(y[i]) * sine(z[i]));
  const miss = rootMeanSquare(error.map((value, i) => value - truth[i]));
  expect(miss).toBeLessThan(0.1 * rootMeanSquare(truth));
});

test.each([
  ["export nowhere --to u.vti", "is not a run folder"],
  ["export nowhere --to u.vti --resolution 5000", "from 3 to 1025"],
  ["export nowhere", "--to"],
])("%s exits 2 and writes nothing", async (line, cause) => {
  const { code, stderr } = await jumpcut(line);
  expect([code, readdirSync(".")]).toEqual([2, []]);
  expect(stderr).toContain(cause);
});
