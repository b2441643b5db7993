import {
  availableMemory,
  availableThreads,
  HeapFull,
  trimHeap,
  Workspace,
} from "@jumpcut/autodiff/internal";
import { byAxis, InputError, longestSide, type Vec3 } from "@jumpcut/geometry/internal";
import type { Model } from "../problem/model.ts";
import { type Pause, pauser } from "../training/pause.ts";
import { coverAlong } from "./adapt/band.ts";
import { mark } from "./adapt/mark.ts";
import { Progress } from "./adapt/progress.ts";
import { resolvesCurves } from "./adapt/small-shapes.ts";
import { type Stage, type StagePlan, solveStage } from "./adapt/stage.ts";
import { type Start, startOf } from "./adapt/start.ts";
import { layeredAxis } from "./adapt/stretch.ts";
import { latticeCover, SMALLEST } from "./adapt/survey.ts";
import type { Band, GridAnswer, GridOptions, GridWarning, Refinement } from "./answer.ts";
import { checkLevels, checkRegions } from "./checks.ts";
import { Geometry } from "./cutting/geometry.ts";
import { withDerivatives, worstDerivative } from "./derivatives/derivatives.ts";
import type { Grid } from "./form/system.ts";
import {
  bytesOf,
  checkCells,
  checkFirstStage,
  defaultMemory,
  FirstGridTooLarge,
  tooLarge,
} from "./limits.ts";
import type { Cover } from "./mesh/cover.ts";
import { uniformCells } from "./mesh/first-cells.ts";
import { DEEPEST_LEVEL, latticeOf } from "./mesh/frame.ts";
import { NotConverged } from "./multigrid/conjugate-gradients.ts";
import { buildGrid } from "./solver/solved.ts";
import { NO_DERIVATIVES, shortfalls, unresolved } from "./warnings.ts";

const DEFAULT_TOLERANCE = 1e-3;
const MOST_STAGES = 60;
/** A refinement aims this far past the tolerance, at no less than this fall in the errors, and at no more than this share of the memory. */
const AIM = { margin: 1.35, least: 1.5, memory: 0.7 };
/** An estimate this far under the tolerance needs no second stage to confirm it. */
const FAR_UNDER = { 1: 1e-2, 3: 0.5 };
/** For each order: how many cells of a uniform grid one coarse cell is as good as, along an axis. */
const WORTH = { 1: 2, 3: 8 };
/** Derivatives are one order less accurate than values. So many more refinements are spent on them. */
const MOST_FOR_DERIVATIVES = 2;

/** Solves a model by cut elements: on a uniform grid, or on an octree refined to a tolerance. */
export async function solveOnGrid(model: Model, options: GridOptions = {}): Promise<GridAnswer> {
  const run = new GridRun(model, options);
  if (options.resolution !== undefined) return run.uniform(options.resolution);
  if (options.band) return run.along(options.band);
  let answer = await run.adaptive();
  for (let round = 0; round < MOST_FOR_DERIVATIVES && run.wantsFinerFor(answer); round++) {
    const finer = await run.adaptive();
    if (finer.warnings.includes(NO_DERIVATIVES)) break;
    answer = finer;
  }
  return answer;
}

type Grids = Pick<StagePlan, "coarse" | "fine" | "keepsSolver">;

/** One solve. Its refinement may be broken off, and taken up again. */
export class GridRun {
  private readonly tolerance: number;
  private readonly progress: Progress;
  private readonly refinements: Refinement[] = [];
  private readonly started = performance.now();
  private readonly pause: Pause;
  private readonly memoryBytes: number;
  /** About what the last stage took. */
  private bytes = 0;
  /** By how many times the last derivatives missed their tolerance, until a refinement is made for that. */
  private lack = 0;
  private warnings: GridWarning[] = [];
  /** Where refinement stands. */
  private next?: Start;
  /** The axis across which the cells should be flat, and whether they are by now. */
  private layered?: number;
  private isFlat = false;
  private kept?: { workspace: Workspace; stage?: Stage };
  /** The last finished stage's. */
  private answer?: Omit<GridAnswer, "stop" | "toleranceMet" | "refinements">;

  constructor(
    private readonly model: Model,
    private readonly options: GridOptions,
  ) {
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    this.pause = pauser(options.signal);
    this.memoryBytes = options.memoryBytes ?? defaultMemory();
    this.progress = new Progress(
      model,
      this.tolerance,
      (options.resolution ?? options.band) !== undefined,
    );
  }

