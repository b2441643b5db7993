import * as Plot from "@observablehq/plot";
import {
  type Interval,
  type Layer,
  planeAxes,
  type Rectangles,
  type ReportData,
  type Triple,
  type Volume,
} from "../data.ts";
import { extent } from "../packing.ts";
import { AXIS_NAMES, lengthNotation, linearAxis, PLOT_STYLE, tickWidth } from "./axes.ts";
import { colorBar } from "./color-bar.ts";
import { div, element, responsive, toggle } from "./dom.ts";
import { figure } from "./figure.ts";
import { type Cut, type Picture, paintSlice } from "./raster.ts";

/** A thinner slice than this is stretched, or nothing could be seen in it. */
const LARGEST_ASPECT = 4;
const CONTOUR_BANDS = 16;
/** Colours that the colour maps do not have. */
const MESH_COLORS = { viridis: "rgb(235 110 30 / 0.75)", diverging: "rgb(40 50 60 / 0.45)" };

/** What the reader has chosen to see of a slice. */
interface Look {
  region: Triple<Interval>;
  mesh: boolean;
}

/** The pixels that a slice may take, and the aspect past which it is stretched. */
interface Room {
  width: number;
  height?: number;
  aspect: number;
}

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

function drawMesh(
  canvas: HTMLCanvasElement,
  cells: Rectangles,
  [x, y]: Interval[],
  color: string,
): void {
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const column = (at: number): number =>
    Math.round((canvas.width * (at - x[0])) / (x[1] - x[0])) + 0.5;
  const row = (at: number): number =>
    Math.round((canvas.height * (y[1] - at)) / (y[1] - y[0])) + 0.5;
  cells.left.forEach((left, i) => {
    const [x0, y0] = [column(left), row(cells.top[i])];
    pen.rect(x0, y0, column(cells.right[i]) - x0, row(cells.bottom[i]) - y0);
  });
  pen.strokeStyle = color;
  pen.stroke();
}

/** A slice with its axes. */
export function drawSlice(
  data: ReportData,
  layer: Layer,
  cut: Cut,
  { region, mesh }: Look,
  room: Room,
): Element {
  const { volume } = data;
  const { factor, label, quantity } = lengthNotation(data);
  const [across, up] = planeAxes(cut.axis);
  const [x, y] = [across, up].map((axis) => region[axis].map((end) => end / factor));
  const aspect = Math.min(room.aspect, Math.max(1 / room.aspect, (x[1] - x[0]) / (y[1] - y[0])));
  const margins = {
    marginLeft: tickWidth(y) + 28,
    marginRight: 14,
    marginTop: volume.dimension === 3 ? 24 : 10,
    marginBottom: 38,
  };
  const widest = room.width - margins.marginLeft - margins.marginRight;
  const fitted = Math.min(widest, aspect * (room.height ?? widest));
  const [width, height] = [fitted, fitted / aspect].map(Math.round);
  const canvas = sliceCanvas(volume, layer, cut, { region, width, height });
  if (mesh && volume.mesh && cut.index === volume.focus[cut.axis]) {
    const color = MESH_COLORS[layer.range.diverging ? "diverging" : "viridis"];
    drawMesh(canvas, volume.mesh[cut.axis], [region[across], region[up]], color);
  }
  const place = `${AXIS_NAMES[cut.axis]} = ${quantity(volume.axes[cut.axis][cut.index])}`;
  return Plot.plot({
    ...margins,
    width: width + margins.marginLeft + margins.marginRight,
    height: height + margins.marginTop + margins.marginBottom,
    style: PLOT_STYLE,
    x: linearAxis(label(AXIS_NAMES[across]), x, width),
    y: linearAxis(label(AXIS_NAMES[up]), y, height, 50),
    marks: [
      Plot.image([0], {
        src: canvas.toDataURL(),
        frameAnchor: "middle",
        width,
        height,
        preserveAspectRatio: "none",
      }),
      Plot.frame(),
      volume.dimension === 3 ? Plot.text([place], { frameAnchor: "top", dy: -17 }) : null,
    ],
  });
}

/** The buttons that choose a `Look`, as far as there is anything to choose. */
export function sliceControls(
  { axes, closeUp, mesh }: Volume,
  onChange: (look: Look) => void,
): { controls: HTMLElement[]; look: Look } {
  const whole = [extent(axes[0]), extent(axes[1]), extent(axes[2])] as const;
  const look: Look = { region: whole, mesh: false };
  const button = (label: string, change: (on: boolean) => Partial<Look>): HTMLElement =>
    toggle(label, false, (on) => onChange(Object.assign(look, change(on))));
  const zoom = button("close-up", (on) => ({ region: on ? closeUp : whole }));
  const cells = button("mesh", (on) => ({ mesh: on }));
  const controls = [...(String(closeUp) === String(whole) ? [] : [zoom]), ...(mesh ? [cells] : [])];
  return { controls, look };
}

/** The quantities that slices show, by name, the more telling one first. */
export function layersOf({ flux, solution, error }: Volume): { name: string; layer: Layer }[] {
  return Object.entries({ flux, solution, error }).flatMap(([name, layer]) =>
    layer ? [{ name, layer }] : [],
  );
}

/** What the lines and blanks of a slice mean. */
export function legend({ regions, labels }: Volume): string {
  const present = [...new Set(labels)];
  return [
    present.length > 1 ? "Black lines part the regions." : "",
    present.some((region) => regions[region].isVoid) ? "Voids are blank." : "",
  ].join(" ");
}

/** Three slices of each layer. `onMove` hears of each move of a slider. */
export function slicesFigure(data: ReportData, onMove: (cut: Cut) => void): HTMLElement {
  const { axes, focus, flux, mesh } = data.volume;
  const cuts = focus.map((index, axis) => ({ axis, index }));
  const layers = layersOf(data.volume).map(({ layer }) => layer);
  const move = (cut: Cut, index: number): void => {
    cut.index = index;
    sliders[cut.axis].valueAsNumber = index;
    for (const row of rows) row[cut.axis].redraw();
    onMove(cut);
  };
  // The page has the mesh only on the planes through the focus.
  const { controls, look } = sliceControls(data.volume, (chosen) => {
    for (const cut of cuts) move(cut, chosen.mesh ? focus[cut.axis] : cut.index);
  });
  const rows = layers.map((layer) =>
    cuts.map((cut) =>
      responsive("slice", (width) =>
        drawSlice(data, layer, cut, look, { width, aspect: LARGEST_ASPECT }),
      ),
    ),
  );
  const sliders = cuts.map((cut) => {
    const slider = element("input", { type: "range", max: String(axes[cut.axis].length - 1) });
    slider.valueAsNumber = cut.index;
    slider.oninput = () => move(cut, slider.valueAsNumber);
    return slider;
  });
  const labelled = sliders.map((slider, axis) => element("label", {}, AXIS_NAMES[axis], slider));
  const panels = layers.flatMap((layer, row) => [
    div("columns", ...rows[row].map((slice) => slice.host)),
    colorBar(layer),
  ]);
  return figure({
    name: "slices",
    title: "Slices",
    controls,
    body: div("slices", div("columns sliders", ...labelled), ...panels),
    caption: [
      flux
        ? "The size of the flux, and below it the solution with its contours."
        : "The solution with its contours, and below it its error: computed minus true.",
      legend(data.volume),
      mesh ? "The mesh shows only on the planes where the slices start." : "",
    ].join(" "),
  });
}
