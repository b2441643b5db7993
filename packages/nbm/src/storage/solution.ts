import { availableThreads } from "@jumpcut/autodiff/internal";
import { InputError } from "@jumpcut/geometry";
import type { FamilyData } from "../family/data.ts";
import type { GridSolution } from "../grid/answer.ts";
import type { NetworkSolution } from "../networks/fields.ts";
import { type BySide, bySide } from "../problem/sides.ts";
import {
  createResult,
  detailsOf,
  type ReadyProblem,
  type Representation,
  type RunRecord,
  type SolveResult,
  viewOf,
} from "../result.ts";
import type { GridData } from "../solution/grid-data.ts";
import type { VoxelData } from "../solution/voxel-data.ts";
import { NO_OUTPUTS, type Summary } from "../summary.ts";
import { restoreModel, type StoredModel, storeModel } from "../training/models/pair.ts";

/** A result as JSON and typed arrays, without its problem. */
export interface StoredSolution extends RunRecord {
  /** Version 2 added cut elements, corrected networks, families, images, and outputs to the summary. */
  readonly version: 1 | 2;
  readonly representation:
    | { readonly elements: GridSolution }
    | { readonly family: FamilyData }
    | { readonly voxels: VoxelData }
    | NetworkSolution<StoredModel>
    | { readonly models: BySide<StoredModel> }
    | { readonly grid: GridData };
  /** Cut elements, and a correction by them, hold their own errors instead. */
  readonly errorMap?: GridData;
}

export function storeSolution(result: SolveResult): StoredSolution {
  const { summary, history, warnings } = result;
  const record = { version: 2, summary, history, warnings } as const;
  const form = detailsOf(result).representation;
  if ("elements" in form || "family" in form || "voxels" in form)
    return { ...record, representation: form };
  if ("networks" in form)
    return { ...record, representation: { ...form, networks: form.networks.map(storeModel) } };
  const representation =
    "grid" in form
      ? { grid: form.grid }
      : { models: bySide((side) => storeModel(form.models[side])) };
  return { ...record, errorMap: form.errorMap, representation };
}

export function restoreSolution(problem: ReadyProblem, stored: StoredSolution): SolveResult {
  const { version, history, warnings } = stored;
  if (version !== 1 && version !== 2) {
    throw new InputError(`cannot read a solution of format ${version}, only 1 and 2`);
  }
  const representation = representationOf(stored);
  const view = viewOf(problem, representation, availableThreads());
  const summary = restoreSummary(stored);
  return createResult({ problem, representation, view }, { summary, history, warnings });
}

export function restoreSummary({ version, summary }: StoredSolution): Summary {
  return version === 1 ? { ...summary, ...NO_OUTPUTS } : summary;
}

function representationOf({ representation: form, errorMap }: StoredSolution): Representation {
  if ("family" in form) throw new TypeError("a family is restored from its problem as stated");
  if ("voxels" in form) throw new TypeError("an image is restored from its voxels alone");
  if ("elements" in form) return form;
  if ("networks" in form)
    return { ...form, networks: form.networks.map((own) => restoreModel(own)) };
  if (!errorMap) throw new InputError("the stored solution lacks its map of the error");
  if ("grid" in form) return { ...form, errorMap };
  return { models: bySide((side) => restoreModel(form.models[side])), errorMap };
}
