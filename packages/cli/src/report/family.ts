/** A family as the report shows it: a slice and the outputs of each member that sliders can reach. */

import { type Box, byAxis, nodesOf, pick } from "@jumpcut/geometry/internal";
import type { Family } from "@jumpcut/nbm";
import { detailsOf, Sample, type View, valueAt, valuesText } from "@jumpcut/nbm/internal";
import { estimateText } from "../estimates.ts";
import { rounded } from "../output.ts";
import type { FamilyFigure, Headline, MemberSlice, Slider, Volume } from "./data.ts";
import { typeset, typesetNumbers } from "./numbers.ts";
import { extent } from "./packing.ts";
import { depthsOf } from "./sampling/depth.ts";
import { labelsOn } from "./sampling/labels.ts";
import { clamp, gradedAxes } from "./sampling/lattice.ts";
import { clampOutliers, colorRange, robustExtent, widenIfConstant } from "./sampling/range.ts";
import { withSteps } from "./sampling/steps.ts";

/** For one to four parameters: the stops of each slider, and one node in how many that is kept. */
const STOPS = [21, 9, 5, 4];
const STRIDES = [2, 3, 3, 4];

type Range = Parameters<typeof valueAt>[0];

/** A member's headlines, of which the last is about the run, as those of its family. */
export function familyHeadlines({ summary: { family } }: Family, own: Headline[]): Headline[] {
  const run = own
    .slice(-1)
    .map(({ text }) => ({ label: "whole family", text, note: `${family.solves} grid solves` }));
  const worst = {
    label: "family's worst error",
    text: typeset(family.worstError),
    note: `relative, at ${family.checked} unseen members`,
  };
  return [worst, ...own.slice(0, -1), ...run];
}

/** The slice is through the focus of `volume`, which is that of the member given. */
export function familyFigure(family: Family, volume: Volume): FamilyFigure {
  const { over, member } = family.summary.family;
  const count = Object.keys(over).length;
  const sliders = Object.entries(over).map(([name, range]) =>
    sliderOf({ name, ...range }, member[name], STOPS[count - 1]),
  );
  const sets = sliders.reduce<Record<string, number>[]>(
    (sofar, { name, stops }) =>
      sofar.flatMap((set) => stops.map(({ value }) => ({ ...set, [name]: value }))),
    [{}],
  );
  const ends = [sets[0], sets[sets.length - 1]].map((set) => detailsOf(family.member(set)).view);
  const axis = widestAxis(ends, volume);
  const members = sets.map((set) => {
    const own = family.member(set);
    const { estimatedError, outputs } = own.summary;
    const cut = { axis, stride: STRIDES[count - 1], largestError: estimatedError.max };
    return { ...sliceOf(detailsOf(own).view, volume, cut), outputs: outputRows(outputs) };
  });
  const ranges = members.map(({ range }) => range);
  const [low, high] = extent(ranges.flatMap((range) => [range.low, range.high]));
  const clippedLow = ranges.some((range) => range.clippedLow);
  const clippedHigh = ranges.some((range) => range.clippedHigh);
  const range = { low, high, clippedLow, clippedHigh, diverging: false };
  return { sliders, axis, members, range, shown: valuesText(member) };
}

/** Even stops at round numbers, of which one is moved to the value to start from. */
function sliderOf(range: Range, start: number, count: number): Slider {
  const { name, low, high } = range;
  const digits = 3 + Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / (high - low))));
  const inner = Array.from({ length: count - 2 }, (_, i) => {
    const value = valueAt(range, (2 * (i + 1)) / (count - 1) - 1);
    return clamp(rounded(value, digits), low, high);
  });
  if (start > low && start < high) {
    const distances = inner.map((value) => Math.abs(value - start));
    inner[distances.indexOf(Math.min(...distances))] = start;
  }
  const values = [low, ...inner, high];
  const stops = values.map((value) => ({
    value,
    text: `${rounded(value, digits + 1)}`,
  }));
  return { name, stops, start: values.indexOf(start) };
}

/** The axis whose slice spans most of the solution's values, in some members at the ranges' ends. */
function widestAxis(views: readonly View[], volume: Volume): number {
  if (volume.dimension === 2) return 2;
  const spans = [0, 1, 2].map((axis) => {
    const cut = { axis, stride: 2 * Math.max(...STRIDES), largestError: 0 };
    const [low, high] = extent(
      views.flatMap((view) => {
        const { values, labels } = sliceOf(view, volume, cut);
        return [...values.filter((_, node) => view.regions[labels[node]].material)];
      }),
    );
    return high - low;
  });
  return spans.lastIndexOf(Math.max(...spans));
}

function sliceOf(
  view: View,
  volume: Volume,
  { axis, stride, largestError }: { axis: number; stride: number; largestError: number },
): Omit<MemberSlice, "outputs"> {
  const { min, max } = view.box;
  /** From the volume's box to this member's, which may be another. */
  const moved = (along: number, x: number): number => {
    const [low, high] = extent(volume.axes[along]);
    const share = high > low ? (x - low) / (high - low) : 0;
    return clamp(min[along] + share * (max[along] - min[along]), min[along], max[along]);
  };
  const closeUp = byAxis((i) => {
    const [low, high] = volume.closeUp[i];
    return [moved(i, low), moved(i, high)] as const;
  });
  const level = moved(axis, volume.axes[axis][volume.focus[axis]]);
  const flat = (corner: (end: 0 | 1, along: number) => number): Box => ({
    min: byAxis((i) => (i === axis ? level : corner(0, i))),
    max: byAxis((i) => (i === axis ? level : corner(1, i))),
  });
  const fine = gradedAxes(
    flat((end, i) => [min, max][end][i]),
    flat((end, i) => closeUp[i][end]),
  );
  const thinned = byAxis((i) =>
    fine[i].filter((_, node) => node % stride === 0 || node === fine[i].length - 1),
  );
  const axes = withSteps(thinned, view);
  const sample = new Sample(view, nodesOf(axes), labelsOn(view, axes));
  const solid = [...sample.regions.keys()].filter((i) => view.regions[sample.regions[i]].material);
  const drawn = pick(sample.values(), solid, 1);
  const range = colorRange(drawn, widenIfConstant(robustExtent([drawn]), largestError), false);
  const filled = sample.values().map((value) => (Number.isNaN(value) ? range.low : value));
  return {
    ...{ axes, closeUp, range, values: clampOutliers(filled, range) },
    labels: new Uint32Array(sample.regions),
    depths: depthsOf(view, axes, sample),
  };
}

/** A row for each output: its name, its value, and its derivatives. */
function outputRows(outputs: Family["summary"]["outputs"]): string[][] {
  return Object.entries(outputs).map(([name, output]) => [
    name,
    ...[output, ...Object.values(output.derivatives)].map(estimateText).map(typesetNumbers),
  ]);
}
