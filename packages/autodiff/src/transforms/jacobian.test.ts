import { describe, expect, it } from "vitest";
import { hessian, jacobian, jit, type Tensor, tensor, vmap } from "../index.ts";

describe("jacobian and hessian", () => {
  it("give the matrix of a linear map, result axes first", () => {
    const matrix = tensor([1, 2, 3, 4, 5, 6], { shape: [2, 3] });
    const found = jacobian((x: Tensor, a: Tensor) => a.matmul(x))(tensor([7, 8, 9]), matrix);
    expect(found.toArray()).toEqual(matrix.toArray());
  });

  it("give a block for each pair of tensors in a tree", () => {
    const blocks = hessian(({ a, b }: { a: Tensor; b: Tensor }) => a.square().sum().mul(b.pow(3)))({
      a: tensor([1, 2]),
      b: tensor(2),
    });
    expect([...blocks.a.a.data()]).toEqual([16, 0, 0, 16]);
    expect(blocks.a.b.toArray()).toEqual([24, 48]);
    expect(blocks.b.a.toArray()).toEqual([24, 48]);
    expect(blocks.b.b.toArray()).toBe(60);
  });

  it("compose with vmap and jit: 1/r is harmonic", () => {
    const curvature = jit(vmap(hessian((x: Tensor) => x.square().sum().pow(-0.5))));
    const found = curvature(tensor([2, 0, 0, 0.3, -0.4, 1.2], { shape: [2, 3] })).data();
    expect(found[0]).toBeCloseTo(2 / 8, 14);
    expect(found[9] + found[13] + found[17]).toBeCloseTo(0, 14);
  });
});
