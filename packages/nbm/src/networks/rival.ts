import type { Field } from "@jumpcut/geometry/internal";
import type { GridAnswer } from "../grid/answer.ts";
import { gridFields } from "../grid/fields.ts";
import { type Settings, threadsOf } from "../options/settings.ts";
import { subtract } from "../problem/manufactured.ts";
import type { Model } from "../problem/model.ts";
import { rootMeanSquares } from "./correction.ts";
import { networkMaterials } from "./fields.ts";
import { type Parts, partsOf } from "./parts.ts";
import type { Fields } from "./rows.ts";
import type { NetworkAnswer } from "./solve.ts";
import type { Standing } from "./trainer.ts";

/** The networks are not worth going on with. */
export class Outdone extends Error {}

/**
 * Networks that are behind must close the gap by this factor in each round. And if their loss is so
 * many times larger between their points, then the solution has a singularity that they lack.
 */
const DEMANDS = { gain: 2, overfit: 30 };
/** Two answers agree if they differ by less than this many times their estimated errors. */
const AGREEMENT = { judged: 3, confirmed: 10 };
/** A gap beyond these multiples of the two errors comes from something between the networks' points. */
const EXPLAINED = { byGrid: 2, byLoss: 50 };

/**
 * Networks whose loss does not promise this relative error after one round take longer to reach it
 * than the grid does, if they ever do. Only a tighter tolerance is worth their time.
 */
export const SMOOTH = 2e-5;

/** Throws unless the networks' own loss says that they suit the solution. */
export function judgeAlone({ steps, error, gain }: Standing): void {
  const promise = error / gain;
  if (promise <= SMOOTH) return;
  throw new Outdone(
    `after ${steps} steps the networks' loss promised only ${promise.toExponential(1)}`,
  );
}

/** The grid's answer, as the mark that networks have to beat. */
export class Rival {
  private readonly parts: Parts;
  private readonly fields: Fields;
  private readonly cells: Float64Array;
  private gap = Number.POSITIVE_INFINITY;

  constructor(
    private readonly model: Model,
    private readonly grid: GridAnswer,
    private readonly settings: Settings,
  ) {
    const { regions, cells } = gridFields(model, grid.solution);
    this.parts = partsOf(model);
    this.fields = this.parts.origins.map((origin) => regions[origin]);
    this.cells = cells();
  }

  /** Throws unless the networks are ahead, or on their way to that. */
  judge(standing: Standing): void {
    const { steps, overfit, error, fields } = standing;
    const isInReach = (this.settings.tolerance ?? SMOOTH) >= SMOOTH;
    if (isInReach) judgeAlone(standing);
    const [before, gap] = [this.gap, this.gapTo(fields)];
    this.gap = gap;
    const { relativeL2 } = this.grid.estimatedError;
    const distance = `after ${steps} steps the networks were ${gap.toExponential(1)} from the grid's answer`;
    if (isInReach && gap > EXPLAINED.byGrid * relativeL2 + EXPLAINED.byLoss * error)
      throw new Outdone(`${distance}, which their loss does not show`);
    if (gap <= AGREEMENT.judged * relativeL2) return;
    if (gap <= before / DEMANDS.gain && overfit <= DEMANDS.overfit) return;
    throw new Outdone(`${distance}, and not catching up`);
  }

  /** Throws if the two answers are further apart than their estimates allow. */
  confirm({ representation, estimate }: NetworkAnswer): void {
    const materials = networkMaterials(this.model, representation, threadsOf(this.settings));
    const gap = this.gapTo(this.parts.origins.map((origin) => materials[origin]?.u));
    const allowed = this.grid.estimatedError.relativeL2 + estimate.relativeL2;
    if (gap <= AGREEMENT.confirmed * allowed) return;
    throw new Error(
      `their answer differs from the grid's by ${gap.toExponential(1)}, which is far more than the two estimates allow. Compare with a smaller tolerance and method grid`,
    );
  }

  /** The relative distance to some fields. */
  private gapTo(others: Fields): number {
    const differences = this.fields.map(
      (own, part) => own && difference(own, others[part] as Field),
    );
    const [size, gap] = rootMeanSquares(this.parts, this.cells, [this.fields, differences]);
    return gap / (size || gap || 1);
  }
}

function difference(a: Field, b: Field): Pick<Field, "values"> {
  return { values: (points) => subtract(a.values(points), b.values(points)) };
}
