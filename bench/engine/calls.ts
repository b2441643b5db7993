import { jit, type Layer, mlp, type Tensor, tensor, valueAndGrad } from "@jumpcut/autodiff";
import { valuesOf } from "@jumpcut/autodiff/internal";
import { type Case, filled, networkData, productData } from "./cases.ts";
import { SCALARS } from "./functions.ts";

export interface Way {
  readonly threads?: number;
  /** Without `jit`. */
  readonly eager?: boolean;
}

/**
 * A case in our engine, as a call that gives its check. The calls take turns with two copies of the
 * arguments, since a program does not copy in again what it already holds.
 */
export function callOf(task: Case, { threads = 1, eager = false }: Way): () => number {
  const make = (values: Float64Array, shape: number[]): Tensor =>
    tensor(values, { shape, dtype: task.dtype });
  const timed = <Args, Result>(
    fn: (args: Args) => Result,
    args: () => Args,
    check: (result: Result) => number,
  ): (() => number) => {
    const [call, copies] = [eager ? fn : jit(fn, { threads }), [args(), args()]];
    let turn = 0;
    return () => check(call(copies[turn++ % 2]));
  };
  const first = (x: Tensor): number => valuesOf(x)[0];

  switch (task.kind) {
    case "product":
      return timed(
        ([a, b]) => a.matmul(b),
        () => productData(task, make),
        first,
      );
    case "gram": {
      // The solver's Jacobian is made in the engine's memory, and never copied there.
      const jacobian = filled(make, task.shape, 1);
      return timed(
        (a) => a.transpose().matmul(a),
        () => jacobian,
        first,
      );
    }
    case "network": {
      const { x } = networkData(task, make);
      const network = mlp({ sizes: task.sizes, activation: task.activation });
      return timed(
        valueAndGrad((layers: Layer[]) => network.apply(layers, x).square().mean()),
        () => networkData(task, make).layers,
        ([loss, gradient]) => loss.item() + first(gradient[0].weights),
      );
    }
    default: {
      const scalar = () => SCALARS[task.kind]((shape, scale) => filled(make, shape, scale));
      return timed(
        valueAndGrad(scalar().fn),
        () => scalar().parameters,
        ([value, gradient]) => value.item() + valuesOf(gradient[0])[1],
      );
    }
  }
}
