import * as Plot from "@observablehq/plot";
import type { History, ReportData } from "../data.ts";
import { typeset } from "../numbers.ts";
import { extent } from "../packing.ts";
import { decadeAxis, FRAME, LINE_COLOR, linearAxis } from "./axes.ts";
import { choice, div, element, responsive } from "./dom.ts";
import { figure } from "./figure.ts";

function stepAxis({ stepLabel, logarithmic, points }: History, width: number): Plot.ScaleOptions {
  const steps = points.map(([step]) => step);
  const [first, last] = extent(steps);
  if (logarithmic && last > 10 * first) return decadeAxis(stepLabel, steps);
  const margin = (last - first) / 20 + 1;
  const axis = linearAxis(
    stepLabel,
    logarithmic ? [first - margin, last + margin] : [0, last],
    width - 80,
  );
  return { ...axis, ticks: Math.min(Number(axis.ticks), last), tickFormat: ",d" };
}

function drawHistory(history: History, width: number): Element {
  const { stepLabel, valueLabel, points } = history;
  if (points.length === 0)
    return div("notice", `This run has no ${valueLabel} above zero to draw.`);
  const title = ([step, value]: number[]): string =>
    `${typeset(value, 3)}, ${stepLabel} ${step.toLocaleString("en")}`;
  return Plot.plot({
    ...FRAME,
    width,
    height: 200,
    marginLeft: 58,
    x: stepAxis(history, width),
    y: decadeAxis(
      valueLabel,
      points.map(([, value]) => value),
    ),
    marks: [
      Plot.line(points, {
        stroke: LINE_COLOR,
        strokeWidth: 2,
        marker: points.length < 25 && "dot",
      }),
      Plot.frame(),
      Plot.tip(points, Plot.pointerX({ title })),
    ],
  });
}

function captionOf({ valueLabel, points }: History): string {
  const last = points.at(-1);
  return last ? `The ${valueLabel} ends at ${typeset(last[1])}.` : "";
}

/** The loss or the residual, and the error of each grid if the run refined itself. */
export function historyFigure({ histories }: ReportData): HTMLElement {
  let [history] = histories;
  const drawing = responsive("history", (width) => drawHistory(history, width));
  const caption = element("span", {}, captionOf(history));
  const picker = choice(
    histories.map(({ name }) => name),
    0,
    (chosen) => {
      history = histories[chosen];
      caption.textContent = captionOf(history);
      drawing.redraw();
    },
  );
  const controls = histories.length > 1 ? [picker] : [];
  return figure({ name: "history", title: "Convergence", controls, body: drawing.host, caption });
}
