import * as Plot from "@observablehq/plot";
import type { ConvergenceData, ConvergenceRow } from "../data.ts";
import { typeset } from "../numbers.ts";
import { extent } from "../packing.ts";
import { decadeAxis, PLOT_STYLE } from "./axes.ts";
import { div, element, responsive, showPage } from "./dom.ts";
import { figure } from "./figure.ts";

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "wye"] as const;

interface Point {
  norm: string;
  resolution: number;
  error: number;
}

/** A line of the given order above the data if it is 1, and else below. */
function guide(points: Point[], order: number): Point[] {
  const resolutions = extent(points.map((point) => point.resolution));
  const scaled = points.map(({ resolution, error }) => error * resolution ** order);
  const constant = order === 1 ? 2 * Math.max(...scaled) : Math.min(...scaled) / 2;
  const norm = `order ${order}`;
  return resolutions.map((resolution) => ({
    norm,
    resolution,
    error: constant / resolution ** order,
  }));
}

function draw(points: Point[], width: number): Element {
  const norms = [...new Set(points.map((point) => point.norm))];
  const resolutions = [...new Set(points.map((point) => point.resolution))];
  const [coarsest, finest] = extent(resolutions);
  const guides = finest > coarsest ? [...guide(points, 1), ...guide(points, 2)] : [];
  const place = { x: "resolution", y: "error", z: "norm" };
  const legend = { frameAnchor: "top-right", dx: 20 } as const;
  return Plot.plot({
    width,
    height: Math.min(480, 0.9 * width),
    marginLeft: 58,
    marginRight: 130,
    marginBottom: 40,
    style: PLOT_STYLE,
    x: {
      type: "log",
      label: "resolution",
      labelAnchor: "center",
      labelArrow: "none",
      domain: [coarsest / 1.15, finest * 1.15 * (finest / coarsest) ** (50 / (width - 240))],
      ticks: resolutions,
      tickFormat: "d",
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
function cell(norm: string, row: ConvergenceRow, before?: ConvergenceRow): HTMLElement {
  const order =
    before &&
    Math.log(before.errors[norm] / row.errors[norm]) / Math.log(row.resolution / before.resolution);
  const note =
    order !== undefined && Number.isFinite(order) ? ` (${order.toFixed(2).replace("-", "−")})` : "";
  return element("td", {}, typeset(row.errors[norm]), element("small", {}, note));
}

function table(rows: ConvergenceRow[]): HTMLElement {
  const norms = Object.keys(rows[0].errors);
  const head = ["resolution", ...norms].map((name) => element("th", {}, name));
  const lines = rows.map((row, i) =>
    element(
      "tr",
      {},
      element("td", {}, String(row.resolution)),
      ...norms.map((norm) => cell(norm, row, rows[i - 1])),
    ),
  );
  return element(
    "table",
    {},
    element("caption", {}, "Orders are in brackets."),
    element("tr", {}, ...head),
    ...lines,
  );
}

await showPage(({ title, rows }: ConvergenceData) => {
  const points = rows
    .flatMap(({ resolution, errors }) =>
      Object.entries(errors).map(([norm, error]) => ({ norm, resolution, error })),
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
      div("scroll", table(rows)),
    ),
  ];
});
