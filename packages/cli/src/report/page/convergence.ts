import * as Plot from "@observablehq/plot";
import type { ConvergenceData, ConvergenceRow } from "../data.ts";
import { typeset } from "../numbers.ts";
import { extent } from "../packing.ts";
import { decadeAxis, PLOT_STYLE } from "./axes.ts";
import { div, element, responsive, showPage, table } from "./dom.ts";
import { figure } from "./figure.ts";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "wye"] as const;

interface Point {
  norm: string;
  cells: number;
  error: number;
}

/** The walls are nodes too, so the spacing goes as one over this. */
const cellsOf = ({ resolution }: ConvergenceRow): number => resolution - 1;

/** A line of the given order: above the data for the first order, and else below. */
function guide(points: Point[], order: number): Point[] {
  const [least, greatest] = extent(points.map(({ cells, error }) => error * cells ** order));
  const constant = order === 1 ? 2 * greatest : least / 2;
  const ends = extent(points.map((point) => point.cells));
  return ends.map((cells) => ({ norm: `order ${order}`, cells, error: constant / cells ** order }));
}

function draw(points: Point[], width: number): Element {
  const norms = [...new Set(points.map((point) => point.norm))];
  const ticks = [...new Set(points.map((point) => point.cells))];
  const [coarsest, finest] = extent(ticks);
  const guides = finest > coarsest ? [...guide(points, 1), ...guide(points, 2)] : [];
  const labelRoom = (finest / coarsest) ** (50 / Math.max(50, width - 250));
  const place = { x: "cells", y: "error", z: "norm" };
  const legend = { frameAnchor: "top-right", dx: 20 } as const;
  return Plot.plot({
    width,
    height: Math.min(480, 0.9 * width),
    marginLeft: 58,
    marginRight: 145,
    marginBottom: 40,
    style: PLOT_STYLE,
    x: {
      type: "log",
      label: "resolution",
      labelAnchor: "center",
      labelArrow: "none",
      domain: [coarsest / 1.15, finest * 1.15 * labelRoom],
      ticks,
      tickFormat: (cells: number) => String(cells + 1),
    },
    y: decadeAxis(
      "error",
      [...points, ...guides].map((point) => point.error),
    ),
    color: { domain: norms, range: COLORS },
    symbol: { domain: norms, range: SYMBOLS },
    marks: [
      Plot.frame(),
      Plot.line(guides, { ...place, stroke: "#7a8491", strokeWidth: 1, strokeDasharray: "5 4" }),
      Plot.text(
        guides,
        Plot.selectLast({ ...place, text: "norm", fill: "#5b6572", textAnchor: "start", dx: 8 }),
      ),
      Plot.line(points, { ...place, stroke: "norm", strokeWidth: 1.8 }),
      Plot.dot(points, {
        ...place,
        fill: "norm",
        symbol: "norm",
        r: 4.5,
        tip: true,
        title: (point) => typeset(point.error, 3),
      }),
      norms.map((norm, row) => [
        Plot.dot([norm], {
          ...legend,
          dy: 12 + 20 * row,
          fill: Plot.identity,
          symbol: Plot.identity,
          r: 4.5,
        }),
        Plot.text([norm], {
          ...legend,
          dx: 32,
          dy: 12 + 20 * row,
          textAnchor: "start",
          lineAnchor: "middle",
        }),
      ]),
    ],
  });
}

/** An error, with its order since the row before. */
function cell(
  norm: string,
  row: ConvergenceRow,
  before?: ConvergenceRow,
): (string | HTMLElement)[] {
  const order =
    before &&
    Math.log(before.errors[norm] / row.errors[norm]) / Math.log(cellsOf(row) / cellsOf(before));
  const note =
    order !== undefined && Number.isFinite(order) ? ` (${order.toFixed(2).replace("-", "−")})` : "";
  return [typeset(row.errors[norm]), element("small", {}, note)];
}

function errorTable(rows: ConvergenceRow[]): HTMLElement {
  const norms = Object.keys(rows[0].errors);
  const lines = rows.map((row, i) => [
    String(row.resolution),
    ...norms.map((norm) => cell(norm, row, rows[i - 1])),
  ]);
  return table([["resolution", ...norms], ...lines], {}, "Orders are in brackets.");
}

await showPage(({ title, rows }: ConvergenceData) => {
  const points = rows
    .flatMap((row) =>
      Object.entries(row.errors).map(([norm, error]) => ({ norm, cells: cellsOf(row), error })),
    )
    .filter((point) => point.error > 0);
  const body =
    points.length > 0
      ? responsive("orders", (width) => draw(points, width)).host
      : div("notice", "Every error is zero.");
  const caption = "Both axes are logarithmic, so the slope of a line is its order.";
  return [
    div(
      "narrow",
      element("h1", {}, title),
      figure({ name: "convergence", title: "Error against resolution", body, caption }),
      errorTable(rows),
    ),
  ];
});
