/**
 * Interval arithmetic in place. An interval is two neighbouring numbers of one array, and a rule
 * writes the one at `out` from those at `a`, `b` and `c`. A function is continued past the end of
 * its domain by its value there. Ends are rounded to the nearest number, not outwards.
 */
export type IntervalRule = (r: Float64Array, out: number, a: number, b: number, c: number) => void;

const TURN = 2 * Math.PI;

/** An end that is not a number, such as ∞ − ∞, could be anything. */
function put(r: Float64Array, out: number, low: number, high: number): void {
  r[out] = Number.isNaN(low) ? -Infinity : low;
  r[out + 1] = Number.isNaN(high) ? Infinity : high;
}

function putHull(r: Float64Array, out: number, p: number, q: number, s = p, t = q): void {
  put(r, out, Math.min(p, q, s, t), Math.max(p, q, s, t));
}

function monotone(f: (x: number) => number, from = -Infinity, to = Infinity): IntervalRule {
  return (r, out, a) =>
    putHull(
      r,
      out,
      f(Math.min(Math.max(r[a], from), to)),
      f(Math.min(Math.max(r[a + 1], from), to)),
    );
}

/** For a function of |x| that grows. */
function even(f: (x: number) => number): IntervalRule {
  return (r, out, a) => put(r, out, f(Math.max(r[a], -r[a + 1], 0)), f(Math.max(-r[a], r[a + 1])));
}

/** Whether the interval holds `phase` plus some multiple of `period`. */
function meets(r: Float64Array, a: number, phase: number, period: number): boolean {
  return r[a] < r[a + 1] && Math.ceil((r[a] - phase) / period) * period + phase <= r[a + 1];
}

function wave(f: (x: number) => number, crest: number): IntervalRule {
  return (r, out, a) => {
    if (!Number.isFinite(r[a + 1] - r[a])) return put(r, out, -1, 1);
    const p = f(r[a]);
    const q = f(r[a + 1]);
    const low = meets(r, a, crest + Math.PI, TURN) ? -1 : Math.min(p, q);
    put(r, out, low, meets(r, a, crest, TURN) ? 1 : Math.max(p, q));
  };
}

/** An infinite end is never reached, so zero times it is zero. */
function times(p: number, q: number): number {
  return p === 0 || q === 0 ? 0 : p * q;
}

const multiply: IntervalRule = (r, out, a, b) =>
  putHull(
    r,
    out,
    times(r[a], r[b]),
    times(r[a], r[b + 1]),
    times(r[a + 1], r[b]),
    times(r[a + 1], r[b + 1]),
  );

const divide: IntervalRule = (r, out, a, b) => {
  if (r[b] < 0 && r[b + 1] > 0) return put(r, out, -Infinity, Infinity);
  // A zero at an end is approached from within.
  const low = r[b] === 0 ? 0 : r[b];
  const high = r[b + 1] === 0 && low < 0 ? -0 : r[b + 1];
  putHull(r, out, r[a] / low, r[a] / high, r[a + 1] / low, r[a + 1] / high);
};

/** The exponent is the single number at `b`, and positive. */
const power: IntervalRule = (r, out, a, b) => {
  const n = r[b];
  if (n % 2 === 1) put(r, out, r[a] ** n, r[a + 1] ** n);
  else if (n % 2 !== 0) put(r, out, Math.max(r[a], 0) ** n, Math.max(r[a + 1], 0) ** n);
  else put(r, out, Math.max(r[a], -r[a + 1], 0) ** n, Math.max(-r[a], r[a + 1]) ** n);
};

const pow: IntervalRule = (r, out, a, b) => {
  if (r[a] >= 0) {
    const low = Math.abs(r[a]);
    putHull(r, out, low ** r[b], low ** r[b + 1], r[a + 1] ** r[b], r[a + 1] ** r[b + 1]);
  } else if (r[a] === r[a + 1] && r[b] === r[b + 1]) putHull(r, out, r[a] ** r[b], r[a] ** r[b]);
  else put(r, out, -Infinity, Infinity);
};

const tan: IntervalRule = (r, out, a) => {
  if (meets(r, a, Math.PI / 2, Math.PI)) put(r, out, -Infinity, Infinity);
  else put(r, out, Math.tan(r[a]), Math.tan(r[a + 1]));
};

