import type { ReportData } from "../data.ts";
import { colorBar } from "./color-bar.ts";
import { choice, div, responsive } from "./dom.ts";
import { figure } from "./figure.ts";
import { drawSlice, layersOf, legend, sliceControls } from "./slices.ts";

/** Only a picture thinner than this is stretched. */
const LARGEST_ASPECT = 25;
const TALLEST = 560;

/** A plane or axisymmetric problem as one large picture, of the solution or of its error or flux. */
export function planeFigure(data: ReportData): HTMLElement {
  const layers = layersOf(data.volume);
  let [{ layer }] = layers;
  const { controls, look } = sliceControls(data.volume, () => picture.redraw());
  const picture = responsive("slice", (width) => {
    const room = { width, height: TALLEST, aspect: LARGEST_ASPECT };
    return drawSlice(data, layer, { axis: 2, index: 0 }, look, room);
  });
  const bar = div("", colorBar(layer));
  const picker = choice(
    layers.map(({ name }) => name),
    0,
    (chosen) => {
      layer = layers[chosen].layer;
      bar.replaceChildren(colorBar(layer));
      picture.redraw();
    },
  );
  const subject = data.volume.flux
    ? "The size of the flux, or the solution with its contours."
    : "The solution with its contours, or its error: computed minus true.";
  return figure({
    name: "plane",
    title: "Solution",
    controls: [picker, ...controls],
    body: div("plane", picture.host, bar),
    caption: `${subject} ${legend(data.volume)}`,
  });
}
