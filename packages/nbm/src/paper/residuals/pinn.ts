import { type Tensor, tensor } from "@jumpcut/autodiff";
import { indicesWith, pick, pointAt } from "@jumpcut/geometry/internal";
import type { Nonlinear } from "../../problem/equation.ts";
import { projectToInterface } from "../../problem/projection.ts";
import { bySide, INSIDE, SIDES, type Side, sidesOf } from "../../problem/sides.ts";
import { type Frame, inputsOf } from "../../training/models/pair.ts";
import { type CellRows, CUT } from "../rows/rows.ts";
import { weighted } from "./cells.ts";
import { joinRows } from "./join.ts";
import { type Block, type Networks, type Scheme, uncutWeight } from "./scheme.ts";
import { slopesOf, sparseBlocks } from "./sparse.ts";
import { valueRows } from "./values.ts";
import { packRows, type WrittenRow } from "./written.ts";

/** One side's equation at some points, as weights on the network's output and its derivatives. */
interface Bulk {
  readonly side: Side;
  readonly inputs: Tensor;
  readonly onValue: Tensor;
  readonly onSlopes: Tensor;
  readonly onCurvature: Tensor;
  readonly targets: Tensor;
  readonly frame: Frame;
  readonly reaction?: {
    readonly nonlinear: Nonlinear;
    readonly points: Tensor;
    readonly weights: Tensor;
  };
}

/** The baseline of the paper's appendix: bulk, wall and interface losses, all derivatives by AD. */
export function pinnBlocks(scheme: Scheme, centres: Float64Array): Block[] {
  const { equation } = scheme;
  const { box, levelSet, boundary } = equation;
  const onWall = Uint8Array.from({ length: centres.length / 3 }, (_, index) =>
    Number(pointAt(centres, index).some((x, axis) => x <= box.min[axis] || x >= box.max[axis])),
  );
  const [interior, walls] = [0, 1].map((label) => pick(centres, indicesWith(onWall, label)));
  const rows = joinRows([
    valueRows(equation, walls, boundary.values(walls)),
    interfaceRows(scheme, interior),
  ]);
  const sides = sidesOf(levelSet, interior);
  return [
    ...sparseBlocks(scheme, weighted(scheme, rows, scheme.cell)),
    ...SIDES.flatMap((side, label) =>
      bulkBlocks(scheme, side, pick(interior, indicesWith(sides, label))),
    ),
  ];
}

/** k u + N(u) − ∇μ·∇u − μ Δu − f */
function bulkResiduals(
  networks: Networks,
  { side, inputs, frame, reaction, ...bulk }: Bulk,
): Tensor {
  const [outputs, slopes] = [networks[side](inputs), slopesOf(networks[side])];
  const laplacian = [0, 1, 2]
    .map((axis) => {
      const curvature = slopesOf((at) => slopes(at).at(axis, 1))(inputs).at(axis, 1);
      return curvature.mul((frame.scale[0] / frame.scale[axis]) ** 2);
    })
    .reduce((sum, term) => sum.add(term));
  const linear = outputs
    .mul(bulk.onValue)
    .sub(slopes(inputs).mul(bulk.onSlopes).sum(1))
    .sub(laplacian.mul(bulk.onCurvature))
    .sub(bulk.targets);
  if (!reaction) return linear;
  const u = outputs.mul(frame.amplitude).add(frame.offset);
  return linear.add(reaction.nonlinear.expression(u, reaction.points).mul(reaction.weights));
}

function bulkBlocks(scheme: Scheme, side: Side, points: Float64Array): Block<Bulk>[] {
  if (points.length === 0) return [];
  const { equation, frames, unit, cell, dtype } = scheme;
  const frame = frames[side];
  const { amplitude, offset, scale } = frame;
  const { nonlinear } = equation[side];
  const [mu, k, f] = (["mu", "k", "f"] as const).map((name) => equation[side][name].values(points));
  // The weight that a cell's row would have here, so that both methods balance their losses alike.
  const stiffness = cell.reduce((sum, length) => sum + 2 / length ** 2, 0);
  const weights = mu.map(
    (_, i) => uncutWeight(scheme, cell) / unit / (mu[i] * stiffness + Math.abs(k[i])),
  );
  const scaled = (factor: (index: number) => number): Tensor =>
    tensor(
      weights.map((weight, i) => weight * factor(i)),
      { dtype },
    );
  const vectors = (values: Float64Array): Tensor =>
    tensor(values, { shape: [mu.length, 3], dtype });
  const muSlopes = equation[side].mu.gradients(points);
  const data = {
    side,
    frame,
    inputs: inputsOf(frame, points, dtype),
    onValue: scaled((i) => k[i] * amplitude),
    onSlopes: vectors(
      muSlopes.map(
        (slope, at) => (weights[Math.floor(at / 3)] * slope * amplitude) / scale[at % 3],
      ),
    ),
    onCurvature: scaled((i) => (mu[i] * amplitude) / scale[0] ** 2),
    targets: scaled((i) => f[i] - k[i] * offset),
    reaction: nonlinear && { nonlinear, points: vectors(points), weights: scaled(() => 1) },
  };
  return [
    { residuals: bulkResiduals, data, inside: tensor(Number(side === SIDES[INSIDE]), { dtype }) },
  ];
}

/**
 * At points within a cell of the interface, u⁺ − u⁻ = α + δ (∂ₙu⁺ − ∂ₙu⁻). The flux condition gives
 * one derivative from the other: ∂ₙu⁺ − ∂ₙu⁻ = (β − [μ] ∂ₙu) / μ, with u of one side and μ of the other.
 */
function interfaceRows({ equation, settings, cell }: Scheme, points: Float64Array): CellRows {
  const { box, levelSet, jump } = equation;
  const reach = Math.max(...cell);
  const all = projectToInterface(levelSet, points, reach);
  const near = indicesWith(
    Uint8Array.from(all.distances, (distance, i) =>
      Number(Math.abs(distance) < reach && all.misses[i] < 1e-3 * reach),
    ),
    1,
  );
  const [feet, normals] = [pick(all.points, near), pick(all.normals, near)];
  const mu = bySide((side) => equation[side].mu.values(feet));
  const [alpha, beta] = [jump.value.values(feet, normals), jump.flux.values(feet, normals)];
  const rows = Array.from(near, (index, i): WrittenRow => {
    const [point, distance] = [pointAt(points, index), all.distances[index]];
    const fitInside = mu.inside[i] <= mu.outside[i] === (settings.bias === "slow");
    const lever = distance / (fitInside ? mu.outside : mu.inside)[i];
    const slope = {
      side: SIDES[Number(!fitInside)],
      point: pointAt(feet, i),
      normal: pointAt(normals, i),
    };
    return {
      terms: [
        { side: "outside", point, weight: 1 },
        { side: "inside", point, weight: -1 },
        { ...slope, weight: lever * (mu.outside[i] - mu.inside[i]) },
      ],
      target: alpha[i] + lever * beta[i],
      kind: CUT,
      side: distance < 0 ? "inside" : "outside",
    };
  });
  return packRows(rows, box);
}
