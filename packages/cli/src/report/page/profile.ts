import * as Plot from "@observablehq/plot";
import type { ProfilePiece, ReportData } from "../data.ts";
import { notation, typeset } from "../numbers.ts";
import { extent } from "../packing.ts";
import { core } from "../sampling/range.ts";
import { AXIS_NAMES, FRAME, LINE_COLOR, lengthNotation, linearAxis, tickWidth } from "./axes.ts";
import { choice, div, element, responsive } from "./dom.ts";
import { figure } from "./figure.ts";

const SHADES = ["#1d2530", "#d1600f", "#009e73", "#0072b2", "#cc79a7"];
const PROFILE_HEIGHT = 230;
const EXACT_MARKS = 40;

/** How much a profile has to show: jumps first, then variation. */
function interest(pieces: ProfilePiece[]): number[] {
  const [low, high] = extent(pieces.flatMap((piece) => piece.values));
  return [Math.min(3, new Set(pieces.map(({ region }) => region)).size), Math.max(0, high - low)];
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
  const { solution, axes, regions, open } = data.volume;
  const pieces = data.profiles[axis];
  if (pieces.length === 0) return div("notice", "This line meets no material.");
  const [low, high] = profileRange(pieces, solution);
  const [lengths, heights] = [lengthNotation(data), notation(low, high)];
  const points = pieces.flatMap(({ region, positions, values, exact }, piece) =>
    positions.map((position, i) => ({
      position,
      piece,
      region,
      value: values[i],
      exact: exact?.[i],
    })),
  );
  type Point = (typeof points)[number];
  const x = (point: Point): number => point.position / lengths.factor;
  const y = (point: Point): number => point.value / heights.factor;
  const domain = [low / heights.factor, high / heights.factor];
  const shaded = [...new Set(pieces.map(({ region }) => region))].filter((one) => one !== open);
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
      shaded.map((region, rank) =>
        Plot.rect(
          pieces.filter((piece) => piece.region === region).map((piece) => extent(piece.positions)),
          {
            x1: (ends) => ends[0] / lengths.factor,
            x2: (ends) => ends[1] / lengths.factor,
            fill: SHADES[rank % SHADES.length],
            fillOpacity: 0.1,
          },
        ),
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
          title: (point) =>
            `${typeset(point.value, 6)} at ${lengths.quantity(point.position)} (${regions[point.region].name})`,
        }),
      ),
    ],
  });
}

function profileCaption(data: ReportData, axis: number): string {
  const { axes, focus, dimension, regions } = data.volume;
  const { quantity } = lengthNotation(data);
  const pieces = data.profiles[axis];
  const met = [...new Set(pieces.map(({ region }) => regions[region].name))];
  const place = AXIS_NAMES.slice(0, dimension).map(
    (name, other) => `${name} = ${quantity(axes[other][focus[other]])}`,
  );
  return [
    `At ${place.toSpliced(axis, 1).join(", ")}.`,
    regions.length > 1 && met.length > 0 ? `Materials: ${met.join(", ")}.` : "",
    pieces[0]?.exact ? "Rings mark the exact solution." : "",
  ].join(" ");
}

/** The solution along a line, broken where it leaves a material. */
export function profileFigure(data: ReportData): HTMLElement {
  const scores = data.profiles.map(interest);
  let [axis] = [...scores.keys()].sort(
    (a, b) => scores[b][0] - scores[a][0] || scores[b][1] - scores[a][1],
  );
  const drawing = responsive("profile", (width) => drawProfile(data, axis, width));
  const caption = element("span", {}, profileCaption(data, axis));
  const picker = choice(AXIS_NAMES.slice(0, scores.length), axis, (chosen) => {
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
