import { concat, jit, ones, type Tensor, tensor } from "@jumpcut/autodiff";
import type { Nonlinear } from "../problem/equation.ts";
import { applyNetwork, inputsOf, type SideModel } from "./models/pair.ts";
import { singularFunctions } from "./models/singular.ts";

/** The same number of points of one network in each of some rows. */
export interface Taps {
  readonly points: Float64Array;
  readonly coefficients: Float64Array;
  /** The sum of each row's coefficients, where it is known better than adding them would give it. */
  readonly totals?: Float64Array;
  /** For each row, the weight of N(u) at its first point. */
  readonly nonlinear?: Float64Array;
}

/**
 * Rows that each carry their own points, as a Jacobian needs them: Σ coefficient · u(point) − target,
 * in the problem's units.
 */
export interface Stencils {
  /** For each network that the rows touch. */
  readonly taps: readonly (Taps | undefined)[];
  readonly targets: Float64Array;
}

/** The first of every `width` entries, each `size` numbers long. */
function firsts(entries: Float64Array, width: number, size: number): Float64Array {
  return new Float64Array(entries.length / width).map(
    (_, at) => entries[(at - (at % size)) * width + (at % size)],
  );
}

/** `Taps` in the units of a network. Singular terms never change, so they come already summed. */
interface TapTensors {
  readonly inputs: Tensor;
  readonly coefficients: Tensor;
  readonly singular?: Tensor;
  readonly nonlinear?: {
    readonly weight: Tensor;
    readonly point: Tensor;
    readonly singular?: Tensor;
  };
}

/** One row, or with one more axis in front, a batch. */
export interface StencilRow {
  readonly taps: readonly (TapTensors | undefined)[];
  readonly target: Tensor;
}

/** Stencils as data for Levenberg–Marquardt, with residuals in multiples of `unit`. */
export function stencilBatcher(
  models: readonly SideModel[],
  unit: number,
  threads: number,
): (stencils: Stencils) => StencilRow {
  const tapsOf = models.map((model) => tapConverter(model, unit, threads));
  return (stencils) => {
    const targets = stencils.targets.slice();
    const taps = tapsOf.map((convert, i) => stencils.taps[i] && convert(stencils.taps[i], targets));
    return { taps, target: tensor(targets.map((target) => target / unit)) };
  };
}

/** The converter also moves the frame's offset into the targets. */
function tapConverter(
  { network, frame }: SideModel,
  unit: number,
  threads: number,
): (taps: Taps, targets: Float64Array) => TapTensors {
  const terms = network.singular;
  const weighted =
    terms &&
    jit(
      (inputs: Tensor, coefficients: Tensor) => {
        const [rows, width] = coefficients.shape;
        const groups = singularFunctions(terms, inputs.reshape([-1, 3])).map((x) =>
          x.reshape([rows, width, x.shape[1]]),
        );
        return concat(
          groups.map((x) => coefficients.reshape([rows, 1, width]).matmul(x).at(0, 1)),
          1,
        );
      },
      { threads },
    );
  return (taps, targets) => {
    const rows = targets.length;
    const width = taps.coefficients.length / rows;
    for (let row = 0; row < rows; row++) {
      const own = taps.coefficients.subarray(row * width, (row + 1) * width);
      targets[row] -= frame.offset * (taps.totals?.[row] ?? own.reduce((a, b) => a + b));
    }
    const inputs = inputsOf(frame, taps.points, "float64").reshape([rows, width, 3]);
    const coefficients = tensor(
      taps.coefficients.map((c) => (c * frame.amplitude) / unit),
      { shape: [rows, width] },
    );
    const singular = weighted?.(inputs, coefficients);
    const nonlinear = taps.nonlinear && {
      weight: tensor(taps.nonlinear.map((weight) => weight / unit)),
      point: tensor(firsts(taps.points, width, 3), { shape: [rows, 1, 3] }),
      singular: weighted?.(inputs.slice(0, 1, 1), ones([rows, 1])),
    };
    return { inputs, coefficients, singular, nonlinear };
  };
}

/** The residual of one row, as a function of all networks' parameters. */
export function stencilResidual(
  models: readonly SideModel[],
  nonlinears: readonly (Nonlinear | undefined)[] = [],
): (parameters: unknown[], row: StencilRow) => Tensor {
  return (parameters, row) =>
    row.taps.reduce((residual, taps, index) => {
      if (!taps) return residual;
      const {
        network: { singular, ...plain },
        frame,
      } = models[index];
      const [layers, strengths] = singular
        ? (parameters[index] as [unknown, Tensor])
        : [parameters[index]];
      const withTerms = (value: Tensor, terms?: Tensor): Tensor =>
        terms && strengths ? value.add(terms.matmul(strengths)) : value;
      const outputs = applyNetwork(plain, layers, taps.inputs);
      const linear = residual.add(withTerms(outputs.matmul(taps.coefficients), taps.singular));
      const nonlinear = nonlinears[index];
      if (!taps.nonlinear || !nonlinear) return linear;
      const u = withTerms(outputs.slice(0, 1), taps.nonlinear.singular)
        .mul(frame.amplitude)
        .add(frame.offset);
      return linear.add(
        nonlinear.expression(u, taps.nonlinear.point).sum().mul(taps.nonlinear.weight),
      );
    }, row.target.neg());
}
