import type { Problem, SolveResult } from "@jumpcut/nbm";
import { writeAtomically } from "@jumpcut/nbm/internal";
import { fieldsOf } from "../fields.ts";
import type { FactGroup, Headline, History, ReportData } from "./data.ts";
import { pageHtml } from "./html.ts";
import { sampleFigures } from "./sampling/figures.ts";
import { equationText, problemGroups, runHeadlines } from "./statement.ts";

/** What a command knows about its problem that the problem itself does not say. */
export interface ReportStyle {
  readonly lengthUnit?: string;
  /** The solution's name, with its unit. */
  readonly label?: string;
  /** Colours by sign, on the scale of the values on the interface, as a potential is drawn. */
  readonly diverging?: boolean;
  /** Shown before the errors. */
  readonly headlines?: Headline[];
  /** Shown in place of the problem's own tables. */
  readonly groups?: FactGroup[];
}

export interface ReportInput {
  readonly title: string;
  readonly problem: Problem;
  readonly solution: SolveResult;
  readonly style?: ReportStyle;
}

const HISTORY_POINTS = 1000;

function historyOf({ history, summary }: SolveResult): History {
  const stride = Math.ceil(history.length / HISTORY_POINTS);
  const points: History["points"] = [];
  history.forEach((loss, index) => {
    const kept = index % stride === 0 || index === history.length - 1;
    if (kept && loss > 0 && loss < Infinity) points.push([index + 1, loss]);
  });
  return summary.method === "grid"
    ? { stepLabel: "iteration", valueLabel: "relative residual", points }
    : { stepLabel: "step", valueLabel: "loss", points };
}

function reportData({ title, problem, solution, style = {} }: ReportInput): ReportData {
  const { label = "u", diverging = false, headlines = [], groups, lengthUnit } = style;
  const { summary, warnings, box } = solution;
  const largestError = (summary.error ?? summary.estimatedError).max;
  return {
    title,
    equation: equationText(problem),
    headlines: [...headlines, ...runHeadlines(summary)],
    warnings: [...warnings],
    groups: groups ?? problemGroups(problem, box),
    lengthUnit,
    history: historyOf(solution),
    ...sampleFigures(fieldsOf(solution), { label, diverging, largestError }),
  };
}

/** Writes the report on a solution: one HTML file, which works offline. */
export async function writeReport(path: string, input: ReportInput): Promise<void> {
  await writeAtomically(path, await pageHtml("report", reportData(input)));
}