/** Off the cut along the negative x axis, the extreme angles of a rectangle are at its corners. */
const atan2: IntervalRule = (r, out, y, x) => {
  const isPoint = r[y] === r[y + 1] && r[x] === r[x + 1];
  if (!isPoint && r[x] < 0 && r[y] <= 0 && r[y + 1] >= 0) return put(r, out, -Math.PI, Math.PI);
  const { atan2: angle } = Math;
  putHull(
    r,
    out,
    angle(r[y], r[x]),
    angle(r[y], r[x + 1]),
    angle(r[y + 1], r[x]),
    angle(r[y + 1], r[x + 1]),
  );
};

const mod: IntervalRule = (r, out, a, b) => {
  divide(r, out, a, b, 0);
  const turns = Math.floor(r[out]);
  if (turns !== Math.floor(r[out + 1]) || !Number.isFinite(turns)) {
    return put(r, out, Math.min(r[b], 0), Math.max(r[b + 1], 0));
  }
  const p = turns * r[b];
  const q = turns * r[b + 1];
  put(r, out, r[a] - Math.max(p, q), r[a + 1] - Math.min(p, q));
};

const where: IntervalRule = (r, out, condition, a, b) => {
  if (r[condition] > 0 || r[condition + 1] < 0) put(r, out, r[a], r[a + 1]);
  else if (r[condition] === r[condition + 1]) put(r, out, r[b], r[b + 1]);
  else putHull(r, out, r[a], r[a + 1], r[b], r[b + 1]);
};

export const INTERVAL_RULES: Readonly<Record<string, IntervalRule>> = {
  neg: (r, out, a) => put(r, out, -r[a + 1], -r[a]),
  "+": (r, out, a, b) => put(r, out, r[a] + r[b], r[a + 1] + r[b + 1]),
  "-": (r, out, a, b) => put(r, out, r[a] - r[b + 1], r[a + 1] - r[b]),
  "*": multiply,
  "/": divide,
  "<": (r, out, a, b) => put(r, out, +(r[a + 1] < r[b]), +(r[a] < r[b + 1])),
  "<=": (r, out, a, b) => put(r, out, +(r[a + 1] <= r[b]), +(r[a] <= r[b + 1])),
  ">": (r, out, a, b) => put(r, out, +(r[a] > r[b + 1]), +(r[a + 1] > r[b])),
  ">=": (r, out, a, b) => put(r, out, +(r[a] >= r[b + 1]), +(r[a + 1] >= r[b])),
  min: (r, out, a, b) => put(r, out, Math.min(r[a], r[b]), Math.min(r[a + 1], r[b + 1])),
  max: (r, out, a, b) => put(r, out, Math.max(r[a], r[b]), Math.max(r[a + 1], r[b + 1])),
  square: (r, out, a) =>
    put(r, out, Math.max(r[a], -r[a + 1], 0) ** 2, Math.max(-r[a], r[a + 1]) ** 2),
  sqrt: (r, out, a) => put(r, out, Math.sqrt(Math.max(r[a], 0)), Math.sqrt(Math.max(r[a + 1], 0))),
  abs: even((x) => x),
  cosh: even(Math.cosh),
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
  asin: monotone(Math.asin, -1, 1),
  acos: monotone(Math.acos, -1, 1),
  atan: monotone(Math.atan),
  sinh: monotone(Math.sinh),
  tanh: monotone(Math.tanh),
  asinh: monotone(Math.asinh),
  acosh: monotone(Math.acosh, 1),
  atanh: monotone(Math.atanh, -1, 1),
  exp: monotone(Math.exp),
  expm1: monotone(Math.expm1),
  ln: monotone(Math.log, 0),
  log: monotone(Math.log, 0),
  log2: monotone(Math.log2, 0),
  log10: monotone(Math.log10, 0),
  log1p: monotone(Math.log1p, -1),
  cbrt: monotone(Math.cbrt),
  sign: monotone(Math.sign),
  floor: monotone(Math.floor),
  ceil: monotone(Math.ceil),
  round: monotone((x) => Math.floor(x + 0.5)),
  power,
  pow,
  tan,
  atan2,
  mod,
  where,
};
