import { levenbergMarquardt } from "@jumpcut/autodiff";
import { MOST_PARAMETERS } from "@jumpcut/autodiff/internal";
import { tooManyParameters } from "../options/conflicts.ts";
import { threadsOf } from "../options/settings.ts";
import { type BySide, bySide, SIDES } from "../problem/sides.ts";
import {
  type ModelPair,
  pairSize,
  restoreModel,
  type StoredModel,
  storeModel,
} from "./models/pair.ts";
import { type StencilRow, type Stencils, stencilBatcher, stencilResidual } from "./stencils.ts";
import type { StepResult, TrainingContext } from "./trainer.ts";

/** Where a fit starts or stands. Residuals are measured in multiples of `unit`. */
export interface FitState {
  readonly models: ModelPair;
  readonly unit: number;
  readonly damping?: number;
}

export type StoredFit = {
  readonly models: { readonly inside: StoredModel; readonly outside: StoredModel };
  readonly unit: number;
  readonly damping: number;
};

type Context = Pick<TrainingContext, "equation" | "settings" | "group">;

/** Refuses models whose JᵀJ would not fit, before any row is built for them. */
export function checkFittable(models: ModelPair): void {
  if (pairSize(models) > MOST_PARAMETERS) throw tooManyParameters(pairSize(models));
}

/** Levenberg–Marquardt on a pair of networks, over rows that may change between steps. */
export class StencilFit {
  readonly unit: number;
  private readonly start: ModelPair;
  private readonly optimizer;
  private readonly batchOf: (stencils: Stencils) => StencilRow;
  private state: { readonly parameters: BySide<unknown>; readonly damping: number };
  private batches: StencilRow[] = [];

  constructor(
    private readonly context: Context,
    { models, unit, damping }: FitState,
  ) {
    const { equation, settings, group } = context;
    this.unit = unit;
    this.start = models;
    this.batchOf = stencilBatcher(models, unit, threadsOf(settings));
    this.optimizer = levenbergMarquardt(stencilResidual(equation, models), {
      linear: (pair) =>
        SIDES.map((side) => models[side].network.singular && (pair[side] as unknown[])[1]),
      threads: threadsOf(settings),
      group,
    });
    const initial = this.optimizer.init(bySide((side) => models[side].parameters));
    this.state = { ...initial, damping: damping ?? initial.damping };
  }

  static restore(context: Context, { models, ...rest }: StoredFit): StencilFit {
    const restored = bySide((side) => restoreModel(models[side], context.settings.networks[side]));
    return new StencilFit(context, { ...rest, models: restored });
  }

  /** A fit that goes on from this one with other models. */
  regrown(models: ModelPair): StencilFit {
    return new StencilFit(this.context, {
      models,
      unit: this.unit,
      damping: Math.max(this.state.damping, 1e-6),
    });
  }

  /** Takes this process's share of the rows. */
  use(stencils: readonly Stencils[]): void {
    this.batches = stencils.filter(({ targets }) => targets.length > 0).map(this.batchOf);
  }

  async step(): Promise<StepResult> {
    const { loss, converged, ...state } = await this.optimizer.step(this.state, this.batches);
    this.state = state;
    return { loss, converged };
  }

  models(): ModelPair {
    return bySide((side) => ({ ...this.start[side], parameters: this.state.parameters[side] }));
  }

  save(): StoredFit {
    const models = this.models();
    return {
      models: bySide((side) => storeModel(models[side])),
      unit: this.unit,
      damping: this.state.damping,
    };
  }
}
