import { availableThreads, HeapFull, trimHeap } from "@jumpcut/autodiff/internal";
import { byAxis, checkImage, InputError, type VoxelImage } from "@jumpcut/geometry/internal";
import { NotConverged } from "../../grid/multigrid/conjugate-gradients.ts";
import { checkOptionNames, parseOptions } from "../../options/parse.ts";
import type { SolveResult } from "../../result.ts";
import type { VoxelData, VoxelValues } from "../../solution/voxel-data.ts";
import { type ImageSummary, NO_OUTPUTS, summaryOf } from "../../summary.ts";
import type { Progress } from "../../training/loop.ts";
import { pauser } from "../../training/pause.ts";
import { byCells } from "./cells.ts";
import { byElements } from "./elements.ts";
import { voxelResult } from "./field.ts";
import { type Census, censusOf, kindsOf, relabelled } from "./labels.ts";
import { pathsAlong } from "./percolation.ts";
import { contrastOf, type SchemeAnswer, type Voxels } from "./voxels.ts";

const AXES = ["x", "y", "z"] as const;

export interface EffectiveOptions {
  /** For each label in the image. One with 0 does not conduct. */
  readonly mu: Readonly<Record<number, number>>;
  /** With "insulated", two opposite faces are held in turn, which gives the diagonal. Default: periodic. */
  readonly walls?: "periodic" | "insulated";
  /** The one direction to solve. */
  readonly axis?: "x" | "y" | "z";
  /** Trilinear elements, which is the default, or seven-point volumes. */
  readonly scheme?: "elements" | "cells";
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Effective extends ImageSummary {
  /** u, for a mean slope of 1 along `drivenAxis`. */
  readonly potential: SolveResult;
  readonly warnings: readonly string[];
}

/** Of the residual. The diagonal is an energy, so it has twice the digits. */
export const REDUCTION = 1e-7;
const SCHEMES = { elements: byElements, cells: byCells };
const CHOICES = { walls: ["periodic", "insulated"], axis: AXES, scheme: Object.keys(SCHEMES) };
const OPTIONS = ["mu", ...Object.keys(CHOICES), "threads", "signal", "onProgress"];
/** Past this ratio of μ, rounding in the good conductor is as large as the flow in the poor one. */
const MOST_CONTRAST = 1e12;
/** Elements take about 600 bytes each. */
const MOST_ELEMENTS = 12e6;
const NO_FLOW: SchemeAnswer = {
  fluxes: [0, 0, 0],
  unknowns: 0,
  values: { cells: new Float64Array(0) },
};
/** The voxels are the grid, so there is no other grid to compare with. */
const NOT_ESTIMATED = { rmse: Number.NaN, max: Number.NaN, relativeL2: Number.NaN };

/** The solve whose field is kept. */
interface Kept extends Pick<VoxelData, "axis" | "kinds" | "values"> {
  readonly unknowns: number;
  readonly history: Float64Array;
}

/** The effective conductivity of an image's voxels, as they stand. */
export async function effective(image: VoxelImage, options: EffectiveOptions): Promise<Effective> {
  const started = performance.now();
  checkImage(image);
  const axes = AXES.slice(0, image.shape[2] > 1 ? 3 : 2);
  checkOptions(options, axes);
  const { walls = "periodic", scheme = "elements", threads = availableThreads(), signal } = options;
  const census = censusOf(image, options.mu ?? {});
  const voxels = voxelsOf(image, census, walls === "periodic");
  const conducting = census.shares.reduce((sum, own, i) => sum + (census.mu[i] > 0 ? own : 0), 0);
  if (scheme === "elements" && conducting * image.labels.length > MOST_ELEMENTS)
    throw tooLarge(scheme);

  const tensor: Effective["tensor"] = axes.map(() => axes.map(() => null));
  const tortuosity: Effective["tortuosity"] = voxels.mu.length === 2 ? {} : undefined;
  const warnings = contrastWarnings(voxels);
  const pause = pauser(signal);
  const losses: number[] = [];
  const onCycle = async (loss: number): Promise<void> => {
    const step = losses.push(loss);
    options.onProgress?.({ stage: "solving", step, loss });
    await pause();
  };
  let kept: Kept | undefined;
  for (const [axis, name] of axes.entries()) {
    if ((options.axis ?? name) !== name) continue;
    const paths = pathsAlong(voxels, axis);
    const percolates = paths.seeds.length > 0;
    if (!percolates)
      warnings.push(
        `nothing that conducts reaches through the image along ${name}, so its conductivity that way is 0`,
      );
    const controls = { reduction: REDUCTION, threads, onCycle, keepsValues: !kept?.unknowns };
    const { fluxes, unknowns, values } = percolates
      ? await SCHEMES[scheme](paths, axis, controls).catch((error: unknown) => {
          if (error instanceof NotConverged) throw tooStiff(scheme);
          throw error instanceof HeapFull ? tooLarge(scheme) : error;
        })
      : NO_FLOW;
    trimHeap();
    if (values && (percolates || !kept)) {
      const kinds = kindsOf(image, census, paths.phases);
      kept = { axis, kinds, values, unknowns, history: Float64Array.from(losses) };
    }
    for (const row of axes.keys())
      if (voxels.isPeriodic || row === axis) tensor[row][axis] = fluxes[row];
    if (tortuosity) tortuosity[name] = (conducting * voxels.mu[1]) / fluxes[axis];
  }
  if (!kept) throw new TypeError("no axis was solved");

  const { unknowns, history, ...field } = kept;
  const { shape, spacing = [1, 1, 1] } = image;
  const { labels, mu, shares } = census;
  const found: ImageSummary = {
    tensor,
    fractions: Object.fromEntries(labels.map((label, i) => [label, shares[i]])),
    ...(tortuosity && { tortuosity }),
    drivenAxis: AXES[field.axis],
  };
  const seconds = (performance.now() - started) / 1000;
  const findings = {
    ...({ method: "grid", steps: losses.length, parameters: unknowns } as const),
    ...{ seconds: { steps: seconds, earlier: 0 }, estimatedError: NOT_ESTIMATED },
    ...{ ...NO_OUTPUTS, effective: found, history, warnings },
  };
  scale(field.values, spacing[0]);
  const potential = voxelResult(
    { shape, spacing, isPeriodic: voxels.isPeriodic, labels, mu, ...field },
    { summary: summaryOf(findings, undefined, seconds), history, warnings },
  );
  return { ...found, warnings, potential };
}

function checkOptions(options: EffectiveOptions, axes: readonly string[]): void {
  checkOptionNames("effective", options, OPTIONS);
  parseOptions({ threads: options.threads });
  for (const key of ["walls", "axis", "scheme"] as const) {
    const [given, choices]: [string | undefined, readonly string[]] = [options[key], CHOICES[key]];
    if (given !== undefined && !choices.includes(given))
      throw new InputError(`${key} must be ${choices.join(" or ")}, but is ${given}`, { key });
  }
  if (options.axis && !axes.includes(options.axis))
    throw new InputError(`the image has one page, so its axes are x and y, not ${options.axis}`);
}

function contrastWarnings(voxels: Voxels): string[] {
  const contrast = contrastOf(voxels);
  if (contrast <= MOST_CONTRAST) return [];
  return [
    `the largest μ is ${contrast.toExponential(0)} times the least, so rounding may spoil a conductivity that is far below the largest. Give 0 for a label that hardly conducts, or lower the largest`,
  ];
}

function tooLarge(scheme: string): InputError {
  const remedy = scheme === "cells" ? "crop it" : "use the scheme cells, or crop it";
  return new InputError(
    `too many voxels conduct for the memory of the scheme ${scheme}; ${remedy}`,
  );
}

function tooStiff(scheme: string): NotConverged {
  const remedy = scheme === "cells" ? "lower it" : "use the scheme cells, or lower it";
  return new NotConverged(`the scheme ${scheme} did not converge at this contrast of μ; ${remedy}`);
}

function voxelsOf(image: VoxelImage, census: Census, isPeriodic: boolean): Voxels {
  const mu = [...new Set([0, ...census.mu])];
  // Only the ratios of a voxel's sides matter.
  const { shape, spacing: sides = [1, 1, 1] } = image;
  return {
    shape,
    spacing: byAxis((axis) => sides[axis] / sides[0]),
    phases: relabelled(image, census, (place) => mu.indexOf(census.mu[place])),
    mu: Float64Array.from(mu),
    isPeriodic,
  };
}

/** Puts u back into the image's own unit of length. */
function scale(values: VoxelValues, length: number): void {
  for (const list of "cells" in values ? [values.cells] : [values.nodes, values.splitValues])
    for (let i = 0; i < list.length; i++) list[i] *= length;
}
