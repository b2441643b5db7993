import type { FactGroup, OutputRow, ReportData } from "../data.ts";
import { div, element, showPage, table } from "./dom.ts";
import { familyFigure } from "./family.ts";
import { fitSection } from "./fit.ts";
import { historyFigure } from "./history.ts";
import { planeFigure } from "./plane.ts";
import { profileFigure } from "./profile.ts";
import { sceneFigure } from "./scene.ts";
import { slicesFigure } from "./slices.ts";

function factTable({ title, facts }: FactGroup): HTMLElement {
  const cells = facts.flatMap(({ label, text }) => [
    element("dt", {}, label),
    element("dd", {}, text),
  ]);
  return element("section", {}, element("h3", {}, title), element("dl", {}, ...cells));
}

function outputTable(outputs: OutputRow[]): HTMLElement {
  const rows = outputs.map(({ name, value, error, meaning, remark }) => [
    name,
    value,
    [error, remark && element("mark", {}, remark)],
    meaning,
  ]);
  return table([["output", "value", "estimated error", "what it is"], ...rows], { id: "outputs" });
}

function header({
  title,
  equation,
  headlines,
  outputs,
  warnings,
  groups,
  fit,
}: ReportData): HTMLElement {
  const cards = headlines.map(({ label, text, note }) =>
    div(
      "headline",
      element("h3", {}, label),
      element("strong", {}, text),
      element("small", {}, note),
    ),
  );
  return element(
    "header",
    {},
    div(
      "masthead",
      div("title", element("h1", {}, title), element("p", { className: "equation" }, equation)),
      div("headlines", ...cards),
    ),
    ...warnings.map((warning) => element("p", { className: "warning" }, warning)),
    fit && fitSection(fit),
    outputs.length > 0 ? outputTable(outputs) : undefined,
    div("facts", ...groups.map(factTable)),
  );
}

await showPage((data: ReportData) => {
  const top = [header(data), data.family && familyFigure(data, data.family)];
  if (data.volume.dimension === 2) {
    return [...top, planeFigure(data), div("pair", profileFigure(data), historyFigure(data))];
  }
  const scene = sceneFigure(data);
  return [
    ...top,
    div("overview", scene.figure, div("curves", profileFigure(data), historyFigure(data))),
    slicesFigure(data, scene.moveSlice),
  ];
});
