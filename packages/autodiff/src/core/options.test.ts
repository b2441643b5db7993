import { expect, test } from "vitest";
import {
  adam,
  arange,
  grad,
  jacobian,
  jit,
  levenbergMarquardt,
  mlp,
  pmap,
  polynomialDecay,
  Random,
  tensor,
  vmap,
  zeros,
} from "../index.ts";

const total = (x) => x.sum();

test.each([
  [() => arange(2, 5), /arange: expected an object of options, but got 5/],
  [() => tensor([1, 2, 3, 4], [2, 2]), /tensor: expected an object/],
  [() => zeros([2], "float32"), /expected an object/],
  [() => zeros([2]).sum(0, { keepdims: true }), /keepdims is not an option; it has keepDims/],
  [() => grad(total, { argnums: 1 }), /grad: argnums is not an option/],
  [() => vmap(total, [null, 0]), /vmap: expected an object/],
  [() => pmap(total, { in_axes: [null] }), /pmap: in_axes is not an option/],
  [() => jit(total, { static_argnums: [0] }), /jit: static_argnums is not an option/],
  [() => adam(0.1, { b1: 0.8 }), /adam: b1 is not an option; it has beta1, beta2, epsilon/],
  [() => polynomialDecay(1, { steps: 5, end_value: 0.1 }), /end_value is not an option/],
  [() => levenbergMarquardt(total, { lambda: 1 }), /lambda is not an option/],
  [() => mlp({ sizes: [1, 1], act: "sin" }), /mlp: act is not an option; it has sizes/],
  [() => new Random(0).normal([2], { std: 3 }), /normal: std is not an option/],
  [() => new Random(0).uniform([2], -1), /uniform: expected an object/],
  [() => zeros([2], { dtpe: "float32" }), /dtpe is not an option/],
  [() => tensor([1], { type: "float32" }), /tensor: type is not an option/],
  [() => jacobian(total, { argnums: 1 }), /jacobian: takes no options/],
  [() => grad(total)(tensor(Int32Array.of(1))), /int32 has no derivative/],
])("refuses a call in another library's manner: %#", (call, message) => {
  expect(call).toThrow(message);
});
