import type { Family, Problem, SolveResult } from "@jumpcut/nbm";
import { detailsOf, errorKindOf, isFamily, writeAtomically } from "@jumpcut/nbm/internal";
import type { FactGroup, Headline, ReportData } from "./data.ts";
import { familyFigure, familyHeadlines } from "./family.ts";
import type { FitData } from "./fit-data.ts";
import { pageHtml } from "./html.ts";
import { flowGroups, historiesOf, outputRows, runHeadlines, sensitivityGroups } from "./results.ts";
import { sampleFigures } from "./sampling/figures.ts";
import { voxelFigures } from "./sampling/voxels.ts";
import { equationText, problemGroups } from "./statement.ts";

/** What a command knows about its problem that the problem itself does not say. */
export interface ReportStyle {
  readonly lengthUnit?: string;
  /** Shown in place of the problem's own. */
  readonly equation?: string;
  /** The solution's name, with its unit. */
  readonly label?: string;
  /** Colours by sign, on the scale of the values on the interface, as a potential is drawn. */
  readonly diverging?: boolean;
  /** Shown before the errors. */
  readonly headlines?: Headline[];
  /** Shown in place of the problem's own tables. */
  readonly groups?: FactGroup[];
  readonly fit?: FitData;
}

export interface ReportInput {
  readonly title: string;
  readonly problem: Problem;
  readonly solution: SolveResult;
  readonly style?: ReportStyle;
}

/** Past this many unknowns, a list of all the cells would take much memory and time. */
const LARGEST_MESH = 3e6;

function reportData({ title, problem, solution, style = {} }: ReportInput): ReportData {
  const { label = "u", diverging = false, headlines = [], groups, lengthUnit } = style;
  const { summary, warnings, box, dimension } = solution;
  const largestError = (summary.error ?? summary.estimatedError).max;
  const { view } = detailsOf(solution);
  const cells = summary.parameters <= LARGEST_MESH ? view.cells : undefined;
  return {
    title,
    equation: style.equation ?? equationText(problem, dimension),
    headlines: [...headlines, ...runHeadlines(summary)],
    outputs: outputRows(problem, summary),
    warnings: [...warnings],
    groups: groups ?? [
      ...sensitivityGroups(problem, summary),
      ...problemGroups(problem, box, style.fit?.values),
      ...flowGroups(summary),
    ],
    lengthUnit,
    fit: style.fit,
    histories: historiesOf(solution),
    ...(view.voxels
      ? voxelFigures(view, view.voxels)
      : sampleFigures({ ...view, cells }, { label, diverging, largestError })),
  };
}

/** Adds the sliders. The rest of the page is about the member that was given. */
function withFamily(data: ReportData, family: Family): ReportData {
  const { volume, headlines } = data;
  const isKnown = errorKindOf(detailsOf(family).view) === "true";
  const label = "the family's worst RMS error, wherever it lies";
  return {
    ...data,
    headlines: familyHeadlines(family, headlines),
    volume: isKnown ? volume : { ...volume, error: volume.error && { ...volume.error, label } },
    family: familyFigure(family, volume),
  };
}

/** Writes the report on a solution: one HTML file, which works offline. */
export async function writeReport(path: string, input: ReportInput): Promise<void> {
  const [{ solution }, own] = [input, reportData(input)];
  const data = isFamily(solution) ? withFamily(own, solution) : own;
  await writeAtomically(path, await pageHtml("report", data));
}
