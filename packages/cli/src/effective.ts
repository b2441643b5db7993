/** What `jumpcut effective` found, in words, for the terminal and for the report. */

import type { VoxelImage } from "@jumpcut/geometry";
import type { Effective, EffectiveOptions } from "@jumpcut/nbm";
import { rounded } from "./output.ts";
import type { FactGroup, Headline } from "./report/data.ts";
import type { ReportStyle } from "./report/report.ts";

export const NOTE = `This is the answer for the voxels as they stand. The scheme "elements" overestimates their
conductivity, and "cells" underestimates it. The two differ by 10% in fine pores, and by more
where features are one voxel wide, so solve with each --scheme to bracket it.`;

const AXES = ["x", "y", "z"] as const;

const shown = (value: number, digits = 7): string =>
  value === Infinity ? "infinite" : `${rounded(value, digits)}`;

function tensorRows({ tensor }: Effective): string[][] {
  const largest = Math.max(...tensor.flat().map(Number));
  // What the solver leaves of a zero is not shown as a number.
  const entry = (value: number | null): string =>
    value === null ? "–" : shown(Math.abs(value) < 1e-7 * largest ? 0 : value);
  return tensor.map((row, i) => [
    AXES[i],
    ...row.map((value, j) => (i === j && value !== null ? shown(value) : entry(value))),
  ]);
}

/** Pairs of a label and a text, and the tables that follow them. */
export function describeImage(
  { shape, spacing }: VoxelImage,
  { mu, scheme, walls }: EffectiveOptions,
  result: Effective,
): { facts: string[][]; tables: string[][][] } {
  const { tensor, fractions, tortuosity, drivenAxis } = result;
  const sides = spacing?.slice(0, tensor.length).map((side) => shown(side));
  const facts = [
    ["image", `${shape.join(" × ")} voxels${sides ? `, each ${sides.join(" × ")}` : ""}`],
    ["scheme", `${scheme}, with ${walls} walls`],
    ["saved field", `u for a mean gradient of 1 along ${drivenAxis}`],
  ];
  const labels = Object.entries(fractions).map(([label, share]) => [
    label,
    shown(mu[+label]),
    shown(share),
  ]);
  const tortuosities = Object.entries(tortuosity ?? {}).map(([axis, value]) => [
    `tortuosity along ${axis}`,
    shown(value),
  ]);
  const tables = [
    [["label", "μ", "fraction"], ...labels],
    [["tensor", ...AXES.slice(0, tensor.length)], ...tensorRows(result)],
    ...(tortuosity ? [tortuosities] : []),
  ];
  return { facts, tables };
}

export function imageStyle(
  image: VoxelImage,
  options: EffectiveOptions,
  result: Effective,
): ReportStyle {
  const { tensor, fractions, tortuosity } = result;
  const headlines = tensor.flatMap((row, i): Headline[] => {
    const [value, own] = [row[i], tortuosity?.[AXES[i]]];
    if (value === null) return [];
    const note = own === undefined ? "" : `tortuosity ${shown(own, 5)}`;
    return [{ label: `conductivity along ${AXES[i]}`, text: shown(value, 5), note }];
  });
  const group = (title: string, rows: string[][]): FactGroup => ({
    title,
    facts: rows.map(([label, ...cells]) => ({ label, text: cells.join(", ") })),
  });
  const labels = Object.entries(fractions).map(([label, share]) => [
    label,
    `μ = ${shown(options.mu[+label])}`,
    `${shown(100 * share, 4)}% of the voxels`,
  ]);
  return {
    equation: `−∇·(μ∇u) = 0. ${NOTE.replaceAll("\n", " ")}`,
    headlines,
    groups: [
      group("image", describeImage(image, options, result).facts),
      group("labels", labels),
      group("tensor, by rows", tensorRows(result)),
    ],
  };
}
