import type { FactGroup, ReportData } from "../data.ts";
import { historyFigure, profileFigure } from "./curves.ts";
import { div, element, showPage } from "./dom.ts";
import { sceneFigure } from "./scene.ts";
import { slicesFigure } from "./slices.ts";

function factTable({ title, facts }: FactGroup): HTMLElement {
  const cells = facts.flatMap(({ label, text }) => [
    element("dt", {}, label),
    element("dd", {}, text),
  ]);
  return element("section", {}, element("h3", {}, title), element("dl", {}, ...cells));
}

function header({ title, equation, headlines, warnings, groups }: ReportData): HTMLElement {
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
    div("facts", ...groups.map(factTable)),
  );
}

await showPage((data: ReportData) => {
  const scene = sceneFigure(data);
  return [
    header(data),
    div("overview", scene.figure, div("curves", profileFigure(data), historyFigure(data))),
    slicesFigure(data, scene.moveSlice),
  ];
});
