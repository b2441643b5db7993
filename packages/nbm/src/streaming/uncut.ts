import { type DType, type Tensor, tensor, where } from "@jumpcut/autodiff";
import { byAxis, type Expression, type Vec3 } from "@jumpcut/geometry/internal";
import type { Frame } from "../models/pair.ts";
import type { Equation, Nonlinear } from "../problem/equation.ts";
import { SIDES, type Side } from "../problem/sides.ts";
import { type Block, type Networks, type Scheme, uncutWeight } from "../residuals/scheme.ts";

/** A cell's six neighbours, in cells: −x, +x, −y, +y, −z, +z. */
export const NEIGHBOURS: readonly Vec3[] = [0, 1, 2].flatMap((along) =>
  [-1, 1].map((sign) => byAxis((axis) => (axis === along ? sign : 0))),
);

/** Points that lattice cells share, and for the centre and each neighbour, its place among them. */
export interface SharedPoints {
  readonly inputs: Tensor;
  readonly places: readonly Tensor[];
}

/** One side's data in engine operations. */
interface Formulas {
  readonly mu: Expression;
  readonly k: Expression;
  readonly f: Expression;
  readonly nonlinear?: Nonlinear;
}

interface Uncut extends Formulas {
  readonly side: Side;
  readonly frame: Frame;
  readonly dtype: DType;
  /** `[N, 3]`, in the problem's units and in float64, as are the next two. */
  readonly centres: Tensor;
  readonly size: Tensor;
  readonly weight: Tensor;
  readonly shared?: SharedPoints;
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
export function uncutBlock(
  scheme: Scheme,
  side: Side,
  centres: Tensor,
  size: Vec3,
  shared?: SharedPoints,
): Block<Uncut> {
  const { equation, frames, unit, dtype } = scheme;
  const formulas = formulasOf(equation, side);
  if (!formulas) throw new Error(`the data ${side} must be formulas to be evaluated in a kernel`);
  const weight = tensor(uncutWeight(scheme, size) / unit);
  return {
    residuals: uncutResiduals,
    data: {
      ...formulas,
      side,
      frame: frames[side],
      dtype,
      centres,
      size: tensor(size),
      weight,
      shared,
    },
    inside: tensor(Number(side === "inside"), { dtype }),
  };
}

/** (Σ μ (u − u′) / h² + k u + N(u) − f) / diagonal, over the neighbours' values u′. */
function uncutResiduals(networks: Networks, cells: Uncut): Tensor {
  const { frame, dtype, centres, size, nonlinear } = cells;
  const conductances = NEIGHBOURS.map((step, face) =>
    cells.mu(centres.add(size.mul(tensor(step)).div(2))).div(size.at(face >> 1).square()),
  );
  const k = cells.k(centres);
  const scale = cells.weight.div(conductances.reduce((sum, term) => sum.add(term), k));
  const target = cells.f(centres).sub(k.mul(frame.offset)).mul(scale);
  // The data were checked when the block was built. What is left is 0/0 at an isolated point, as
  // in sin(r)/r, and that one row is dropped.
  const isDefined = target.abs().less(Infinity);
  const finite = (value: Tensor): Tensor => where(isDefined, value, 0).astype(dtype);
  const onOutputs = (value: Tensor): Tensor => finite(value.mul(scale).mul(frame.amplitude));

  const [own, ...others] = stencilOutputs(networks[cells.side], cells);
  const linear = others.reduce(
    (sum, other, face) => sum.add(own.sub(other).mul(onOutputs(conductances[face]))),
    own.mul(onOutputs(k)).sub(finite(target)),
  );
  if (!nonlinear) return linear;
  const u = own.astype("float64").mul(frame.amplitude).add(frame.offset);
  return linear.add(finite(nonlinear.expression(u, centres).mul(scale)));
}

/** The network at the centres, and then at each neighbour. */
function stencilOutputs(
  network: Networks[Side],
  { shared, centres, size, frame, dtype }: Uncut,
): Tensor[] {
  if (shared) {
    const table = network(shared.inputs);
    return shared.places.map((places) => table.gather(places));
  }
  const scale = tensor(frame.scale);
  const inputs = centres.sub(tensor(frame.centre)).div(scale).astype(dtype);
  const steps = NEIGHBOURS.map((step) => size.mul(tensor(step)).div(scale).astype(dtype));
  return [inputs, ...steps.map((step) => inputs.add(step))].map(network);
}
