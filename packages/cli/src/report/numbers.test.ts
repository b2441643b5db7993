import { expect, test } from "vitest";
import { notation, typeset, typesetNumbers } from "./numbers.ts";

test.each([
  [0, "0"],
  [0.254, "0.25"],
  [-3.14e-7, "−3.1 × 10⁻⁷"],
  [9.99e-13, "1.0 × 10⁻¹²"],
  [123456, "1.2 × 10⁵"],
])("%d is typeset as %s", (value, text) => {
  expect(typeset(value)).toBe(text);
});

test("lengths in micrometres lose their power of a thousand", () => {
  const { label, quantity } = notation(2e-5, 6e-5, { unit: "m", decades: 3 });
  expect(label("x")).toBe("x (10⁻⁶ m)");
  expect(quantity(3.25e-5)).toBe("32.5 × 10⁻⁶ m");
});

test("a small box far from the origin keeps the digits that differ", () => {
  const { label, quantity } = notation(1000, 1000.001);
  expect(label("x")).toBe("x");
  expect(quantity(1000.00025)).toBe("1000.00025");
});

test("the terminal's numbers keep their digits, and names stay as they are", () => {
  expect(typesetNumbers("-7.350e-11 ± 0.020e-11")).toBe("−7.350 × 10⁻¹¹ ± 0.020 × 10⁻¹¹");
  expect(typesetNumbers("-0.50 with μ1e5, 1e+21 with a2e3")).toBe(
    "−0.50 with μ1e5, 1 × 10²¹ with a2e3",
  );
});
