import { HeapFull } from "@jumpcut/autodiff/internal";
import { InputError } from "@jumpcut/geometry/internal";
import type { GridAnswer, GridOptions, GridWarning } from "../../grid/answer.ts";
import { gridFields } from "../../grid/fields.ts";
import { NotConverged } from "../../grid/multigrid/conjugate-gradients.ts";
import { replay } from "../../grid/replay.ts";
import { solveOnGrid } from "../../grid/solve.ts";
import type { Model, Output, PosedProblem } from "../../problem/model.ts";
import { pose } from "../../problem/pose.ts";
import type { Problem } from "../../problem/problem.ts";
import { pauser } from "../../training/pause.ts";
import type { Data } from "./data.ts";
import { type Fields, readIn, type Sides, sidesOf } from "./sides.ts";

/** The problem, solved at some values of the unknowns. */
interface Solved {
  readonly values: readonly number[];
  readonly tolerance: number;
  readonly posed: PosedProblem;
  readonly answer: GridAnswer;
}

/** A solve, with what it predicts for each datum. */
export interface Trial extends Solved, Sides {
  readonly predictions: Float64Array;
  /** The solver's estimated error in each prediction. */
  readonly errors: Float64Array;
}

/** No solve is taken to be better than this share of its answer. */
const ROUNDING = 1e-10;

/** The map from the unknowns to what was measured. */
export class Forward {
  private readonly pause: () => Promise<void>;

  constructor(
    private readonly problem: Problem,
    private readonly unknowns: readonly string[],
    private readonly data: Data,
    private readonly options: Pick<GridOptions, "threads" | "memoryBytes" | "signal">,
  ) {
    this.pause = pauser(options.signal);
  }

  /** Refines to a tolerance, and reads the observations in the way of an `earlier` trial. */
  async solve(values: readonly number[], tolerance: number, earlier: Sides): Promise<Trial> {
    const posed = await this.pose(values);
    const answer = await solveOnGrid(posed.model, { ...this.options, tolerance });
    if (answer.stop === "signal") this.options.signal?.throwIfAborted();
    return this.predict({ values, tolerance, posed, answer }, earlier);
  }

  /** The same at other values, unless the problem makes no sense there or a region has vanished. */
  async step(from: Trial, values: readonly number[]): Promise<Trial | undefined> {
    const trial = await ifPossible(this.solve(values, from.tolerance, from));
    return trial && keepsRegions(from, trial.answer.warnings) ? trial : undefined;
  }

  /** Reads a solve's predictions, maybe once more in another way. */
  predict(solved: Solved, earlier: Sides): Trial {
    const { model } = solved.posed;
    const fields = gridFields(model, solved.answer.solution);
    const u = fields.regions.map((field) => field?.values);
    const { regions, isLenient } = sidesOf(model, this.data, u, earlier);
    const outputs = this.targetsOf(model).map(({ name }) => solved.answer.outputs[name]);
    const predictions = this.read(
      u,
      regions,
      outputs.map(({ value }) => value),
    );
    const errors = this.read(
      fields.errors,
      regions,
      outputs.map(({ estimatedError }) => estimatedError),
    ).map((error, i) => Math.max(Math.abs(error), ROUNDING * Math.abs(predictions[i])));
    return { ...solved, regions, isLenient, predictions, errors };
  }

  /**
   * The predictions at nearby values, on a trial's own cells. Each observation stays in its material,
   * since a jump that passed over it would look like a very steep slope.
   */
  nearby(
    from: Trial,
    values: readonly number[],
    isCoarse: boolean,
  ): Promise<Float64Array | undefined> {
    const attempt = async (): Promise<Float64Array | undefined> => {
      const { model: whole } = await this.pose(values);
      const model = { ...whole, outputs: this.targetsOf(whole) };
      const original = { model: from.posed.model, solution: from.answer.solution };
      const found = await replay(model, original, { ...this.options, isCoarse });
      if (!keepsRegions(from, found.warnings)) return undefined;
      const fields = gridFields(model, found.solution).regions.map((u) => u?.values);
      return this.read(fields, from.regions, found.outputs);
    };
    return ifPossible(attempt());
  }

  private async pose(values: readonly number[]): Promise<PosedProblem> {
    // Small solves never pause by themselves.
    await this.pause();
    const set = Object.fromEntries(this.unknowns.map((name, k) => [name, values[k]]));
    return pose({ ...this.problem, parameters: { ...this.problem.parameters, ...set } });
  }

  private targetsOf({ outputs }: Model): Output[] {
    return this.data.targets.map((index) => outputs[index]);
  }

  private read(fields: Fields, regions: Int32Array, outputs: readonly number[]): Float64Array {
    const found = new Float64Array(this.data.values.length);
    found.set(readIn(fields, regions, this.data.points));
    found.set(outputs, regions.length);
    return found;
  }
}

function keepsRegions({ answer }: Trial, warnings: readonly GridWarning[]): boolean {
  const wasKnown = (text: string): boolean => answer.warnings.some((old) => old.text === text);
  return warnings.every(({ about, text }) => about !== "regions" || wasKnown(text));
}

/** Values that the fit chose itself are no fault of the user's. */
async function ifPossible<Result>(work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if ([InputError, NotConverged, HeapFull].some((kind) => error instanceof kind))
      return undefined;
    throw error;
  }
}
