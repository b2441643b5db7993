import { levenbergMarquardt } from "@jumpcut/autodiff";
import { MOST_PARAMETERS } from "@jumpcut/autodiff/internal";
import { tooManyParameters } from "../options/conflicts.ts";
import { threadsOf } from "../options/settings.ts";
import type { Nonlinear } from "../problem/equation.ts";
import {
  type Models,
  parametersOf,
  type SideModel,
  type StoredModel,
  sizeOf,
  storeModel,
} from "./models/pair.ts";
import { type StencilRow, type Stencils, stencilBatcher, stencilResidual } from "./stencils.ts";
import type { StepResult, TrainingContext } from "./trainer.ts";

/** Where a fit starts or stands. Residuals are measured in multiples of `unit`. */
export interface FitState {
  readonly models: readonly SideModel[];
  readonly unit: number;
  readonly damping?: number;
}

export type StoredFit<Stored = readonly StoredModel[]> = {
  readonly models: Stored;
  readonly unit: number;
  readonly damping: number;
};

interface Context extends Pick<TrainingContext, "settings" | "group"> {
  /** For each network, the term that the `nonlinear` weights of its taps multiply. */
  readonly nonlinears?: readonly (Nonlinear | undefined)[];
}

/** Refuses models whose JᵀJ would not fit, before any row is built for them. */
export function checkFittable(models: Models): void {
  if (sizeOf(models) > MOST_PARAMETERS) throw tooManyParameters(sizeOf(models));
}

/** Levenberg–Marquardt on some networks, over rows that may change between steps. */
export class StencilFit {
  readonly unit: number;
  private readonly start: readonly SideModel[];
  private readonly optimizer;
  private readonly batchOf: (stencils: Stencils) => StencilRow;
  private state: { readonly parameters: unknown[]; readonly damping: number };
  private batches: StencilRow[] = [];

  constructor(
    private readonly context: Context,
    { models, unit, damping }: FitState,
  ) {
    const { nonlinears, settings, group } = context;
    this.unit = unit;
    this.start = models;
    this.batchOf = stencilBatcher(models, unit, threadsOf(settings));
    this.optimizer = levenbergMarquardt(stencilResidual(models, nonlinears), {
      linear: (all) => models.map(({ network }, i) => network.singular && (all[i] as unknown[])[1]),
      threads: threadsOf(settings),
      group,
    });
    const initial = this.optimizer.init(parametersOf(models));
    this.state = { ...initial, damping: damping ?? initial.damping };
  }

  /** A fit that goes on from this one with other models. */
  regrown(models: readonly SideModel[]): StencilFit {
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

  models(): SideModel[] {
    return this.start.map((model, i) => ({ ...model, parameters: this.state.parameters[i] }));
  }

  save(): StoredFit {
    return {
      models: this.models().map(storeModel),
      unit: this.unit,
      damping: this.state.damping,
    };
  }
}
