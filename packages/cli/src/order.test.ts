import { expect, test } from "vitest";
import { observedOrder } from "./order.ts";

const SPACINGS = [1 / 7, 1 / 11, 1 / 31];

test.each([0.5, 2, 3.7])("order %d is found from uneven steps", (order) => {
  const values = SPACINGS.map((h) => 5 - 3 * h ** order);
  expect(observedOrder(SPACINGS, values)).toBeCloseTo(order, 6);
});

test.each([[[1, 2, 1.5]], [[1, 1, 1]], [[1, 2, 9]]])("%j has no order", (values) => {
  expect(observedOrder(SPACINGS, values)).toBeNull();
});
