import { type DType, type Tensor, tensor, where } from "@jumpcut/autodiff";
import { byAxis, type Expression, type Vec3 } from "@jumpcut/geometry/internal";
import type { Equation, Nonlinear } from "../../problem/equation.ts";
import { SIDES, type Side } from "../../problem/sides.ts";
import type { Frame } from "../../training/models/pair.ts";
import { type Block, type Networks, type Scheme, uncutWeight } from "../residuals/scheme.ts";
import type { Template } from "./template.ts";

/** A cell's six neighbours, in cells: −x, +x, −y, +y, −z, +z. */
const NEIGHBOURS: readonly Vec3[] = [0, 1, 2].flatMap((along) =>
  [-1, 1].map((sign) => byAxis((axis) => (axis === along ? sign : 0))),
);

/** Cells of one size, at origin + spacing · centres. Tensors are float64 but for the mask. */
export interface Cells {
  readonly origin: Tensor;
  readonly spacing: Tensor;
  /** `[N, 3]` */
  readonly centres: Tensor;
  /** `[N]`: 1 for each cell that gets a row, where not all do. */
  readonly mask?: Tensor;
  /** Present when the cells are a brick of a lattice, and share their points. */
  readonly template?: Template;
}

/** One side's data in engine operations. */
interface Formulas {
  readonly mu: Expression;
  readonly k: Expression;
  readonly f: Expression;
  readonly nonlinear?: Nonlinear;
}

interface Uncut extends Formulas, Cells {
  readonly side: Side;
  readonly frame: Frame;
  readonly dtype: DType;
  readonly size: Tensor;
  readonly weight: Tensor;
}

/** Whether a kernel can evaluate all the data, which plain JavaScript functions rule out. */
export function hasFormulas(equation: Equation): boolean {
  return SIDES.every((side) => formulasOf(equation, side));
}

function formulasOf(equation: Equation, side: Side): Formulas | undefined {
  const { nonlinear, ...data } = equation[side];
  const [mu, k, f] = [data.mu.expression, data.k.expression, data.f.expression];
  return mu && k && f && { mu, k, f, nonlinear };
}

/** Seven-point rows of cells on one side. The kernel works out their coefficients at each use. */
export function uncutBlock(scheme: Scheme, side: Side, cells: Cells, size: Vec3): Block<Uncut> {
  const { equation, frames, unit, dtype } = scheme;
  const formulas = formulasOf(equation, side);
  if (!formulas) throw new Error(`the data ${side} must be formulas to be evaluated in a kernel`);
  const weight = tensor(uncutWeight(scheme, size) / unit);
  return {
    residuals: uncutResiduals,
    data: { ...formulas, ...cells, side, frame: frames[side], dtype, size: tensor(size), weight },
    inside: tensor(Number(side === "inside"), { dtype }),
  };
}

/** (Σ μ (u − u′) / h² + k u + N(u) − f) / diagonal, over the neighbours' values u′. */
function uncutResiduals(networks: Networks, cells: Uncut): Tensor {
  const { frame, dtype, size, mask, nonlinear } = cells;
  const centres = cells.centres.mul(cells.spacing).add(cells.origin);
  const conductances = NEIGHBOURS.map((step, face) =>
    cells.mu(centres.add(size.mul(tensor(step)).div(2))).div(size.at(face >> 1).square()),
  );
  const k = cells.k(centres);
  const scale = cells.weight.div(conductances.reduce((sum, term) => sum.add(term), k));
  const target = cells.f(centres).sub(k.mul(frame.offset)).mul(scale);
  // The data were checked when the cells were first seen. What is left is 0/0 at an isolated
  // point, as in sin(r)/r, and that one row is dropped.
  const hasRow = target
    .abs()
    .less(Infinity)
    .mul(mask ?? 1);
  const masked = (value: Tensor): Tensor => where(hasRow, value, 0);
  const onOutputs = (value: Tensor): Tensor =>
    masked(value.mul(scale).mul(frame.amplitude)).astype(dtype);

  const [own, ...others] = stencilOutputs(networks[cells.side], cells);
  const linear = others.reduce(
    (sum, other, face) => sum.add(own.sub(other).mul(onOutputs(conductances[face]))),
    own.mul(onOutputs(k)).sub(masked(target).astype(dtype)),
  );
  if (!nonlinear) return linear;
  // Masking u too keeps the derivative of N, where that is not defined, out of the gradient.
  const u = masked(own.astype("float64").mul(frame.amplitude).add(frame.offset));
  return linear.add(masked(nonlinear.expression(u, centres).mul(scale)).astype(dtype));
}

/** The network at the centres, and then at each neighbour. */
function stencilOutputs(network: Networks[Side], cells: Uncut): Tensor[] {
  const { origin, spacing, template, size, frame, dtype } = cells;
  const scale = tensor(frame.scale);
  const first = origin.sub(tensor(frame.centre)).div(scale);
  const inputsAt = (positions: Tensor): Tensor =>
    positions.mul(spacing.div(scale)).add(first).astype(dtype);
  if (template) {
    const table = network(inputsAt(template.nodes));
    return template.places.map((places) => table.gather(places));
  }
  const inputs = inputsAt(cells.centres);
  const steps = NEIGHBOURS.map((step) => size.mul(tensor(step)).div(scale).astype(dtype));
  return [inputs, ...steps.map((step) => inputs.add(step))].map(network);
}
