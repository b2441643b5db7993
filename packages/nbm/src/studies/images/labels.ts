import { InputError, type VoxelImage } from "@jumpcut/geometry/internal";
import { CUT_OFF } from "../../solution/voxel-data.ts";

/** The labels that an image has, in rising order, with the μ of each and its share of the voxels. */
export interface Census {
  readonly labels: readonly number[];
  readonly mu: readonly number[];
  readonly shares: readonly number[];
}

/** An image with more labels is taken for a grey one. */
const MOST_LABELS = 64;

/** Counts the labels, and checks that each has a μ. */
export function censusOf(image: VoxelImage, given: Readonly<Record<number, number>>): Census {
  const counts = countsOf(image.labels);
  const labels = [...counts.keys()].filter((label) => counts[label] > 0);
  if (labels.length > MOST_LABELS)
    throw new InputError(
      `the image has ${labels.length} values, from ${labels[0]} to ${labels.at(-1)}, so it is a grey one; segment it into at most ${MOST_LABELS} labels`,
    );
  const shares = labels.map((label) => counts[label] / image.labels.length);
  const lacking = labels.filter((label) => given[label] === undefined);
  if (lacking.length > 0) {
    const all = labels.map((label, i) => `${label} (${Number((100 * shares[i]).toPrecision(3))}%)`);
    throw new InputError(
      `no μ is given for ${lacking.join(", ")}; the image has the labels ${all.join(", ")}`,
    );
  }
  const bad = labels.find((label) => !(Number.isFinite(given[label]) && given[label] >= 0));
  if (bad !== undefined)
    throw new InputError(`μ must be 0 or more, but is ${given[bad]} for the label ${bad}`);
  return { labels, mu: labels.map((label) => given[label]), shares };
}

function countsOf(labels: VoxelImage["labels"]): Int32Array {
  const counts = new Int32Array(2 ** 16);
  for (let at = 0; at < labels.length; at++) counts[labels[at]]++;
  return counts;
}

/** A byte for each voxel, chosen by its label's place in the census. */
export function relabelled(
  image: VoxelImage,
  { labels }: Census,
  byteOf: (place: number) => number,
  bytes: Uint8Array = new Uint8Array(image.labels.length),
): Uint8Array {
  const table = new Uint8Array(2 ** 16);
  for (const [place, label] of labels.entries()) table[label] = byteOf(place);
  for (let at = 0; at < bytes.length; at++) bytes[at] = table[image.labels[at]];
  return bytes;
}

/** The `kinds` of a stored solution, given the phases of the voxels that carry a flow. */
export function kindsOf(image: VoxelImage, census: Census, phases: Uint8Array): Int32Array {
  const words = new Int32Array(Math.ceil(phases.length / 4));
  const kinds = new Uint8Array(words.buffer, 0, phases.length);
  relabelled(image, census, (place) => place + (census.mu[place] > 0 ? CUT_OFF : 0), kinds);
  for (let at = 0; at < kinds.length; at++) if (phases[at] > 0) kinds[at] -= CUT_OFF;
  return words;
}
