import type { MapFunction } from "../graph/graph.ts";
import {
  type Address,
  at,
  type Code,
  type Condition,
  keyOf,
  type LibraryFunction,
  load,
  type Procedure,
  past,
  set,
  store,
  type Test,
  type Variable,
  type Vector,
} from "./code.ts";
import { type Lanes, lanesOf, loadOne, storeOne } from "./lanes.ts";
import { SERIES } from "./series.ts";

const FORMATS = {
  float32: {
    bits: 32,
    mantissa: 23,
    bias: 127,
    sineRange: 2 ** 12,
    expRange: [-104, 89],
    tanhRange: 10,
  },
  float64: {
    bits: 64,
    mantissa: 52,
    bias: 1023,
    sineRange: 2 ** 20,
    expRange: [-746, 710],
    tanhRange: 20,
  },
} as const;

/** What a double leaves out of π/2 and ln 2. */
const HALF_PI_TAIL = 6.123233995736766e-17;
const LN2_TAIL = 2.3190468138462996e-17;

/** The leading bits of x, so few that a product with a small whole number is exact. */
function leading(x: number, bits: number): number {
  const unit = 2 ** (Math.floor(Math.log2(x)) + 1 - bits);
  return Math.floor(x / unit) * unit;
}

/**
 * Writes elementwise functions of vectors as straight-line code. Each takes and returns code that
 * is cheap to repeat, and leaves the work in `statements`.
 */
export class VectorMath {
  readonly statements: Code[] = [];
  private readonly format;
  private readonly sines = new Map<string, { sin: Vector; cos: Vector }>();
  private largestAngle?: Variable<"vector">;
  private readonly numbers = new Map<number, Vector>();

  /**
   * Unless `careful`, sines are right only while `anglesTooLarge` is false. `spare` is room for
   * three vectors.
   */
  constructor(
    private readonly procedure: Procedure,
    private readonly lanes: Lanes,
    private readonly spare: Address,
    private readonly careful: boolean,
  ) {
    this.format = FORMATS[lanes.dtype];
  }

  apply(fn: MapFunction, operands: readonly Vector[]): Vector {
    const { lanes } = this;
    const [a, b, c] = operands;
    switch (fn) {
      case "copy":
        return a;
      case "add":
      case "sub":
      case "mul":
      case "div":
      case "sqrt":
      case "floor":
      case "max":
      case "min":
        return this.name(lanes[fn](a, b));
      case "neg":
        return this.name(lanes.xor(a, this.number(-0)));
      case "less":
      case "lessEqual":
      case "equal":
        return this.name(this.only(lanes[fn](a, b), this.number(1)));
      case "where":
        return this.name(lanes.select(lanes.equal(a, this.number(0)), c, b));
      case "sin":
      case "cos":
        return this.name(this.sine(fn, a));
      case "abs":
      case "exp":
      case "expm1":
      case "log":
      case "log1p":
      case "sinh":
      case "cosh":
      case "tanh":
        return this.name(this[fn](a));
      case "atan2":
        return this.name(this.atan2(a, b));
      case "atan":
        return this.name(this.atan2(a, this.number(1)));
      case "asin":
        return this.name(this.atan2(a, this.otherLeg(a)));
      case "acos":
        return this.name(this.atan2(this.otherLeg(a), a));
      case "tan":
        return this.laneByLane(fn, operands);
      case "pow":
        return this.name(this.pow(a, b));
    }
  }

  /** A condition to test after the loop, if it has sines. */
  anglesTooLarge(): Condition | undefined {
    return this.largestAngle && this.lanes.any(this.beyondSineRange(this.largestAngle));
  }

  name(value: Vector): Vector {
    const variable = this.procedure.variable("vector");
    this.statements.push(set(variable, value));
    return variable;
  }

  private number(x: number): Vector {
    const known = x === 0 ? undefined : this.numbers.get(x);
    const vector = known ?? this.procedure.hoist(this.lanes.of(x));
    this.numbers.set(x, vector);
    return vector;
  }

  private bits(pattern: bigint): Vector {
    return this.procedure.hoist(this.lanes.ofBits(pattern));
  }

