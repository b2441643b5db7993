import type { ScaleOptions } from "@observablehq/plot";
import type { ReportData } from "../data.ts";
import { type Notation, notation, powerOfTen } from "../numbers.ts";
import { extent } from "../packing.ts";

export const AXIS_NAMES = ["x", "y", "z"] as const;

/** Set on each drawing rather than in the style sheet, so that a saved figure keeps it. */
export const PLOT_STYLE = {
  fontFamily: "system-ui, Helvetica, Arial, sans-serif",
  fontSize: "11.5px",
  color: "#1d2530",
  overflow: "visible",
};

/** What the small plots of curves have in common. */
export const FRAME = { marginTop: 8, marginRight: 14, marginBottom: 38, style: PLOT_STYLE };
export const LINE_COLOR = "#23608e";

const LETTER_WIDTH = 7.2;

/** One notation for the three axes of the box, in powers of a thousand like the SI prefixes. */
export function lengthNotation({ volume, lengthUnit }: ReportData): Notation {
  return notation(...extent(volume.axes.flat()), { unit: lengthUnit, decades: 3 });
}

/** The room in pixels that the longest tick label between two numbers needs. */
export function tickWidth([low, high]: readonly number[]): number {
  const whole = Math.max(1, Math.floor(Math.log10(Math.max(-low, high))) + 1);
  const decimals = Math.max(0, Math.ceil(-Math.log10((high - low) / 5)));
  return LETTER_WIDTH * (Number(low < 0) + whole + decimals + Number(decimals > 0) / 2);
}

/** A linear axis, with no more ticks than fit in its length when each takes `room` pixels. */
export function linearAxis(
  label: string,
  domain: number[],
  length: number,
  room = tickWidth(domain) + 34,
): ScaleOptions {
  const ticks = Math.max(2, Math.floor(length / room));
  return { label, domain, ticks, labelAnchor: "center", labelArrow: "none", tickSize: 4 };
}

/** A logarithmic axis that spans whole decades round some positive values. */
export function decadeAxis(label: string, values: number[]): ScaleOptions {
  const [least, greatest] = extent(values).map(Math.log10);
  const first = Math.floor(least);
  const last = Math.max(first + 1, Math.ceil(greatest));
  const stride = Math.ceil((last - first) / 6);
  const decades = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  return {
    ...linearAxis(label, [10 ** first, 10 ** last], 0),
    type: "log",
    grid: true,
    ticks: decades.filter((decade) => decade % stride === 0).map((decade) => 10 ** decade),
    tickFormat: (value: number) => powerOfTen(Math.round(Math.log10(value))),
  };
}
