import { type Field, field } from "@jumpcut/geometry";
import { describe, expect, it } from "vitest";
import { prepare } from "../../problem/prepare.ts";
import type { Problem } from "../../problem/problem.ts";
import { type BySide, bySide } from "../../problem/sides.ts";
import { measureSides } from "../../testing/measure.ts";
import { CUBE, sphere, star } from "../../testing/paper-problems.ts";
import { errorEstimator } from "./estimate.ts";

/** The exact solution plus `size` times a known error. */
function spoil(
  exact: BySide<Field>,
  errors: BySide<Field>,
  size: number,
  round = (x: number) => x,
): BySide<Field> {
  return bySide((side) => {
    const sum = (part: "values" | "gradients") => (points: Float64Array) => {
      const error = errors[side][part](points);
      return exact[side][part](points.map(round)).map((value, i) => round(value + size * error[i]));
    };
    return { values: sum("values"), gradients: sum("gradients") };
  });
}

const ZERO = bySide(() => field(0));

describe("measureError", () => {
  const { equation } = prepare({ domain: CUBE, interface: "x" });
  const [exact, found] = [bySide(() => field(2)), { inside: field(2), outside: field("2 + x") }];

  it.each([undefined, 100])("gives the norms of a known error, at resolution %s", (resolution) => {
    const { rmse, max, relativeL2, gradient } = measureSides(equation, found, exact, {
      resolution,
    });
    const expected = [Math.sqrt(1 / 6), 1, Math.sqrt(1 / 24), Math.SQRT1_2, 1];
    expect([rmse, max, relativeL2, gradient.rmse, gradient.max]).toEqual(
      expected.map((value) => expect.closeTo(value, 2)),
    );
  });

  it("is zero, not NaN, when all is zero", () => {
    expect(measureSides(equation, ZERO, ZERO, { resolution: 4 }).relativeL2).toBe(0);
  });
});

describe("the estimated error", () => {
  const smooth = { inside: field("0.5 + x * y"), outside: field("cos(2 * x + y) * exp(z)") };
  const wavy = bySide((_, side) => field(`sin(${11 + side} * x + 1) * cos(9 * y - 7 * z)`));
  const contrast = (mu: number): Problem => ({ ...sphere, inside: { ...sphere.inside, mu } });

  it.each<[string, Problem, number]>([
    ["the star", star, 1.5],
    ["a contrast of 1e-3", contrast(1e-3), 1.5],
    [
      "a nonlinear term",
      { ...sphere, outside: { ...sphere.outside, nonlinear: "90 * sinh(u)" } },
      1.5,
    ],
    ["a level set that is no distance", { ...sphere, interface: "x^2 + 4 * y^2 + z^4 - 1.2" }, 1.5],
  ])("matches errors from 1e-8 to 1e-1 for %s", (_, problem, factor) => {
    const { equation, exact = ZERO } = prepare(problem);
    const estimate = errorEstimator(equation);
    for (const errors of [smooth, wavy]) {
      const truth = measureSides(equation, errors, ZERO, { resolution: 40 }).rmse;
      for (const size of [1e-8, 1e-1]) {
        const ratio = estimate(spoil(exact, errors, size)).rmse / (size * truth);
        expect(Math.max(ratio, 1 / ratio)).toBeLessThan(factor);
      }
    }
  });

  it.each([0.5, 0.06])("sees a conductor of radius %s at the wrong level", (radius) => {
    const constants = { r: "sqrt(x^2 + y^2 + z^2)" };
    const { equation } = prepare({
      domain: CUBE,
      constants,
      interface: `r - ${radius}`,
      inside: { mu: 1e3 },
    });
    // Nothing is left over but a net flux, and a little on the walls.
    const wrong = { inside: field(1 / radius - 0.8), outside: field("1 / r - 0.8", { constants }) };
    const ratio = errorEstimator(equation)(wrong).rmse / measureSides(equation, wrong, ZERO).rmse;
    expect(Math.max(ratio, 1 / ratio)).toBeLessThan(1.5);
  });

  it("is not misled by single precision", () => {
    const { equation, exact = ZERO } = prepare(sphere);
    const found = spoil(exact, smooth, 1e-4, Math.fround);
    const ratio = errorEstimator(equation)(found).rmse / measureSides(equation, found, exact).rmse;
    expect(Math.max(ratio, 1 / ratio)).toBeLessThan(1.5);
  });

  it("maps the computed solution minus the true one", () => {
    const { equation, exact = ZERO } = prepare(sphere);
    const { map } = errorEstimator(equation)(
      spoil(
        exact,
        bySide(() => field(1)),
        0.25,
      ),
    );
    expect(map.values.every((error) => Math.abs(error - 0.25) < 1e-4)).toBe(true);
  });
});

it("still estimates, and says that it is rough, where multigrid cannot solve", () => {
  const { equation, exact } = prepare({ domain: CUBE, outside: { k: -100, exact: "x + y * z" } });
  const errors = bySide(() => field("sin(5 * x + 3 * y) * z"));
  const found = spoil(exact as BySide<Field>, errors, 1e-3);
  const { rmse, warning } = errorEstimator(equation)(found);
  const truth = measureSides(equation, found, exact as BySide<Field>).rmse;
  expect(Math.abs(Math.log(rmse / truth))).toBeLessThan(Math.log(5));
  expect(warning).toMatch(/rough guide/);
});