  /** x where the test holds, and 0 elsewhere. */
  private only(test: Test, x: Vector): Vector {
    return this.lanes.select(test, x, this.lanes.of(0));
  }

  private abs(x: Vector): Vector {
    return this.lanes.and(x, this.bits((1n << BigInt(this.format.bits - 1)) - 1n));
  }

  /** A size, with the sign of x. */
  private signedAs(x: Vector, size: Vector): Vector {
    return this.lanes.or(size, this.lanes.and(x, this.number(-0)));
  }

  private polynomial(coefficients: readonly number[], x: Vector): Vector {
    return coefficients
      .map((c) => this.number(c))
      .reduceRight((sum, c) => this.lanes.fma(sum, x, c));
  }

  private laneByLane(fn: LibraryFunction, operands: readonly Vector[]): Vector {
    const { procedure, spare } = this;
    const { dtype, count, bytes, machine } = this.lanes;
    const wide = lanesOf("float64", machine);
    const argument = past(spare, 2 * machine.vectorBytes);
    this.statements.push(
      operands.map((x, i) => store(past(spare, i * machine.vectorBytes), x)),
      procedure.walk(count, [[spare.base, bytes]], (pointer) => {
        const lane = at(pointer, spare.offset);
        const widened = (i: number): Vector =>
          loadOne(wide, dtype, past(lane, i * machine.vectorBytes));
        return [
          operands.map((_, i) => wide.storeFirst(past(argument, 8 * i), widened(i))),
          { op: "library", fn, at: argument },
          storeOne(wide, dtype, lane, wide.splat(argument)),
        ];
      }),
    );
    return this.name(load(spare));
  }

  /** C's pow gives 1 for (±1)^±∞ and for 1^NaN, where Math's gives NaN. */
  private pow(base: Vector, exponent: Vector): Vector {
    const { add, equal, select, sub } = this.lanes;
    const power = this.laneByLane("pow", [base, exponent]);
    const isUnit = equal(this.abs(base), this.number(1));
    return select(isUnit, add(power, sub(exponent, exponent)), power);
  }

  /** Rounds x·scale to a whole number, which `raw` also holds in its low bits, plus `bias`. */
  private round(x: Vector, scale: number, bias = 0): { whole: Vector; raw: Vector } {
    const shift = this.number(1.5 * 2 ** this.format.mantissa + bias);
    const raw = this.name(this.lanes.fma(x, this.number(scale), shift));
    return { raw, whole: this.name(this.lanes.sub(raw, shift)) };
  }

  /** x − k·(the sum of the pieces), without cancellation (Cody and Waite). */
  private reduce(x: Vector, k: Vector, pieces: readonly number[]): Vector {
    return this.name(
      pieces.reduce((r: Vector, piece) => this.lanes.fma(k, this.number(-piece), r), x),
    );
  }

  private beyondSineRange(magnitude: Vector): Test {
    return this.lanes.less(this.number(this.format.sineRange), magnitude);
  }

  private sine(fn: "sin" | "cos", x: Vector): Vector {
    const pair = this.sines.get(keyOf(x)) ?? this.sinAndCos(x);
    this.sines.set(keyOf(x), pair);
    if (!this.careful) return pair[fn];
    return this.lanes.select(this.beyondSineRange(this.abs(x)), this.laneByLane(fn, [x]), pair[fn]);
  }

  /** With x = k·π/2 + r, an odd k swaps sin r and cos r, and k mod 4 gives the signs. */
  private sinAndCos(x: Vector): { sin: Vector; cos: Vector } {
    const { and, mul, negative, select, shiftLeft, quickMax, xor, dtype } = this.lanes;
    const { bits } = this.format;
    if (!this.largestAngle) {
      this.largestAngle = this.procedure.variable("vector");
      this.procedure.prologue.push(set(this.largestAngle, this.number(0)));
    }
    this.statements.push(set(this.largestAngle, quickMax(this.largestAngle, this.abs(x))));

    const { whole, raw } = this.round(x, 2 / Math.PI);
    const r = this.reduce(x, whole, this.halfPiPieces());
    const square = this.name(mul(r, r));
    const sin = this.name(mul(r, this.polynomial(SERIES[dtype].sin, square)));
    const cos = this.name(this.polynomial(SERIES[dtype].cos, square));
    const last = this.name(shiftLeft(raw, bits - 1));
    const swap = select(negative(last), xor(sin, cos), this.lanes.of(0));
    const flip = this.name(xor(swap, and(shiftLeft(raw, bits - 2), this.number(-0))));
    return { sin: xor(sin, flip), cos: xor(xor(cos, last), flip) };
  }

