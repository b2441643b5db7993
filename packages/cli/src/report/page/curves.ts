import * as Plot from "@observablehq/plot";
import type { History, ProfilePiece, ReportData } from "../data.ts";
import { notation, typeset } from "../numbers.ts";
import { extent } from "../packing.ts";
import { core } from "../sampling/range.ts";
import {
  AXIS_NAMES,
  decadeAxis,
  lengthNotation,
  linearAxis,
  PLOT_STYLE,
  tickWidth,
} from "./axes.ts";
import { choice, div, element, responsive } from "./dom.ts";
import { figure } from "./figure.ts";

const LINE_COLOR = "#23608e";
const FRAME = { marginTop: 8, marginRight: 14, marginBottom: 38, style: PLOT_STYLE };
const PROFILE_HEIGHT = 230;
const EXACT_MARKS = 40;

/** How much a profile has to show: jumps first, then variation. */
function interest(pieces: ProfilePiece[]): number[] {
  const [low, high] = extent(pieces.flatMap((piece) => piece.values));
  return [Math.min(2, pieces.length), high - low];
}

/** The heights to show: the profile's own, but neither a pole nor a constant's rounding noise. */
function profileRange(
  pieces: ProfilePiece[],
  { range }: ReportData["volume"]["solution"],
): number[] {
  const values = Float64Array.from(pieces.flatMap((piece) => piece.values));
  const [bottom, top] = extent([range.low, range.high, ...core(values, 0.08)]);
  const span = top - bottom;
  const [low, high] = extent(values).map((value) =>
    Math.max(bottom - span, Math.min(top + span, value)),
  );
  const margin = high - low > 1e-3 * span ? 0.07 * (high - low) : span / 2;
  return [low - margin, high + margin];
}

function drawProfile(data: ReportData, axis: number, width: number): Element {
  const { solution, axes } = data.volume;
  const pieces = data.profiles[axis];
  const [low, high] = profileRange(pieces, solution);
  const [lengths, heights] = [lengthNotation(data), notation(low, high)];
  const points = pieces.flatMap(({ positions, values, exact }, piece) =>
    positions.map((position, i) => ({ position, piece, value: values[i], exact: exact?.[i] })),
  );
  type Point = (typeof points)[number];
  const x = (point: Point): number => point.position / lengths.factor;
  const y = (point: Point): number => point.value / heights.factor;
  const domain = [low / heights.factor, high / heights.factor];
  const stride = Math.ceil(points.length / EXACT_MARKS);
  return Plot.plot({
    ...FRAME,
    width,
    height: PROFILE_HEIGHT,
    marginLeft: Math.max(58, tickWidth(domain) + 28),
    x: linearAxis(
      lengths.label(AXIS_NAMES[axis]),
      extent(axes[axis]).map((end) => end / lengths.factor),
      width - 80,
    ),
    y: { ...linearAxis(heights.label(solution.label), domain, PROFILE_HEIGHT, 50), grid: true },
    marks: [
      Plot.rect(
        pieces.filter((piece) => piece.inside).map((piece) => extent(piece.positions)),
        {
          x1: (ends) => ends[0] / lengths.factor,
          x2: (ends) => ends[1] / lengths.factor,
          fill: "#1d2530",
          fillOpacity: 0.08,
        },
      ),
      Plot.line(points, { x, y, z: "piece", stroke: LINE_COLOR, strokeWidth: 2, clip: true }),
      Plot.dot(
        points.filter((point, i) => point.exact !== undefined && i % stride === stride >> 1),
        {
          x,
          y: (point) => point.exact / heights.factor,
          r: 3,
          stroke: "#d1600f",
          strokeWidth: 1.1,
          clip: true,
        },
      ),
      Plot.frame(),
      Plot.tip(
        points,
        Plot.pointerX({
          x,
          y,
          title: (point) => `${typeset(point.value, 6)} at ${lengths.quantity(point.position)}`,
        }),
      ),
    ],
  });
}

function profileCaption(data: ReportData, axis: number): string {
  const { axes, focus } = data.volume;
  const { quantity } = lengthNotation(data);
  const pieces = data.profiles[axis];
  const place = AXIS_NAMES.map((name, other) => `${name} = ${quantity(axes[other][focus[other]])}`);
  return [
    `At ${place.toSpliced(axis, 1).join(", ")}.`,
    pieces.some((piece) => piece.inside) ? "The inside is shaded." : "",
    pieces[0].exact ? "Rings mark the exact solution." : "",
  ].join(" ");
}

/** The solution along a line, broken where it crosses the interface. */
export function profileFigure(data: ReportData): HTMLElement {
  const scores = data.profiles.map(interest);
  let [axis] = [0, 1, 2].sort((a, b) => scores[b][0] - scores[a][0] || scores[b][1] - scores[a][1]);
  const drawing = responsive("profile", (width) => drawProfile(data, axis, width));
  const caption = element("span", {}, profileCaption(data, axis));
  const picker = choice(AXIS_NAMES, axis, (chosen) => {
    axis = chosen;
    caption.textContent = profileCaption(data, axis);
    drawing.redraw();
  });
  return figure({
    name: "profile",
    title: "Profile",
    controls: [picker],
    body: drawing.host,
    caption,
  });
}

function drawHistory({ stepLabel, valueLabel, points }: History, width: number): Element {
  const [first, last] = extent(points.map(([step]) => step));
  const steps = linearAxis(stepLabel, [Math.min(0, first), Math.max(1, last)], width - 80);
  return Plot.plot({
    ...FRAME,
    width,
    height: 200,
    marginLeft: 58,
    x: { ...steps, ticks: Math.min(Number(steps.ticks), Math.max(1, last)), tickFormat: ",d" },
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
      Plot.tip(
        points,
        Plot.pointerX({ title: ([step, value]) => `${typeset(value, 3)} at ${stepLabel} ${step}` }),
      ),
    ],
  });
}

/** The loss curve. */
export function historyFigure({ history }: ReportData): HTMLElement {
  const last = history.points.at(-1);
  return figure({
    name: "history",
    title: "Convergence",
    body: last
      ? responsive("history", (width) => drawHistory(history, width)).host
      : div("notice", `This run has no ${history.valueLabel} above zero to draw.`),
    caption: last ? `The ${history.valueLabel} ends at ${typeset(last[1])}.` : "",
  });
}
