import { dot } from "@jumpcut/autodiff/internal";
import { field } from "@jumpcut/geometry";
import { expect, it } from "vitest";
import { latticePoints } from "../../problem/lattice.ts";
import { prepare } from "../../problem/prepare.ts";
import { bySide } from "../../problem/sides.ts";
import { NormSum } from "../../solution/norms.ts";
import { star } from "../../testing/paper-problems.ts";
import { exactResiduals } from "../../testing/residuals.ts";
import { latticeRows } from "../rows/assemble.ts";

import { residualPreconditioner } from "./preconditioner.ts";

const { equation } = prepare({ ...star, inside: { mu: 1000 }, outside: {} });
const lattice = { box: equation.box, shape: [30, 23, 26] } as const;
const { apply, transpose } = residualPreconditioner(equation, lattice);

it("has an exact transpose", () => {
  const [a, b] = [1, 2].map((seed) =>
    new Float64Array(30 * 23 * 26).map((_, i) => Math.sin(seed * i * i)),
  );
  expect(dot(apply(a), b) / dot(a, transpose(b))).toBeCloseTo(1, 10);
});

it("turns residuals into about the error that left them", () => {
  const error = field("0.3 + cos(2 * x) * sin(y + z)");
  const residuals = exactResiduals(
    latticeRows(equation, lattice),
    bySide(() => error),
  );
  const truth = error.values(latticePoints(lattice));
  expect(new NormSum().add(apply(residuals), truth).norms().relativeL2).toBeLessThan(0.3);
});
