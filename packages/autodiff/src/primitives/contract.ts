import { apply } from "../core/apply.ts";
import { promote } from "../core/dtype.ts";
import {
  broadcastShapes,
  mismatch,
  offsetsOf,
  range,
  type Shape,
  sizeOf,
  stridesOf,
} from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import type { Labels } from "../graph/graph.ts";

/**
 * out = Σ a·b over the labels that `out` lacks. Every product is this one primitive, so its
 * gradients and batches need no transposes or reshapes that would hide the batch axis.
 */
export function contract(a: Tensor, b: Tensor, { left, right, out }: Labels): Tensor {
  const [aShape, bShape] = [a.shape, b.shape];
  const lengthOf = (label: number): number =>
    aShape[left.indexOf(label)] ?? bShape[right.indexOf(label)];
  const summed = left.filter((label) => !out.includes(label));
  const walk = (labels: Shape, own: Shape, shape: Shape): Int32Array =>
    offsetsOf(
      labels.map(lengthOf),
      labels.map((label) => stridesOf(shape)[own.indexOf(label)] ?? 0),
    );
  return apply([a, b], {
    operation: { kind: "contract", left, right, out },
    shape: out.map(lengthOf),
    dtype: a.dtype,
    work: sizeOf([...out, ...summed].map(lengthOf)),
    evaluate: ([x, y], result) => {
      const [xOuter, xInner] = [walk(out, left, aShape), walk(summed, left, aShape)];
      const [yOuter, yInner] = [walk(out, right, bShape), walk(summed, right, bShape)];
      for (let i = 0; i < result.length; i++) {
        let total = 0;
        for (let k = 0; k < xInner.length; k++)
          total += x[xOuter[i] + xInner[k]] * y[yOuter[i] + yInner[k]];
        result[i] = total;
      }
    },
    reverse: (g, [x, y]) => [
      () => contract(g, y, { left: out, right, out: left }),
      () => contract(x, g, { left, right: out, out: right }),
    ],
    batch: ([x, y], batched) => {
      const fresh = Math.max(-1, ...left, ...right) + 1;
      return contract(x, y, {
        left: batched[0] ? [fresh, ...left] : left,
        right: batched[1] ? [fresh, ...right] : right,
        out: [fresh, ...out],
      });
    },
  });
}

export function matmul(a: Tensor, b: Tensor): Tensor {
  if (!(b instanceof Tensor)) throw new TypeError("matmul: both operands must be tensors");
  const shapes = [a.shape, b.shape];
  if (a.shape.length === 0 || b.shape.length === 0)
    throw mismatch("matmul", shapes, "include a scalar");
  if (a.shape.at(-1) !== (b.shape.at(-2) ?? b.shape[0])) {
    throw mismatch("matmul", shapes, "disagree on the inner length");
  }
  const batch = broadcastShapes(shapes.map((shape) => shape.slice(0, -2)));
  if (!batch) throw mismatch("matmul", shapes, "do not broadcast");

  const [row, inner, column] = range(3, batch.length);
  const rows = a.shape.length > 1 ? [row] : [];
  const columns = b.shape.length > 1 ? [column] : [];
  const dtype = promote([a.dtype, b.dtype]);
  // An operand loses the batch axes along which it would be broadcast.
  const trim = (x: Tensor): [Tensor, number[]] => {
    const lead = x.shape.slice(0, -2);
    const first = batch.length - lead.length;
    const labels = range(lead.length, first).filter(
      (label) => lead[label - first] === batch[label],
    );
    return [
      x.astype(dtype).reshape([...labels.map((label) => batch[label]), ...x.shape.slice(-2)]),
      labels,
    ];
  };
  const [[x, xBatch], [y, yBatch]] = [trim(a), trim(b)];
  return contract(x, y, {
    left: [...xBatch, ...rows, inner],
    right: [...yBatch, inner, ...columns],
    out: [...range(batch.length), ...rows, ...columns],
  });
}