  async uniform(resolution: number): Promise<GridAnswer> {
    const { model } = this;
    const cells = uniformCells(model, resolution);
    checkCells(cells, this.options.memoryBytes);
    const halves = byAxis((axis) => Math.ceil(cells[axis] / 2));
    const gridWith = (own: Vec3): Promise<Grid> => {
      const geometry = new Geometry(model, latticeOf(model, own, this.tolerance / 100), 1);
      return buildGrid(geometry, latticeCover(geometry), this.pause);
    };
    const coarse = await gridWith(halves);
    if (this.options.memoryBytes === undefined && bytesOf(coarse) > availableMemory())
      throw tooLarge(cells, "needs more memory than this machine has");
    const fine = await gridWith(cells);
    this.warnings = checkRegions(fine.mesh);
    if (coarse.mesh.count === 0) {
      const cause = `a resolution of ${resolution} is too low to see the materials`;
      throw new InputError(cause, { key: "solver.resolution" });
    }
    // Where a cell holds much of a bend, the true normals agree worse with the facets than their own do.
    const isLanded = this.options.derivatives || resolvesCurves(fine.mesh);
    for (const { mesh } of [fine, coarse]) mesh.geometry.isLanded = isLanded;
    const ratio = Math.max(...cells) / Math.max(...halves);
    await this.solve({
      coarse,
      fine: { grid: fine, ratio },
      keepsSolver: model.outputs.length > 0,
    }).catch((error: unknown) => {
      throw error instanceof HeapFull
        ? tooLarge(cells, "does not fit in the engine's 4 GB")
        : error;
    });
    return this.finish("resolution");
  }

  async along(band: Band): Promise<GridAnswer> {
    const { geometry, cover } = coverAlong(this.model, band, this.tolerance, this.memoryBytes);
    const coarse = await buildGrid(geometry, cover, this.pause);
    await this.solve({ coarse, keepsSolver: this.model.outputs.length > 0 });
    return this.finish("resolution");
  }

  /** The cells as they stand, which at first are those that the shapes and the data ask for. */
  get start(): Start {
    this.next ??= startOf(this.model, this.tolerance);
    return this.next;
  }

  /** Refines to the tolerance, or until `isEnough` says so, which counts as a signal. */
  async adaptive(
    isEnough?: (refinement: Refinement, index: number) => boolean,
  ): Promise<GridAnswer> {
    const { model, tolerance, refinements, options } = this;
    let stop =
      this.answer && this.lack <= 1 ? this.reasonToStop(this.start.survey.geometry) : undefined;
    try {
      while (!stop) {
        if (this.layered !== undefined && !this.isFlat) {
          this.next = startOf(model, tolerance, this.layered);
          this.progress.choices = undefined;
          this.isFlat = true;
        }
        const { survey, cover } = this.start;
        const { geometry } = survey;
        if (!this.refine(cover)) return this.finish("stalled");
        if (refinements.length === 1) latticeCover(geometry, this.leastLevel(geometry), cover);
        survey.resolve(cover);
        const coarse = await buildGrid(geometry, cover, this.pause);
        this.bytes = bytesOf(coarse);
        if (!this.answer) {
          this.warnings = checkRegions(coarse.mesh);
          checkFirstStage(this.bytes, options.memoryBytes);
        } else if (this.bytes > this.memoryBytes) {
          return this.finish("memory");
        }
        await this.solve({ coarse });
        const last = refinements.length - 1;
        const isBrokenOff = isEnough?.(refinements[last], last);
        stop = this.reasonToStop(geometry) ?? (isBrokenOff ? "signal" : undefined);
      }
    } catch (error) {
      const isFull = error instanceof HeapFull;
      // Two grids have shown that there is a solution, so the fault is with this one.
      const isStuck = error instanceof NotConverged && refinements.length > 1;
      this.release();
      if (isFull && !this.answer) throw new FirstGridTooLarge("does not fit in the engine's 4 GB");
      if (!this.answer || !(isFull || isStuck || options.signal?.aborted)) throw error;
      stop = isFull ? "memory" : isStuck ? "stalled" : "signal";
    }
    return this.finish(stop);
  }

  /** Whether the next `adaptive` should go on for the derivatives. At edges it would gain too little. */
  wantsFinerFor({ stop, outputs }: GridAnswer): boolean {
    if (!this.options.derivatives || stop !== "tolerance" || this.next?.survey.geometry.order !== 3)
      return false;
    this.lack = worstDerivative(this.model, outputs) / this.tolerance;
    return this.lack > 1;
  }