  /** Products with all but the last piece are exact. All are positive, which keeps sin(−0) = −0. */
  private halfPiPieces(): number[] {
    const { mantissa, sineRange } = this.format;
    const exact = mantissa + 1 - Math.log2(sineRange);
    const pieces: number[] = [];
    let rest = Math.PI / 2;
    for (const bits of this.lanes.machine.fused ? [mantissa + 1] : [exact, exact]) {
      pieces.push(leading(rest, bits));
      rest -= leading(rest, bits);
    }
    return [...pieces, rest + HALF_PI_TAIL];
  }

  private ln2Pieces(): [number, number] {
    const head = leading(Math.LN2, this.format.mantissa - 11);
    return [head, Math.LN2 - head + LN2_TAIL];
  }

  /** eˣ = 2ᵏ·(1 + fraction). `raw` holds the exponent bits of 2ᵏ⁺ˢʰⁱᶠᵗ. */
  private splitExp(x: Vector, shift = 0): { k: Vector; raw: Vector; fraction: Vector } {
    const { fma, mul, dtype } = this.lanes;
    const { whole, raw } = this.round(x, Math.LOG2E, this.format.bias + shift);
    const r = this.reduce(x, whole, this.ln2Pieces());
    return {
      k: whole,
      raw,
      fraction: this.name(fma(mul(r, r), this.polynomial(SERIES[dtype].exp, r), r)),
    };
  }

  private powerOfTwo(raw: Vector): Vector {
    return this.name(this.lanes.shiftLeft(raw, this.format.mantissa));
  }

  private clamp(x: Vector, low: number, high: number): Vector {
    return this.name(
      this.lanes.quickMin(this.lanes.quickMax(x, this.number(low)), this.number(high)),
    );
  }

  /** eˣ·2ˢʰⁱᶠᵗ. */
  private exp(x: Vector, shift = 0): Vector {
    const { fma, mul, sub } = this.lanes;
    const [low, high] = this.format.expRange;
    const { k, raw, fraction } = this.splitExp(this.clamp(x, low, high - shift), shift);
    // 2ᵏ comes in two halves, so that results overflow and underflow only where they should.
    const half = this.round(k, 0.5, this.format.bias);
    const first = this.powerOfTwo(half.raw);
    return mul(fma(fraction, first, first), this.powerOfTwo(sub(raw, half.whole)));
  }

  private expm1(x: Vector): Vector {
    const { fma, less, mul, sub } = this.lanes;
    const { tanhRange, expRange, mantissa } = this.format;
    const { raw, fraction } = this.splitExp(this.clamp(x, -2 * tanhRange, expRange[1]), -1);
    const half = this.powerOfTwo(raw);
    const result = mul(fma(fraction, half, sub(half, this.number(0.5))), this.number(2));
    return this.lanes.select(less(this.abs(x), this.number(2 ** -(mantissa + 2))), x, result);
  }

  /** tanh |x| = e / (e + 2), with e = expm1(2|x|). */
  private tanh(x: Vector): Vector {
    const { add, div, fma, quickMin, sub } = this.lanes;
    const size = this.name(quickMin(this.abs(x), this.number(this.format.tanhRange)));
    const { raw, fraction } = this.splitExp(this.name(add(size, size)));
    const scale = this.powerOfTwo(raw);
    const e = this.name(fma(fraction, scale, sub(scale, this.number(1))));
    return this.signedAs(x, div(e, add(e, this.number(2))));
  }

  private cosh(x: Vector): Vector {
    const { add, div } = this.lanes;
    const half = this.name(this.exp(this.name(this.abs(x)), -1));
    return add(half, div(this.number(0.25), half));
  }

