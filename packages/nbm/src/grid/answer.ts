import type { Bounds } from "@jumpcut/geometry/internal";
import type { ErrorNorms } from "../solution/norms.ts";
import type { AtlasData } from "./functions/atlas.ts";

/** One of the numbers that a problem asks for. */
export interface OutputValue {
  readonly value: number;
  /** Absolute. */
  readonly estimatedError: number;
  /** Present, and false, if it does not settle as the grid is refined. */
  readonly converges?: false;
  /** By each parameter, if they were asked for. */
  readonly derivatives?: Readonly<Record<string, Derivative>>;
}

/** How fast an output changes with a parameter. */
export interface Derivative {
  readonly value: number;
  /** Absolute. */
  readonly estimatedError: number;
  /** Present, and false, if there is none. A warning then says why. */
  readonly exists?: false;
}

/** Where the solve stood after one refinement. */
export interface Refinement {
  readonly unknowns: number;
  /** Multigrid cycles, over all Newton steps. */
  readonly cycles: number;
  /** Since the solve began. */
  readonly seconds: number;
  /** The largest of the estimated relative errors of the field and the outputs. */
  readonly error: number;
}

/** Why the grid went no further. On a uniform grid it is "resolution". */
export type Stop = "tolerance" | "resolution" | "signal" | "memory" | "stalled";

export type RefinementListener = (refinement: Refinement, index: number) => void;

/** A solution as plain data: a polynomial on each element. */
export interface GridSolution {
  readonly atlas: AtlasData;
  /** 17 for each trilinear element, or 32 for each cubic one. */
  readonly terms: Float64Array;
  /** The estimated error on each element. */
  readonly errors: Float32Array;
}

export interface GridWarning {
  /** The regions as stated, the level of u, its decay far away, detail not seen, a missed tolerance, or a derivative. */
  readonly about: "regions" | "level" | "decay" | "detail" | "tolerance" | "derivative";
  readonly text: string;
}

/** What the grid method found. */
export interface GridAnswer {
  readonly solution: GridSolution;
  readonly estimatedError: ErrorNorms;
  readonly outputs: Readonly<Record<string, OutputValue>>;
  /** What flows in through each wall and void that materials touch, by name. */
  readonly flows: Readonly<Record<string, number>>;
  readonly refinements: readonly Refinement[];
  /** The relative residual after each multigrid cycle of the last solve. */
  readonly history: Float64Array;
  readonly stop: Stop;
  /** Of the field and every output, relative to their sizes. */
  readonly toleranceMet: boolean;
  readonly warnings: readonly GridWarning[];
}

/** A fixed grid that is fine only near some surfaces, for shapes whose detail is known to be of one size. */
export interface Band {
  /** Of the fine grid. */
  readonly spacing: number;
  /** Of the level sets along which it holds. */
  readonly bounds: readonly Bounds[];
}

export interface GridOptions {
  /** In place of refinement. */
  readonly band?: Band;
  /** Default: 1e-3. */
  readonly tolerance?: number;
  /** Nodes along the longest side of a uniform grid, in place of refinement. */
  readonly resolution?: number;
  /** Refinement does not stop before the grid has so many nodes along the longest side. */
  readonly leastResolution?: number;
  /** Whether to find every output's derivative by every parameter. */
  readonly derivatives?: boolean;
  readonly threads?: number;
  /** Refinement stops before a step that would need more. A first grid that does is refused. */
  readonly memoryBytes?: number;
  /** Ends the solve with its last finished refinement. If there is none, it rejects. */
  readonly signal?: AbortSignal;
  readonly onCycle?: (cycle: number, residual: number) => void;
  readonly onRefinement?: RefinementListener;
}
