import type { Vec3 } from "@jumpcut/geometry";
import type { Equation } from "../../problem/equation.ts";
import { projectToInterface } from "../../problem/projection.ts";
import { INSIDE, OUTSIDE, SIDES, sidesOf } from "../../problem/sides.ts";
import { type Nodes, positionsOf } from "./nodes.ts";
import type { Bias } from "./rows.ts";

/**
 * What the jump conditions say about ghosts. With δ a node's signed distance, Taylor's formula gives
 * u⁺ − u⁻ = α + δ(∂ₙu⁺ − ∂ₙu⁻) there, and the flux jump removes either derivative:
 *
 *     u⁺ − u⁻ = α + δ (β − [μ] ∂ₙu^fit) / μ^other
 */
export interface Ghosts {
  readonly names: Int32Array;
  /** The side of each node; its ghost belongs to the other. */
  readonly sides: Uint8Array;
  /** The nearest places on the interface, where α, β, μ and the derivative are taken. */
  readonly points: Float64Array;
  readonly normals: Float64Array;
  readonly distances: Float64Array;
  /** μ there, by the index of the side. */
  readonly mus: readonly Float64Array[];
}

/** Ghost minus own value is `value` · α + `flux` · β + `slope` · ∂ₙu^fit. */
export interface GhostRule {
  readonly value: number;
  readonly flux: number;
  readonly slope: number;
}

/** One Newton step is enough for second order; two more help where φ is far from a distance. */
const PROJECTION_ROUNDS = 3;

export function locateGhosts(equation: Equation, nodes: Nodes, names: Int32Array): Ghosts {
  const origins = positionsOf(nodes, names);
  const reaches = new Float64Array(names.length);
  for (let i = 0; i < names.length; i++) reaches[i] = diagonalOf(nodes.spacing(names[i]));
  const { points, normals, distances } = projectToInterface(
    equation.levelSet,
    origins,
    reaches,
    PROJECTION_ROUNDS,
  );
  const mus = SIDES.map((side) => equation[side].mu.values(points));
  return { names, sides: sidesOf(equation.levelSet, origins), points, normals, distances, mus };
}

export function diagonalOf(size: Vec3): number {
  return Math.sqrt(size[0] ** 2 + size[1] ** 2 + size[2] ** 2);
}

/** Fitting on the slow side keeps |[μ]/μ^other| below 1, whatever the contrast. */
export function fitSideOf({ mus }: Ghosts, ghost: number, bias: Bias): number {
  const slow = mus[INSIDE][ghost] > mus[OUTSIDE][ghost] ? OUTSIDE : INSIDE;
  return bias === "slow" ? slow : 1 - slow;
}

export function ruleOf(
  { sides, distances, mus }: Ghosts,
  ghost: number,
  fitSide: number,
): GhostRule {
  const value = sides[ghost] === INSIDE ? 1 : -1;
  const flux = (value * distances[ghost]) / mus[1 - fitSide][ghost];
  return { value, flux, slope: -flux * (mus[OUTSIDE][ghost] - mus[INSIDE][ghost]) };
}

/** The share of α and of β in each ghost's difference from its node. */
export interface JumpWeights {
  readonly values: Float64Array;
  readonly fluxes: Float64Array;
}

/** The part of each ghost's difference that does not depend on u. */
export function offsetsOf(
  jump: Equation["jump"],
  ghosts: Ghosts,
  weights: JumpWeights,
): Float64Array {
  const values = jump.value.values(ghosts.points, ghosts.normals);
  const fluxes = jump.flux.values(ghosts.points, ghosts.normals);
  return values.map((value, i) => weights.values[i] * value + weights.fluxes[i] * fluxes[i]);
}
