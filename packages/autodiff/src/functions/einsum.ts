import { promote } from "../core/dtype.ts";
import { together } from "../core/evaluate.ts";
import { mismatch, range, showShape, sizeOf } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { contract } from "../primitives/contract.ts";

/** A tensor with a label for each axis: a letter's code, or for "..." −1 at its last axis, and down. */
interface Term {
  readonly x: Tensor;
  readonly labels: readonly number[];
}

const SUBSCRIPTS = /^([a-zA-Z]*)(\.\.\.)?([a-zA-Z]*)$/;

/**
 * Einstein's summation, as in NumPy: `einsum("bij,bjk->bik", a, b)`. It takes any number of
 * operands, "..." for axes that broadcast, and a repeated letter for a diagonal.
 */
export function einsum(formula: string, ...operands: Tensor[]): Tensor {
  const refuse = (reason: string): Error => new RangeError(`einsum("${formula}"): ${reason}`);
  if (typeof formula !== "string" || !operands.every((x) => x instanceof Tensor))
    throw new TypeError("einsum: takes a formula, and then tensors");
  const [left, right, ...more] = formula.replaceAll(" ", "").split("->");
  const lists = left.split(",");
  if (more.length > 0 || ![...lists, right ?? ""].every((list) => SUBSCRIPTS.test(list)))
    throw refuse('write letters, with commas between the operands and at most one "->"');
  if (lists.length !== operands.length)
    throw refuse(`it names ${lists.length} operands, but got ${operands.length}`);

  const dtype = promote(operands.map((x) => x.dtype));
  const terms = operands.map((x, i): Term => {
    const labels = labelsOf(lists[i], x.shape.length - lists[i].replace("...", "").length);
    if (labels.length === x.shape.length) return { x, labels };
    throw refuse(`"${lists[i]}" does not fit shape ${showShape(x.shape)}`);
  });
  const all = terms.flatMap(({ labels }) => labels);
  const unnamed = -Math.min(0, ...all);
  const once = all.filter((label) => label > 0 && all.indexOf(label) === all.lastIndexOf(label));
  const out =
    right === undefined
      ? [...range(unnamed, -unnamed), ...once.sort((a, b) => a - b)]
      : labelsOf(right, unnamed);
  if (new Set(out).size < out.length || !out.every((label) => all.includes(label)))
    throw refuse("each letter of the result must stand there once, and in some operand");
  if (unnamed > 0 && !out.includes(-1)) throw refuse('the result needs a "..." too');

  const lengths = lengthsOf(terms);
  return together(() => {
    const plain = terms.map(({ x, labels }) =>
      withoutRepeats({ x: x.astype(dtype), labels }, lengths),
    );
    const { x, labels } = contractAll(plain, out, lengths);
    return x.transpose(out.map((label) => labels.indexOf(label)));
  });
}

function labelsOf(list: string, unnamed: number): number[] {
  const [, before, dots, after] = SUBSCRIPTS.exec(list) ?? [];
  const codes = (letters = ""): number[] => [...letters].map((letter) => letter.charCodeAt(0));
  return [...codes(before), ...(dots ? range(unnamed, -unnamed) : []), ...codes(after)];
}

function lengthsOf(terms: readonly Term[]): Map<number, number> {
  const lengths = new Map<number, number>();
  for (const { x, labels } of terms) {
    for (const [axis, label] of labels.entries()) {
      const [known = 1, length] = [lengths.get(label), x.shape[axis]];
      if (known === 1) lengths.set(label, length);
      const broadcasts = (known === 1 || length === 1) && x.shape[labels.indexOf(label)] === length;
      if (known === length || broadcasts) continue;
      const name = label < 0 ? "..." : String.fromCharCode(label);
      throw mismatch(
        "einsum",
        terms.map((term) => term.x.shape),
        `disagree on "${name}"`,
      );
    }
  }
  return lengths;
}

/** Drops the axes that broadcast, and takes the diagonal where a label repeats. */
function withoutRepeats({ x, labels }: Term, lengths: ReadonlyMap<number, number>): Term {
  const axes = range(labels.length).filter((axis) => x.shape[axis] === lengths.get(labels[axis]));
  const kept = axes.map((axis) => labels[axis]);
  const y = x.reshape(axes.map((axis) => x.shape[axis]));
  const second = kept.findIndex((label, axis) => kept.indexOf(label) < axis);
  if (second < 0) return { x: y, labels: kept };
  const pair = [kept.indexOf(kept[second]), second];
  const others = range(kept.length).filter((axis) => !pair.includes(axis));
  const n = y.shape[second];
  const flat = y
    .transpose([...others, ...pair])
    .reshape([...others.map((axis) => y.shape[axis]), n * n]);
  const diagonal = flat.slice(0, undefined, -1, n + 1);
  return withoutRepeats(
    { x: diagonal, labels: [...others, second].map((axis) => kept[axis]) },
    lengths,
  );
}

/** Joins two terms at a time, each time the two that take the fewest multiplications. */
function contractAll(
  given: readonly Term[],
  out: readonly number[],
  lengths: ReadonlyMap<number, number>,
): Term {
  const isNeeded = (label: number, others: readonly Term[]): boolean =>
    out.includes(label) || others.some(({ labels }) => labels.includes(label));
  const terms = given.map(({ x, labels }, i): Term => {
    const own = range(labels.length).filter(
      (axis) => !isNeeded(labels[axis], given.toSpliced(i, 1)),
    );
    return own.length === 0
      ? { x, labels }
      : { x: x.sum(own), labels: labels.filter((_, axis) => !own.includes(axis)) };
  });
  if (terms.length === 1) return terms[0];

  const both = ([a, b]: Term[]): number[] => [...new Set([...a.labels, ...b.labels])];
  const cost = (pair: Term[]): number => sizeOf(both(pair).map((label) => lengths.get(label) ?? 1));
  const pairs = terms.flatMap((a, i) => terms.slice(i + 1).map((b) => [a, b]));
  const [a, b] = pairs.reduce((best, pair) => (cost(pair) < cost(best) ? pair : best));
  const others = terms.filter((term) => term !== a && term !== b);
  const all = both([a, b]);
  const labels = others.length === 0 ? out : all.filter((label) => isNeeded(label, others));
  const numbered = (list: readonly number[]): number[] => list.map((label) => all.indexOf(label));
  const x = contract(a.x, b.x, {
    left: numbered(a.labels),
    right: numbered(b.labels),
    out: numbered(labels),
  });
  return contractAll([{ x, labels }, ...others], out, lengths);
}
