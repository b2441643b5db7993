import type { GridAnswer, GridOptions, RefinementListener } from "./grid/answer.ts";
import type { NetworkAnswer } from "./networks/solve.ts";
import { type Settings, threadsOf } from "./options/settings.ts";
import type { Representation } from "./result.ts";
import { answerFindings, elementFindings, type Findings } from "./summary.ts";
import type { Controls } from "./training/loop.ts";

/** Ways to watch, stop and continue a run of any method. */
export type SolveControls = Controls & {
  /** Called after each grid that the grid method finishes. */
  readonly onRefinement?: RefinementListener;
};

/** What a method hands back. */
export interface Found {
  readonly representation: Representation;
  readonly findings: Findings;
}

export function gridOptions(
  settings: Settings,
  { signal, onProgress, onRefinement }: SolveControls,
): GridOptions {
  const { tolerance, resolution, derivatives, elements } = settings;
  return {
    ...{ tolerance, resolution, derivatives, ...elements, signal, onRefinement },
    threads: threadsOf(settings),
    onCycle: (step, loss) => onProgress?.({ stage: "solving", step, loss }),
  };
}

export function foundOnGrid(answer: GridAnswer, settings: Settings): Found {
  const representation = { elements: answer.solution };
  return { representation, findings: elementFindings(answer, settings) };
}

export function foundByNetworks(answer: NetworkAnswer, settings: Settings): Found {
  const { representation, outputs } = answer;
  return { representation, findings: answerFindings(answer, settings, outputs) };
}
