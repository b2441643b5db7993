import { nodesOf } from "@jumpcut/geometry/internal";
import { expect, test } from "vitest";
import { CUBE, closedFormIn } from "../testing/closed-form.ts";
import { finnedMesh } from "../testing/parts.ts";
import { labelsOn } from "./labels.ts";

test("line by line, two turned meshes and a ball get the regions that they get point by point", () => {
  const mesh = finnedMesh();
  const turned = (degrees: number) => ({
    mesh,
    scale: 0.03,
    rotate: { axis: [1, 2, 3], degrees },
    translate: [-0.3, -0.5, -0.2],
  });
  const regions = [
    { name: "first", shape: turned(20) },
    { name: "ball", shape: "x^2 + y^2 + z^2 - 0.13" },
    { name: "second", shape: turned(70) },
  ];
  const view = closedFormIn({ domain: CUBE, regions }, { first: 0, ball: 0, second: 0 });
  const nodes = Array.from({ length: 23 }, (_, i) => (i - 11) / 11.3);
  const labels = labelsOn(view, [nodes, nodes, nodes]);
  expect(new Set(labels).size).toBe(4);
  expect(labels).toEqual(view.regionsAt(nodesOf([nodes, nodes, nodes])));
});
