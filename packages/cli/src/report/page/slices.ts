import * as Plot from "@observablehq/plot";
import type { Interval, Layer, ReportData, Triple, Volume } from "../data.ts";
import { extent } from "../packing.ts";
import { AXIS_NAMES, lengthNotation, linearAxis, PLOT_STYLE, tickWidth } from "./axes.ts";
import { colorBar } from "./color-bar.ts";
import { div, element, responsive, toggle } from "./dom.ts";
import { figure } from "./figure.ts";
import { type Cut, type Picture, paintSlice, planeAxes } from "./raster.ts";

/** A thinner slice than this is stretched, or nothing could be seen in it. */
const LARGEST_ASPECT = 4;
const CONTOUR_BANDS = 16;

/** A slice at twice the given size, so that it stays crisp in print. */
export function sliceCanvas(
  volume: Volume,
  layer: Layer,
  cut: Cut,
  { region, ...size }: Picture,
): HTMLCanvasElement {
  const [width, height] = [size.width, size.height].map((length) => 2 * Math.ceil(length));
  const bands = layer.contours ? CONTOUR_BANDS : undefined;
  const pixels = paintSlice(volume, layer, cut, { region, width, height, bands });
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(pixels, width, height), 0, 0);
  return canvas;
}

function drawSlice(
  data: ReportData,
  layer: Layer,
  cut: Cut,
  region: Triple<Interval>,
  room: number,
): Element {
  const { axes } = data.volume;
  const { factor, label, quantity } = lengthNotation(data);
  const [across, up] = planeAxes(cut.axis);
  const [x, y] = [across, up].map((axis) => region[axis].map((end) => end / factor));
  const aspect = Math.min(
    LARGEST_ASPECT,
    Math.max(1 / LARGEST_ASPECT, (x[1] - x[0]) / (y[1] - y[0])),
  );
  const margins = {
    marginLeft: tickWidth(y) + 28,
    marginRight: 14,
    marginTop: 24,
    marginBottom: 38,
  };
  const side = room - margins.marginLeft - margins.marginRight;
  const [width, height] = [side * Math.min(1, aspect), side / Math.max(1, aspect)].map(Math.round);
  const picture = sliceCanvas(data.volume, layer, cut, { region, width, height }).toDataURL();
  return Plot.plot({
    ...margins,
    width: width + margins.marginLeft + margins.marginRight,
    height: height + margins.marginTop + margins.marginBottom,
    style: PLOT_STYLE,
    x: linearAxis(label(AXIS_NAMES[across]), x, width),
    y: linearAxis(label(AXIS_NAMES[up]), y, height, 50),
    marks: [
      Plot.image([0], {
        src: picture,
        frameAnchor: "middle",
        width,
        height,
        preserveAspectRatio: "none",
      }),
      Plot.frame(),
      Plot.text([`${AXIS_NAMES[cut.axis]} = ${quantity(axes[cut.axis][cut.index])}`], {
        frameAnchor: "top",
        dy: -17,
      }),
    ],
  });
}

/** Three slices of the solution and of its error. `onMove` hears of each move of a slider. */
export function slicesFigure(data: ReportData, onMove: (cut: Cut) => void): HTMLElement {
  const { axes, closeUp, focus, solution, error } = data.volume;
  const whole = [extent(axes[0]), extent(axes[1]), extent(axes[2])] as const;
  let region: Triple<Interval> = whole;
  const cuts = focus.map((index, axis) => ({ axis, index }));
  const layers = [solution, error];
  const rows = layers.map((layer) =>
    cuts.map((cut) => responsive("slice", (width) => drawSlice(data, layer, cut, region, width))),
  );
  const sliders = cuts.map((cut) => {
    const slider = element("input", { type: "range", max: String(axes[cut.axis].length - 1) });
    slider.valueAsNumber = cut.index;
    slider.oninput = () => {
      cut.index = slider.valueAsNumber;
      for (const row of rows) row[cut.axis].redraw();
      onMove(cut);
    };
    return element("label", {}, AXIS_NAMES[cut.axis], slider);
  });
  const panels = layers.flatMap((layer, row) => [
    div("columns", ...rows[row].map((slice) => slice.host)),
    colorBar(layer),
  ]);
  const zoom = toggle("close-up", false, (on) => {
    region = on ? closeUp : whole;
    for (const slice of rows.flat()) slice.redraw();
  });
  return figure({
    name: "slices",
    title: "Slices",
    controls: String(closeUp) === String(whole) ? [] : [zoom],
    body: div("slices", div("columns sliders", ...sliders), ...panels),
    caption: [
      "The solution with its contours, and below it its error: computed minus true.",
      data.surface ? "The black line is the interface." : "",
    ].join(" "),
  });
}
