import type { SolverOptions } from "../../options/schema.ts";
import type { SolveResult } from "../../result.ts";
import type { Summary } from "../../summary.ts";

/** What to find, from what, and the run's controls. */
export interface FitOptions extends Pick<SolverOptions, "memory" | "threads"> {
  /** Names from the problem's `parameters`, whose values there are the start. */
  readonly unknowns: readonly string[];
  /** Rows of a point's coordinates and u there, and in all rows or none its standard deviation. */
  readonly observations?: readonly (readonly number[])[];
  /** The values that some of the problem's `outputs` should have. */
  readonly targets?: Readonly<Record<string, number>>;
  /** Other values for some parameters: the start of an unknown, or the value of any other. */
  readonly set?: Readonly<Record<string, number>>;
  /** The solver's, at the end. Default: 1e-3, and less while that narrows the standard errors. */
  readonly tolerance?: number;
  /** Ends the fit with the best values so far. Before the first solve is done, it rejects. */
  readonly signal?: AbortSignal;
  /** Called at the start, after each step, and when the tolerance is tightened. */
  readonly onProgress?: (progress: FitProgress) => void;
}

export interface FitProgress {
  readonly step: number;
  readonly values: Readonly<Record<string, number>>;
  /** The norm of the weighted residuals, relative to that of the data. */
  readonly misfit: number;
  /** The solver's, at this step. */
  readonly tolerance: number;
}

export interface FittedUnknown {
  readonly value: number;
  /** From the scatter of the data and the solver's own error. Infinity, if nothing is known. */
  readonly standardError: number;
  /** Present, and false, if the data do not fix it: other values fit as well. */
  readonly determined?: false;
}

export interface FitSummary extends Summary {
  /** @internal The result's own, for the run folder. */
  readonly unknowns: FitResult["unknowns"];
  /** @internal */
  readonly correlations: FitResult["correlations"];
  readonly fit: {
    /** Why it went no further. */
    readonly stop: "converged" | "stalled" | "steps" | "signal";
    readonly steps: number;
    /** The solver's, at the end. */
    readonly tolerance: number;
    /** The root mean square of fitted less measured, if there are observations. */
    readonly rmsResidual?: number;
    /** χ² for each degree of freedom, if the observations have standard deviations. */
    readonly reducedChiSquare?: number;
  };
}

/** The solution at the fitted values, with those values. */
export interface FitResult extends SolveResult {
  readonly summary: FitSummary;
  readonly unknowns: Readonly<Record<string, FittedUnknown>>;
  /** Between each two unknowns that are determined. */
  readonly correlations: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** u at each observation's point. */
  readonly fitted: Float64Array;
}
