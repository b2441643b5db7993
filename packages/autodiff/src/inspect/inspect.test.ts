import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import {
  arange,
  checkGradient,
  customVjp,
  grad,
  showGraph,
  stopGradient,
  type Tensor,
  tensor,
  zeros,
} from "../index.ts";

describe("printing", () => {
  it("aligns a tensor's rows, also in console.log and inside trees", () => {
    const matrix = tensor([1, -2.5, 1 / 3, Number.NaN], { shape: [2, 2], dtype: "float32" });
    expect(`${matrix}`).toBe("float32[2, 2]\n[[       1,     -2.5],\n [0.333333,      NaN]]");
    expect(inspect({ loss: tensor(1e-9), b: arange(2) })).toBe(
      "{ loss: float64[] 1e-9, b: float64[2] [0, 1] }",
    );
    expect(`${zeros([0, 3])}`).toBe("float64[0, 3]\n[]");
  });

  it("shows only the ends of a large tensor", () => {
    expect(`${arange(1e5)}`).toBe("float64[100000] [0, 1, 2, …, 99997, 99998, 99999]");
    expect(`${zeros([500, 500])}`.split("\n")).toHaveLength(8);
  });

  it("describes a traced tensor without reading it", () => {
    let text = "";
    grad((x: Tensor) => {
      text = inspect(x);
      return x.sum();
    })(arange(3));
    expect(text).toBe("float64[3] (traced by grad)");
  });

  it("lists a graph", () => {
    const fn = (x: Tensor, w: Tensor): Tensor => x.matmul(w).mul(2).sin().sum(0);
    expect(showGraph(fn, zeros([5, 3]), zeros([3, 2])).split("\n")).toEqual([
      "%0: float64[5, 3] = input 0",
      "%1: float64[3, 2] = input 1",
      "%2: float64[5, 2] = contract(ij,jk->ik) %0 %1",
      "%3: float64[5, 2] = mul %2 2",
      "%4: float64[5, 2] = sin %3",
      "%5: float64[2] = sum(axes 0) %4",
      "return %5",
    ]);
  });
});

describe("checkGradient", () => {
  it.each([1e-6, 1, 1e6])("tells right from wrong at scale %d, in both dtypes", (scale) => {
    for (const dtype of ["float32", "float64"] as const) {
      const x = tensor([0, scale, -2 * scale], { dtype });
      const wave = (x: Tensor): Tensor => x.div(scale).sin().sum();
      expect(() => checkGradient(wave, x)).not.toThrow();
      const slightlyOff = (x: Tensor): Tensor => wave(x).add(stopGradient(wave(x)).mul(0.05));
      expect(() => checkGradient(slightlyOff, x)).toThrow(/differences give/);
    }
  });

  it("passes where the gradient is zero", () => {
    expect(() => checkGradient((x) => x.pow(3).sum(), zeros([2]))).not.toThrow();
    expect(() => checkGradient((x) => x.sin().sum(), tensor([Math.PI / 2]))).not.toThrow();
  });

  it("names the element where a rule is wrong or not finite", () => {
    const cube = customVjp(
      (x: Tensor) => x.pow(3),
      (g, [x]) => [g.mul(x).mul(3)],
    );
    const point = { a: tensor(1), b: [tensor([1, 2])] };
    expect(() => checkGradient(({ a, b }) => cube(b[0]).sum().add(a), point)).toThrow(
      /element 1 of b.0, grad gives 6 but differences give 1[12]/,
    );
    expect(() => checkGradient((x) => x.sqrt().sum(), tensor([1, 0]))).toThrow(/element 1,.*NaN/);
  });
});
