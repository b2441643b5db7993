import { expect, test } from "vitest";
import {
  jit,
  levenbergMarquardt,
  linspace,
  Random,
  tensor,
  toVector,
  where,
  zeros,
} from "../index.ts";
import { expectClose } from "../testing/close.ts";

async function minimize(optimizer, start, batches, steps) {
  let state = optimizer.init(start);
  const losses = [];
  while (losses.length < steps && !state.converged) {
    state = await optimizer.step(state, batches);
    losses.push(state.loss);
  }
  return { ...state, losses };
}

test("follows Rosenbrock's valley in a few steps, always downhill, and says when it is done", async () => {
  const residual = ([x, y], first) => where(first, y.sub(x.square()).mul(1000), x.neg().add(1));
  const result = await minimize(
    levenbergMarquardt(residual),
    [tensor(-1.2), tensor(1)],
    [tensor([1, 0])],
    40,
  );
  expectClose(result.parameters, [tensor(1), tensor(1)], 1e-10);
  expect(result.converged).toBe(true);
  expect(result.losses).toEqual(result.losses.toSorted((a, b) => b - a));
});

test("fits batches that use different parameters, on any number of threads", async () => {
  const t = linspace(0, 3, 5000);
  const truth = { decay: tensor([2, 1.3]), wave: tensor([0.5, 2.1]), unused: tensor(7) };
  const model = (p, row) =>
    row.early
      ? row.t.mul(p.decay.at(1)).neg().exp().mul(p.decay.at(0))
      : row.t.mul(p.wave.at(1)).sin().mul(p.wave.at(0));
  const batches = [true, false].map((early) => ({ early, t, y: model(truth, { early, t }) }));
  const start = { decay: tensor([1, 0.2]), wave: tensor([1, 1.8]), unused: tensor(7) };
  for (const threads of [1, 3]) {
    const optimizer = levenbergMarquardt((p, row) => model(p, row).sub(row.y), { threads });
    expectClose((await minimize(optimizer, start, batches, 20)).parameters, truth, 1e-9);
  }
});

test("solves for linear parameters in one step, leaving a residual normal to the columns", async () => {
  const random = new Random(3);
  const data = { a: random.normal([400, 120]), b: random.normal([400]) };
  const optimizer = levenbergMarquardt((w, { a, b }) => a.matmul(w).sub(b), { linear: (w) => w });
  const { parameters, loss } = await minimize(optimizer, zeros([120]), [data], 1);
  const residuals = jit(() => data.a.matmul(parameters).sub(data.b))();
  expectClose(residuals.matmul(data.a), zeros([120]), 1e-8);
  expect(loss).toBeCloseTo(residuals.square().mean().item(), 12);
});

test.each([
  [(w, x) => w.mul(x).log(), tensor(-1), tensor([1]), "not finite"],
  [
    (w, x) => w.mul(x),
    tensor([1, 2]),
    tensor([1]),
    "must be a scalar tensor, but it gave shape [2]",
  ],
  [(w, x) => w.mul(x), tensor(1), zeros([0]), "at least one row"],
  [(w, x) => w.sum().mul(x), zeros([9000]), tensor([1]), "at most 8000 parameters, not 9000"],
])("refuses what it cannot solve: %#", async (residual, start, rows, message) => {
  await expect(minimize(levenbergMarquardt(residual), start, [rows], 1)).rejects.toThrow(message);
});

test("sees new data in a batch that it has met, and keeps simultaneous fits apart", async () => {
  const fit = levenbergMarquardt((level, row) => level.sub(row.y), { threads: 1 });
  const batch = { y: tensor([1, 3]) };
  const run = (start, data) => minimize(fit, tensor(start), [data], 6);
  const alone = await run(0, batch);
  const [together] = await Promise.all([run(0, batch), run(9, { y: tensor([-5, -7, -6]) })]);
  expect(together.losses).toEqual(alone.losses);
  batch.y = tensor([10, 30]);
  expect((await run(0, batch)).parameters.item()).toBeCloseTo(20, 6);
});

test("steps alike to the last bit on any threads, and whether or not it has met the rows", async () => {
  const random = new Random(5);
  const rowsOf = (count) => ({ terms: random.normal([count, 110]), y: random.normal([count]) });
  const batches = [
    { ...rowsOf(1300), curved: false },
    { ...rowsOf(700), curved: true },
  ];
  // `first` is linear everywhere, and `last` only in the first batch.
  const residual = ({ first, rate, last }, { terms, y, curved }) => {
    const inner = terms.matmul(last);
    const parts = [terms.square().matmul(first), y.mul(rate).sin(), curved ? inner.tanh() : inner];
    return parts.reduce((sum, part) => sum.add(part), y.neg());
  };
  const start = { first: zeros([110]), rate: tensor(0.3), last: zeros([110]) };
  const kept = await minimize(levenbergMarquardt(residual, { threads: 3 }), start, batches, 4);
  let fresh = levenbergMarquardt(residual).init(start);
  for (const loss of kept.losses) {
    fresh = await levenbergMarquardt(residual, { threads: 1 }).step(fresh, batches);
    expect(fresh.loss).toBe(loss);
  }
  expect(toVector(fresh.parameters)).toEqual(toVector(kept.parameters));
  expect(kept.losses[3]).toBeLessThan(kept.losses[0]);
});
