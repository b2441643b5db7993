import * as Plot from "@observablehq/plot";
import type { Layer } from "../data.ts";
import { notation } from "../numbers.ts";
import { linearAxis, PLOT_STYLE } from "./axes.ts";
import { colorMap } from "./colors.ts";
import { responsive } from "./dom.ts";

const BANDS = 128;
const THICKNESS = 12;

/** A labelled colour bar. An end is pointed where values lie beyond it. */
export function colorBar({ label, range }: Layer): HTMLElement {
  const color = colorMap(range);
  const { factor, label: withFactor } = notation(range.low, range.high);
  const domain = [range.low / factor, range.high / factor];
  const band = (domain[1] - domain[0]) / BANDS;
  const starts = Array.from({ length: BANDS }, (_, index) => domain[0] + index * band);
  const fill = (value: number): string => `rgb(${color(value * factor)})`;
  const tip = (end: number, reach: number): Plot.Dot =>
    Plot.dot([domain[end]], {
      x: Plot.identity,
      fill: fill(domain[end]),
      symbol: {
        draw(path: CanvasPath) {
          path.moveTo(0, -THICKNESS / 2);
          path.lineTo(reach, 0);
          path.lineTo(0, THICKNESS / 2);
        },
      },
    });
  return responsive("color-bar", (width) =>
    Plot.plot({
      width,
      height: THICKNESS + 42,
      marginTop: 4,
      marginBottom: 38,
      marginLeft: 24,
      marginRight: 24,
      style: PLOT_STYLE,
      x: linearAxis(withFactor(label), domain, width - 48),
      color: { type: "identity" },
      marks: [
        // Each band runs on under the later ones, which leaves no seams.
        Plot.rect(starts, {
          x1: Plot.identity,
          x2: (start) => Math.min(start + 2 * band, domain[1]),
          fill: (start) => fill(start + band / 2),
        }),
        range.clippedLow ? tip(0, -THICKNESS) : null,
        range.clippedHigh ? tip(1, THICKNESS) : null,
      ],
    }),
  ).host;
}
