import * as Plot from "@observablehq/plot";
import type { FitData, FitPoint } from "../fit-data.ts";
import { notation, typeset } from "../numbers.ts";
import { extent } from "../packing.ts";
import { FRAME, LINE_COLOR, linearAxis } from "./axes.ts";
import { div, element, responsive, table } from "./dom.ts";
import { figure } from "./figure.ts";

const HEIGHT = 280;
const GUIDE = { stroke: "#9aa3ad" };

/** A quantity along one side of a plot. */
interface Axis {
  readonly scale: Plot.ScaleOptions;
  readonly ends: number[];
}

function axisOf(name: string, values: number[], length: number, room?: number): Axis {
  const [low, high] = extent(values);
  const margin = (high - low) / 20 || Math.abs(high) / 20 || 1;
  const ends = [low - margin, high + margin];
  const { factor, label, tick } = notation(ends[0], ends[1]);
  const { ticks } = linearAxis(name, [ends[0] / factor, ends[1] / factor], length, room);
  return { scale: { ...linearAxis(label(name), ends, length), ticks, tickFormat: tick }, ends };
}

function title({ number, at, measured, fitted }: FitPoint): string {
  const place = at.map((x) => typeset(x, 4)).join(", ");
  const values = `measured ${typeset(measured, 6)}\nfitted ${typeset(fitted, 6)}`;
  return `observation ${number} at (${place})\n${values}`;
}

function scatter(
  points: FitPoint[],
  width: number,
  [x, y]: Axis[],
  place: Record<"x" | "y", (point: FitPoint) => number>,
  guide: Plot.Markish,
): Element {
  const r = points.length > 200 ? 1.8 : 3;
  return Plot.plot({
    ...FRAME,
    width,
    height: HEIGHT,
    marginLeft: 64,
    x: x.scale,
    y: y.scale,
    marks: [
      guide,
      Plot.dot(points, { ...place, r, fill: LINE_COLOR, fillOpacity: 0.7 }),
      Plot.frame(),
      Plot.tip(points, Plot.pointer({ ...place, title })),
    ],
  });
}

function drawMatch(points: FitPoint[], width: number): Element {
  const values = points.flatMap(({ measured, fitted }) => [measured, fitted]);
  const axes = [axisOf("fitted", values, width - 80), axisOf("measured", values, HEIGHT, 45)];
  const diagonal = axes[0].ends.map((end) => [end, end]);
  const place = { x: (point: FitPoint) => point.fitted, y: (point: FitPoint) => point.measured };
  return scatter(points, width, axes, place, Plot.line(diagonal, GUIDE));
}

function drawResiduals(points: FitPoint[], width: number): Element {
  const x = ({ fitted }: FitPoint): number => fitted;
  const y = ({ measured, fitted, deviation = 1 }: FitPoint): number =>
    (measured - fitted) / deviation;
  const name = points[0].deviation ? "(measured − fitted) / σ" : "measured − fitted";
  const both = points.flatMap((point) => [y(point), -y(point)]);
  const axes = [axisOf("fitted", points.map(x), width - 80), axisOf(name, both, HEIGHT, 45)];
  return scatter(points, width, axes, { x, y }, Plot.ruleY([0], GUIDE));
}

function tableUnlessEmpty(id: string, rows: string[][]): HTMLElement | undefined {
  return rows.length > 1 ? table(rows, { id, className: "fitted" }) : undefined;
}

function figures({ points, count }: FitData): HTMLElement | undefined {
  if (points.length === 0) return undefined;
  const shown = points.length < count ? ` Drawn: ${points.length} of ${count}.` : "";
  return div(
    "pair",
    figure({
      name: "match",
      title: "Measured against fitted",
      body: responsive("match", (width) => drawMatch(points, width)).host,
      caption: `On the line they agree.${shown}`,
    }),
    figure({
      name: "residuals",
      title: "Residuals",
      body: responsive("residuals", (width) => drawResiduals(points, width)).host,
      caption: "Noise scatters evenly. A pattern is something that the problem leaves out.",
    }),
  );
}

/** The unknowns of a fit, and how well it matches its data. */
export function fitSection(fit: FitData): HTMLElement {
  return element(
    "section",
    { id: "fit" },
    tableUnlessEmpty("unknowns", fit.unknowns),
    tableUnlessEmpty("targets", fit.targets),
    element("small", {}, fit.caption),
    figures(fit),
  );
}
