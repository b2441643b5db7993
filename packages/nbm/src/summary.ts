import { targetName } from "@jumpcut/autodiff";
import type { GridAnswer, OutputValue, Refinement, Stop } from "./grid/answer.ts";
import type { Settings } from "./options/settings.ts";
import type { Answer } from "./solution/answer.ts";
import type { ErrorEstimate, ErrorNorms, MeasuredError } from "./solution/norms.ts";

/** What a run did, and how good its answer is. */
export interface Summary {
  readonly method: "neural" | "grid" | "pinn";
  /** Why that method gave the answer, where none was named. */
  readonly reason?: string;
  /** Optimizer steps, or the grid method's iterations on all its grids. */
  readonly steps: number;
  /** The whole run, with its setup and its error estimate. */
  readonly seconds: number;
  /** The mean over the steps alone. */
  readonly secondsPerStep: number;
  /** Trained weights, or the grid's unknowns. */
  readonly parameters: number;
  /** The last loss, or the grid method's relative residual. */
  readonly loss: number;
  /** Found without the exact solution. For an image it is NaN, since the voxels are the only grid. */
  readonly estimatedError: ErrorNorms;
  /** Against `exact`, where the problem has it, on points not trained on. */
  readonly error?: MeasuredError;
  /** Present when a tolerance was asked for, or the grid refined itself towards its default. */
  readonly toleranceMet?: boolean;
  /** The numbers that the problem asks for, by name. */
  readonly outputs: Readonly<Record<string, OutputValue>>;
  /** What flows in through each wall and void, by name. Only the grid finds them. */
  readonly flows: Readonly<Record<string, number>>;
  /** Each grid of cut elements that was solved on. */
  readonly refinements: readonly Refinement[];
  /** Why the cut elements were refined no further. */
  readonly stop?: Stop;
  /** What the engine compiled to on the CPU. A run of an earlier release does not say. */
  readonly target?: "wasm" | "avx2" | "avx512";
  /** The GPU that was used. */
  readonly adapter?: string;
  /** Of a run `over` ranges of parameters. Its `estimatedError` is the worst that was found. */
  readonly family?: FamilySummary;
  /** @internal What `effective` returns beside its field, for the run folder. */
  readonly effective?: ImageSummary;
}

/** How an image conducts as a whole. */
export interface ImageSummary {
  /** The mean flux along each row's axis, for a unit slope along each column's. What was not solved for is null. */
  readonly tensor: (number | null)[][];
  /** Each label's share of the voxels. */
  readonly fractions: Record<number, number>;
  /** Where all that conducts has one μ: its fraction times μ, over the tensor's diagonal. */
  readonly tortuosity?: Partial<Record<"x" | "y" | "z", number>>;
  /** The direction whose field is kept: of those that were solved, the first that conducts. */
  readonly drivenAxis: "x" | "y" | "z";
}

/** What a family covers, and how it did against grid solves that it was not trained on. */
export interface FamilySummary {
  readonly over: Readonly<
    Record<string, { readonly low: number; readonly high: number; readonly logarithmic: boolean }>
  >;
  /** The values that this member has, and that `outputs` are for. */
  readonly member: Readonly<Record<string, number>>;
  /** Grid solves: in all, those that it was fitted to, and those that it was checked against. */
  readonly solves: number;
  readonly trained: number;
  readonly checked: number;
  /** The largest relative error of the field or an output, the grids' own included. */
  readonly worstError: number;
  /** The checked member whose field is worst. */
  readonly worstAt: Readonly<Record<string, number>>;
}

/** What any method has to say of its run. */
export interface Findings
  extends Omit<Summary, "seconds" | "secondsPerStep" | "loss" | "error" | "target"> {
  readonly seconds: Answer<unknown>["seconds"];
  readonly history: Float64Array;
  readonly warnings: readonly string[];
}

export const NO_OUTPUTS = { outputs: {}, flows: {}, refinements: [] } as const;

/** A relative error above this is worth a warning, whatever tolerance was asked for. */
const ROUGH = 1e-2;

export function summaryOf(
  { method, steps, seconds, parameters, estimatedError, history, warnings: _, ...rest }: Findings,
  error: MeasuredError | undefined,
  elapsed: number,
): Summary {
  return {
    method,
    steps,
    seconds: seconds.earlier + elapsed,
    secondsPerStep: seconds.steps / Math.max(steps, 1),
    parameters,
    loss: history.at(-1) ?? 0,
    estimatedError,
    ...(error && { error }),
    ...rest,
    target: targetName(),
  };
}

/** The warning, if it is due, that an answer is too rough to rely on. */
export function roughness(
  { relativeL2 }: Pick<ErrorNorms, "relativeL2">,
  subject = "This answer",
): string[] {
  if (relativeL2 <= ROUGH) return [];
  const percent = Number((100 * relativeL2).toPrecision(2));
  return [`${subject} is rough: its estimated relative error is ${percent}%.`];
}

export function elementFindings(answer: GridAnswer, { tolerance }: Settings): Findings {
  const { estimatedError, outputs, flows, refinements, history, stop } = answer;
  const warnings = answer.warnings.map(({ text }) => text);
  const last = refinements[refinements.length - 1];
  const hadTolerance = tolerance !== undefined || stop !== "resolution";
  return {
    method: "grid",
    steps: refinements.reduce((sum, { cycles }) => sum + cycles, 0),
    seconds: { steps: last.seconds, earlier: 0 },
    parameters: last.unknowns,
    ...(hadTolerance && { toleranceMet: answer.toleranceMet }),
    ...{ estimatedError, outputs, flows, refinements, stop, history, warnings },
  };
}

/** The largest relative error among the field and the outputs, and the output that has it. */
export function worstError(
  { relativeL2 }: ErrorNorms,
  outputs: Summary["outputs"],
): { error: number; output?: string } {
  return Object.entries(outputs).reduce(
    (worst, [output, { value, estimatedError }]) => {
      const error = estimatedError / Math.abs(value);
      // An output that is zero for all one knows has no relative error.
      return error > worst.error && error < 1 ? { error, output } : worst;
    },
    { error: relativeL2 },
  );
}

/** The findings of any method but cut elements. */
export function answerFindings(
  answer: Answer<unknown, Omit<ErrorEstimate, "map">>,
  { method, tolerance }: Settings,
  outputs: Summary["outputs"] = {},
): Findings {
  const { history, seconds, parameters, adapter } = answer;
  const { rmse, max, relativeL2, warning } = answer.estimate;
  const estimatedError = { rmse, max, relativeL2 };
  const warnings = [...(answer.warnings ?? []), ...(warning ? [warning] : [])];
  for (const [name, { converges }] of Object.entries(outputs)) {
    if (converges === false)
      warnings.push(`the output ${name} does not converge, and may be unbounded`);
  }
  const { error, output } = worstError(estimatedError, outputs);
  const missed = tolerance !== undefined && !(error <= tolerance);
  if (missed) {
    const reached = `${error.toExponential(1)}${output ? `, in the output ${output}` : ""}`;
    warnings.push(
      `The tolerance ${tolerance.toExponential()} was not met: the estimated relative error is ${reached}. ${answer.advice}`,
    );
  }
  return {
    ...{ method, steps: history.length, seconds, parameters, estimatedError, history, warnings },
    ...(tolerance && { toleranceMet: !missed }),
    ...{ ...NO_OUTPUTS, outputs },
    ...(adapter && { adapter }),
  };
}
