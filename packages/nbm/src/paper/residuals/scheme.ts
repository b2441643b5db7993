import type { DType, Tensor } from "@jumpcut/autodiff";
import { boxSize, byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import type { Settings } from "../../options/settings.ts";
import type { Equation } from "../../problem/equation.ts";
import type { BySide } from "../../problem/sides.ts";
import type { Frame } from "../../training/models/pair.ts";

/** All that turns points into residuals. None of it depends on the weights. */
export interface Scheme {
  readonly equation: Equation;
  readonly settings: Settings;
  readonly frames: BySide<Frame>;
  /** The size of u by which residuals are divided, so that the loss has no units. */
  readonly unit: number;
  /** The largest cell at each point. */
  readonly cell: Vec3;
  readonly dtype: DType;
}

/** Each side's network with its weights bound: `[N, 3]` inputs to `[N]` outputs, in its frame. */
export type Networks = BySide<(inputs: Tensor) => Tensor>;

/**
 * Residuals that need nothing but the weights: the shard that a thread or a GPU is handed. Blocks
 * with the same function and the same shapes share one compiled program.
 */
export interface Block<Data = unknown> {
  readonly data: Data;
  /** 1 for a residual whose cell is centred inside and 0 for others, for domain switching. */
  readonly inside: Tensor;
  residuals(networks: Networks, data: Data): Tensor;
}

/** The cells at each point, halving from one level to the next. */
export function cellSizes({ cell, settings }: Pick<Scheme, "cell" | "settings">): Vec3[] {
  return Array.from({ length: settings.levels }, (_, level) =>
    byAxis((axis) => cell[axis] / 2 ** level),
  );
}

/** L/h, with L half the side of a cube as large as the box. */
export function fineness({ box }: Equation, cell: Vec3): number {
  const [x, y, z] = boxSize(box);
  const inverseSquare = cell.reduce((sum, length) => sum + length ** -2, 0) / 3;
  return (Math.cbrt(x * y * z) / 2) * Math.sqrt(inverseSquare);
}

/**
 * An uncut cell's Jacobi-scaled residual shrinks as h² beside those of walls and cut cells, until
 * the optimizer no longer sees the equation. The balanced preconditioner undoes that.
 */
export function balancedWeight(equation: Equation, cell: Vec3): number {
  return Math.max(1, fineness(equation, cell) ** 2 / 16);
}

export function uncutWeight({ equation, settings }: Scheme, cell: Vec3): number {
  return settings.preconditioner === "balanced" ? balancedWeight(equation, cell) : 1;
}