  /** The stage's solvers are released when it ends, unless derivatives may need them. */
  private async solve(grids: Grids): Promise<void> {
    this.release();
    const workspace = new Workspace(this.options.threads ?? availableThreads());
    this.kept = { workspace };
    try {
      const stage = await this.solveIn(workspace, grids);
      if (this.options.derivatives) this.kept = { workspace, stage };
    } finally {
      if (!this.kept.stage) this.release();
    }
  }

  private release(): void {
    this.kept?.workspace.release();
    this.kept = undefined;
    trimHeap();
  }

  private async solveIn(workspace: Workspace, grids: Grids): Promise<Stage> {
    const { progress, options, pause } = this;
    const history: number[] = [];
    const stage = await solveStage(workspace, {
      ...grids,
      guess: progress.best,
      pause,
      onCycle(residual) {
        history.push(residual);
        options.onCycle?.(history.length, residual);
      },
    });
    const warnings = checkLevels(stage, this.tolerance);
    this.answer = {
      ...(await progress.record(stage, pause)),
      history: Float64Array.from(history),
      warnings,
    };
    if (this.next && !options.leastResolution)
      this.layered ??= layeredAxis(stage, progress.excess());
    const refinement = {
      unknowns: stage.fine.grid.dofs.free,
      cycles: history.length,
      seconds: (performance.now() - this.started) / 1000,
      error: Math.max(...progress.goals.map((goal) => goal.relative)),
    };
    options.onRefinement?.(refinement, this.refinements.length);
    this.refinements.push(refinement);
    return stage;
  }

  private reasonToStop({ order }: Geometry): GridAnswer["stop"] | undefined {
    const { progress, refinements, options } = this;
    const isConfirmed =
      refinements.length > 1 || (progress.excess() < FAR_UNDER[order] && !options.leastResolution);
    if (progress.excess() > 1 || !isConfirmed)
      return refinements.length < MOST_STAGES ? undefined : "stalled";
    return progress.goals.some((goal) => goal.hasStalled) ? "stalled" : "tolerance";
  }

  /** Splits the cells that mattered most in the last stage. It is false if none was large enough. */
  private refine(cover: Cover): boolean {
    const { choices } = this.progress;
    if (!choices) return true;
    this.progress.choices = undefined;
    const { tree } = cover;
    const smallest = SMALLEST * longestSide(this.model.box);
    const factor = Math.max(
      AIM.margin * Math.max(this.progress.excess(), this.lack ** 2),
      AIM.least,
    );
    this.lack = 0;
    const cells = mark(choices, factor, (AIM.memory * this.memoryBytes) / this.bytes).filter(
      (cell) => tree.sizeOf(cell) > smallest && tree.level.data[cell] < DEEPEST_LEVEL - 1,
    );
    for (const cell of cells) cover.split(cell);
    return cells.length > 0;
  }

  /** The level of the coarse cells whose halves have the least resolution that was asked for. */
  private leastLevel({ tree, lattice, order }: Geometry): number {
    const cells = longestSide(this.model.box) / tree.levels.longest(lattice.level);
    return (
      lattice.level +
      Math.ceil(Math.log2((this.options.leastResolution ?? 1) / (WORTH[order] * cells)) - 1e-9)
    );
  }

  private async finish(stop: GridAnswer["stop"]): Promise<GridAnswer> {
    const { progress, refinements, model, options } = this;
    const answer = this.answer as NonNullable<GridRun["answer"]>;
    const toleranceMet = progress.goals.every((goal) => goal.excess <= 1 && !goal.hasStalled);
    const isAsked = stop !== "resolution" || options.tolerance !== undefined;
    const missed = isAsked
      ? shortfalls(model, progress, this.tolerance, stop, options.resolution)
      : [];
    const unseen = unresolved(this.next?.survey.unresolved);
    const { outputs, warnings: more } = await this.derived(answer.outputs);
    const warnings = [...this.warnings, ...unseen, ...answer.warnings, ...missed, ...more];
    return { ...answer, outputs, refinements: [...refinements], stop, toleranceMet, warnings };
  }

  private async derived(
    outputs: GridAnswer["outputs"],
  ): Promise<Pick<GridAnswer, "outputs" | "warnings">> {
    const stage = this.kept?.stage;
    try {
      if (stage)
        return await withDerivatives(stage, outputs, this.progress.field.relative, this.pause);
    } catch (error) {
      if (!(error instanceof HeapFull || this.options.signal?.aborted)) throw error;
    } finally {
      this.release();
    }
    return { outputs, warnings: this.options.derivatives ? [NO_DERIVATIVES] : [] };
  }
}
