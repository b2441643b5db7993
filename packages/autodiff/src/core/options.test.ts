import { expect, test } from "vitest";
import { arange, grad, pmap, tensor, vmap, zeros } from "../index.ts";

const total = (x) => x.sum();

test.each([
  [() => arange(2, 5), /arange: expected an object of options, but got 5/],
  [() => tensor([1, 2, 3, 4], [2, 2]), /tensor: expected an object/],
  [() => zeros([2], "float32"), /expected an object/],
  [() => zeros([2]).sum(0, { keepdims: true }), /keepdims is not an option; it has keepDims/],
  [() => grad(total, { argnums: 1 }), /grad: argnums is not an option/],
  [() => vmap(total, [null, 0]), /vmap: expected an object/],
  [() => pmap(total, { in_axes: [null] }), /pmap: in_axes is not an option/],
  [() => grad(total)(tensor(Int32Array.of(1))), /int32 has no derivative/],
])("refuses a call in another library's manner: %#", (call, message) => {
  expect(call).toThrow(message);
});
