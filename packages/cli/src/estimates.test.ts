import { expect, test } from "vitest";
import { estimateText } from "./estimates.ts";

test.each([
  [41.23712, 0.0117, "41.237 ± 0.012"],
  [-0.540123, 0.00021, "-0.54012 ± 0.00021"],
  [927.0076, 0.0999, "927.01 ± 0.10"],
  [7.35421e-11, 2.04e-13, "7.354e-11 ± 0.021e-11"],
  [12345.6, 230, "1.235e4 ± 0.023e4"],
  [-1e-9, 3e-4, "0.0e-4 ± 3.0e-4"],
  [2, 1e-15, "2.000000 ± 0.000001"],
  [2, 0, "2.000000 ± 0.000000"],
  [0, 0, "0 ± 0"],
  [1 / 3, Infinity, "0.3333 ± unknown"],
])("%d with an error of %d is written %s", (value, estimatedError, text) => {
  expect(estimateText({ value, estimatedError })).toBe(text);
});
