import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { attachFiles, detachFiles } from "./files.ts";
import { pose } from "./pose.ts";
import { regionsAt } from "./regions.ts";

const wedge = (size: number): string =>
  `v 0 0 0\nv ${size} 0 0\nv 0 ${size} 0\nv 0 0 ${size}\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n`;

it("a detached problem needs none of its files", () => {
  const folder = mkdtempSync(join(tmpdir(), "jumpcut-"));
  const [small, large, sdf] = ["part.obj", "large/part.obj", "half.sdf"].map((name) =>
    join(folder, name),
  );
  mkdirSync(join(folder, "large"));
  writeFileSync(small, wedge(1));
  writeFileSync(large, wedge(3));
  writeFileSync(sdf, "2 2 2\n0 0 0\n1\n-0.5 0.5 -0.5 0.5 -0.5 0.5 -0.5 0.5\n");
  const detached = detachFiles({
    regions: [
      { name: "shell", shape: { difference: [{ mesh: large }, { mesh: small }] } },
      { name: "core", shape: { intersection: [{ mesh: small }, { sdf }] } },
    ],
  });
  rmSync(folder, { recursive: true });

  expect(Object.keys(detached.files)).toEqual(["part.obj", "2-part.obj", "half.sdf"]);
  const problem = JSON.parse(JSON.stringify(detached.problem));
  const { model } = pose(attachFiles({ problem, files: detached.files }));
  const points = Float64Array.of(1, 1, 0.5, 0.1, 0.1, 0.1, 0.7, 0.1, 0.1);
  expect([...regionsAt(model, points)]).toEqual([1, 2, 0]);
  expect(() => attachFiles({ problem, files: {} })).toThrow(/"part.obj", which is not among/);
});