  /** sinh |x| = (e + e/(e + 1))/2, with e = expm1 |x|, until the second exponential is lost. */
  private sinh(x: Vector): Vector {
    const { add, div, less, mul, select } = this.lanes;
    const size = this.name(this.abs(x));
    const e = this.name(this.expm1(size));
    const near = this.name(mul(add(e, div(e, add(e, this.number(1)))), this.number(0.5)));
    const far = this.exp(size, -1);
    return this.signedAs(x, select(less(size, this.number(this.format.tanhRange)), near, far));
  }

  /** With x = 2ᵉ·(1 + f), 1 + f in [√½, √2) and s = f / (2 + f): ln(1 + f) = 2·atanh s. */
  private log(x: Vector): Vector {
    const { add, addBits, and, div, equal, fma, less, mul, or, select } = this.lanes;
    const { shiftRight, sub, subBits, dtype } = this.lanes;
    const { mantissa, bias } = this.format;
    const number = (value: number): Vector => this.number(value);
    const subnormal = less(x, number(2 ** (1 - bias)));
    const normal = select(subnormal, mul(x, number(2 ** mantissa)), x);
    const shifted = this.name(addBits(normal, subBits(number(1), number(Math.SQRT1_2))));
    const field = sub(
      or(shiftRight(shifted, mantissa), number(2 ** mantissa)),
      number(2 ** mantissa + bias),
    );
    const e = this.name(sub(field, this.only(subnormal, number(mantissa))));
    const fraction = and(shifted, this.bits((1n << BigInt(mantissa)) - 1n));
    const f = this.name(sub(addBits(fraction, number(Math.SQRT1_2)), number(1)));
    const s = this.name(div(f, add(f, number(2))));
    const square = this.name(mul(s, s));
    const small = fma(s, sub(mul(square, this.polynomial(SERIES[dtype].log, square)), f), f);
    const [head, tail] = this.ln2Pieces();
    const result = fma(e, number(head), fma(e, number(tail), small));
    const special = select(equal(x, number(0)), number(-Infinity), number(Number.NaN));
    return select(less(number(0), x), select(less(x, number(Infinity)), result, x), special);
  }

  /** ln u for u = 1 + x as rounded, and to first order what that rounding lost. */
  private log1p(x: Vector): Vector {
    const { add, div, equal, select, sub } = this.lanes;
    const u = this.name(add(x, this.number(1)));
    const lost = this.name(div(sub(x, sub(u, this.number(1))), u));
    const result = add(this.log(u), this.only(equal(lost, lost), lost));
    return select(equal(u, this.number(1)), x, result);
  }

  /** √(1 − x²), without cancellation. */
  private otherLeg(x: Vector): Vector {
    const { add, fma, mul, sqrt, sub, xor, machine } = this.lanes;
    const one = this.number(1);
    const square = machine.fused
      ? fma(xor(x, this.number(-0)), x, one)
      : mul(sub(one, x), add(x, one));
    return this.name(sqrt(square));
  }

  /** Folds the angle into the first octant, and there to within π/8 of 0 or π/4. */
  private atan2(y: Vector, x: Vector): Vector {
    const { div, equal, fma, less, max, min, mul, negative, select, sub, dtype } = this.lanes;
    const number = (value: number): Vector => this.number(value);
    const [across, up] = [this.name(this.abs(x)), this.name(this.abs(y))];
    const [low, high] = [this.name(min(across, up)), this.name(max(across, up))];
    // Equal lengths may be 0/0, which counts as 0, or ∞/∞, which counts as 1.
    const slope = this.name(
      select(equal(low, high), this.only(less(number(0), low), number(1)), div(low, high)),
    );
    const steep = this.name(this.only(less(number(Math.SQRT2 - 1), slope), number(1)));
    const t = this.name(div(sub(slope, steep), fma(steep, slope, number(1))));
    const series = this.polynomial(SERIES[dtype].atan, this.name(mul(t, t)));
    const head = leading(Math.PI / 4, this.format.mantissa + 1);
    const tail = mul(steep, number(Math.PI / 4 - head + HALF_PI_TAIL / 2));
    const octant = this.name(fma(steep, number(head), fma(t, series, tail)));
    const quadrant = this.name(select(less(across, up), sub(number(Math.PI / 2), octant), octant));
    return this.signedAs(y, select(negative(x), sub(number(Math.PI), quadrant), quadrant));
  }
}
