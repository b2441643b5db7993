import { availableThreads, HeapFull, trimHeap } from "@jumpcut/autodiff/internal";
import { byAxis, InputError, type VoxelImage } from "@jumpcut/geometry/internal";
import type { Progress } from "../../training/loop.ts";
import { byCells } from "./cells.ts";
import { byElements } from "./elements.ts";
import { pathsAlong } from "./percolation.ts";
import type { Voxels } from "./voxels.ts";

const AXES = ["x", "y", "z"] as const;
type Axis = (typeof AXES)[number];

export interface EffectiveOptions {
  /** For each label in the image. One with 0 does not conduct. */
  readonly mu: Readonly<Record<number, number>>;
  /** With "insulated", two opposite faces are held in turn, which gives the diagonal. Default: periodic. */
  readonly walls?: "periodic" | "insulated";
  /** The one direction to solve. */
  readonly axis?: Axis;
  /** Trilinear elements, which is the default, or seven-point volumes. */
  readonly scheme?: "elements" | "cells";
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface Effective {
  /** The mean flux along each row's axis, for a unit slope along each column's. What was not solved for is null. */
  readonly tensor: (number | null)[][];
  /** Each label's share of the voxels. */
  readonly fractions: Record<number, number>;
  /** Where all that conducts has one μ: its fraction times μ, over the tensor's diagonal. */
  readonly tortuosity?: Partial<Record<Axis, number>>;
  readonly warnings: readonly string[];
}

/** An image with more labels is taken for a grey one. */
const MOST_LABELS = 64;
/** Of the residual. The diagonal is an energy, so it has twice the digits. */
export const REDUCTION = 1e-7;
const SCHEMES = { elements: byElements, cells: byCells };
/** Elements take about 600 bytes each. */
const MOST_ELEMENTS = 12e6;

/** The effective conductivity of an image's voxels, as they stand. */
export async function effective(image: VoxelImage, options: EffectiveOptions): Promise<Effective> {
  const { walls = "periodic", scheme = "elements", threads = availableThreads(), signal } = options;
  const fractions = fractionsOf(image);
  const voxels = voxelsOf(image, fractions, options.mu, walls === "periodic");
  const axes = AXES.slice(0, image.shape[2] > 1 ? 3 : 2);
  if (options.axis && !axes.includes(options.axis))
    throw new InputError(`the image has one page, so its axes are x and y, not ${options.axis}`);
  const conducting = Object.entries(fractions).reduce(
    (sum, [label, share]) => sum + (options.mu[+label] > 0 ? share : 0),
    0,
  );
  if (scheme === "elements" && conducting * image.labels.length > MOST_ELEMENTS)
    throw tooLarge(scheme);

  const tensor: Effective["tensor"] = axes.map(() => axes.map(() => null));
  const tortuosity: Effective["tortuosity"] = voxels.mu.length === 2 ? {} : undefined;
  const warnings: string[] = [];
  let step = 0;
  const onCycle = async (loss: number): Promise<void> => {
    options.onProgress?.({ stage: "solving", step: ++step, loss });
    if (signal) await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
  };
  for (const [axis, name] of axes.entries()) {
    if ((options.axis ?? name) !== name) continue;
    const paths = pathsAlong(voxels, axis);
    const percolates = paths.seeds.length > 0;
    if (!percolates)
      warnings.push(
        `nothing that conducts reaches through the image along ${name}, so its conductivity that way is 0`,
      );
    const fluxes = percolates
      ? await SCHEMES[scheme](paths, axis, { reduction: REDUCTION, threads, onCycle }).catch(
          (error: unknown) => {
            throw error instanceof HeapFull ? tooLarge(scheme) : error;
          },
        )
      : [0, 0, 0];
    trimHeap();
    for (const row of axes.keys())
      if (voxels.isPeriodic || row === axis) tensor[row][axis] = fluxes[row];
    if (tortuosity) tortuosity[name] = (conducting * voxels.mu[1]) / fluxes[axis];
  }
  return { tensor, fractions, ...(tortuosity && { tortuosity }), warnings };
}

function tooLarge(scheme: string): InputError {
  const remedy = scheme === "cells" ? "crop it" : "use the scheme cells, or crop it";
  return new InputError(
    `too many voxels conduct for the memory of the scheme ${scheme}; ${remedy}`,
  );
}

function fractionsOf({ labels }: VoxelImage): Effective["fractions"] {
  const counts = new Float64Array(2 ** 16);
  for (let at = 0; at < labels.length; at++) counts[labels[at]]++;
  const found = [...counts.keys()].filter((label) => counts[label] > 0);
  if (found.length > MOST_LABELS)
    throw new InputError(
      `the image has ${found.length} values, from ${found[0]} to ${found.at(-1)}, so it is a grey one; segment it into at most ${MOST_LABELS} labels`,
    );
  return Object.fromEntries(found.map((label) => [label, counts[label] / labels.length]));
}

function voxelsOf(
  image: VoxelImage,
  fractions: Effective["fractions"],
  given: EffectiveOptions["mu"],
  isPeriodic: boolean,
): Voxels {
  const found = Object.keys(fractions).map(Number);
  const lacking = found.filter((label) => given[label] === undefined);
  if (lacking.length > 0) {
    const all = found.map(
      (label) => `${label} (${Number((100 * fractions[label]).toPrecision(3))}%)`,
    );
    throw new InputError(
      `no μ is given for ${lacking.join(", ")}; the image has the labels ${all.join(", ")}`,
    );
  }
  const bad = found.find((label) => !(given[label] >= 0 && given[label] < Infinity));
  if (bad !== undefined)
    throw new InputError(`μ must be 0 or more, but is ${given[bad]} for the label ${bad}`);
  const mu = [...new Set([0, ...found.map((label) => given[label])])];
  const phaseOf = new Uint8Array(2 ** 16);
  for (const label of found) phaseOf[label] = mu.indexOf(given[label]);
  const phases = new Uint8Array(image.labels.length);
  for (let at = 0; at < phases.length; at++) phases[at] = phaseOf[image.labels[at]];
  // Only the ratios of a voxel's sides matter.
  const { shape, spacing: sides = [1, 1, 1] } = image;
  return {
    shape,
    spacing: byAxis((axis) => sides[axis] / sides[0]),
    phases,
    mu: Float64Array.from(mu),
    isPeriodic,
  };
}
