import { range } from "../core/shape.ts";
import type { MapFunction } from "../graph/graph.ts";
import { type Code, callMath, type Local, type MathImport, type Procedure } from "./binary.ts";
import { SERIES } from "./series.ts";
import { convert, type Lanes, v128 } from "./simd.ts";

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
  private readonly sines = new Map<string, { sin: Code; cos: Code }>();
  private largestAngle?: Local;

  /** Unless `careful`, sines are right only while `anglesTooLarge` is false. */
  constructor(
    private readonly procedure: Procedure,
    private readonly lanes: Lanes,
    private readonly careful: boolean,
  ) {
    this.format = FORMATS[lanes.dtype];
  }

  apply(fn: MapFunction, operands: readonly Code[]): Code {
    const { lanes } = this;
    const [a, b, c] = operands;
    switch (fn) {
      case "copy":
        return a;
      case "add":
      case "sub":
      case "mul":
      case "div":
      case "neg":
      case "abs":
      case "sqrt":
      case "floor":
      case "max":
      case "min":
        return this.name(lanes[fn](...operands));
      case "less":
      case "lessEqual":
      case "equal":
        return this.name(v128.and(lanes[fn](a, b), this.number(1)));
      case "where":
        return this.name(v128.select(c, b, lanes.equal(a, this.number(0))));
      case "sin":
      case "cos":
        return this.name(this.sine(fn, a));
      case "exp":
      case "expm1":
      case "log":
      case "tanh":
        return this.name(this[fn](a));
      case "atan2":
        return this.name(this.atan2(a, b));
      case "atan":
        return this.name(this.atan2(a, this.number(1)));
      default:
        return this.name(this.laneByLane(fn, operands));
    }
  }

  /** A condition to test after the loop, if it has sines. */
  anglesTooLarge(): Code | undefined {
    return this.largestAngle && v128.any(this.beyondSineRange(this.largestAngle.get));
  }

  name(value: Code): Code {
    const local = this.procedure.local("v128");
    this.statements.push(local.set(value));
    return local.get;
  }

  private number(x: number): Code {
    return this.procedure.hoist("v128", this.lanes.of(x));
  }

  private bits(pattern: bigint): Code {
    return this.procedure.hoist("v128", this.lanes.ofBits(pattern));
  }

  /** V8 builds the mask of the abs instruction anew each time. */
  private abs(x: Code): Code {
    return v128.and(x, this.bits((1n << BigInt(this.format.bits - 1)) - 1n));
  }

  private polynomial(coefficients: readonly number[], x: Code): Code {
    return coefficients
      .map((c) => this.number(c))
      .reduceRight((sum, c) => this.lanes.fma(sum, x, c));
  }

  private laneByLane(fn: MathImport, operands: readonly Code[]): Code {
    const { dtype, count, extract, replace } = this.lanes;
    return range(count).reduce((vector: Code, lane) => {
      const args = operands.map((x) => convert(extract(x, lane), dtype, "float64"));
      return replace(vector, lane, convert(callMath(fn, ...args), "float64", dtype));
    }, operands[0]);
  }

  /** Rounds x·scale to a whole number, which `raw` also holds in its low bits, plus `bias`. */
  private round(x: Code, scale: number, bias = 0): { whole: Code; raw: Code } {
    const shift = this.number(1.5 * 2 ** this.format.mantissa + bias);
    const raw = this.name(this.lanes.fma(x, this.number(scale), shift));
    return { raw, whole: this.name(this.lanes.sub(raw, shift)) };
  }

  /** x − k·(the sum of the pieces), without cancellation (Cody and Waite). */
  private reduce(x: Code, k: Code, pieces: readonly number[]): Code {
    return this.name(
      pieces.reduce((r: Code, piece) => this.lanes.fma(k, this.number(-piece), r), x),
    );
  }

  private beyondSineRange(magnitude: Code): Code {
    return this.lanes.less(this.number(this.format.sineRange), magnitude);
  }

  private sine(fn: "sin" | "cos", x: Code): Code {
    const pair = this.sines.get(String(x)) ?? this.sinAndCos(x);
    this.sines.set(String(x), pair);
    if (!this.careful) return pair[fn];
    return v128.select(this.laneByLane(fn, [x]), pair[fn], this.beyondSineRange(this.abs(x)));
  }

  /** With x = k·π/2 + r, an odd k swaps sin r and cos r, and k mod 4 gives the signs. */
  private sinAndCos(x: Code): { sin: Code; cos: Code } {
    const { mul, shiftLeft, quickMax, dtype } = this.lanes;
    const { and, xor } = v128;
    const { bits } = this.format;
    this.largestAngle ??= this.procedure.local("v128");
    this.statements.push(this.largestAngle.set(quickMax(this.largestAngle.get, this.abs(x))));

    const { whole, raw } = this.round(x, 2 / Math.PI);
    const r = this.reduce(x, whole, this.halfPiPieces());
    const square = this.name(mul(r, r));
    const sin = this.name(mul(r, this.polynomial(SERIES[dtype].sin, square)));
    const cos = this.name(this.polynomial(SERIES[dtype].cos, square));
    const last = this.name(shiftLeft(raw, bits - 1));
    const odd = this.lanes.spreadSign(last);
    const flip = this.name(
      xor(and(xor(sin, cos), odd), and(shiftLeft(raw, bits - 2), this.number(-0))),
    );
    return { sin: xor(sin, flip), cos: xor(xor(cos, last), flip) };
  }

  /** Products with all but the last piece are exact. All are positive, which keeps sin(−0) = −0. */
  private halfPiPieces(): number[] {
    const { mantissa, sineRange } = this.format;
    const exact = mantissa + 1 - Math.log2(sineRange);
    const pieces: number[] = [];
    let rest = Math.PI / 2;
    for (const bits of this.lanes.fused ? [mantissa + 1] : [exact, exact]) {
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
  private splitExp(x: Code, shift = 0): { k: Code; raw: Code; fraction: Code } {
    const { fma, mul, dtype } = this.lanes;
    const { whole, raw } = this.round(x, Math.LOG2E, this.format.bias + shift);
    const r = this.reduce(x, whole, this.ln2Pieces());
    return {
      k: whole,
      raw,
      fraction: this.name(fma(mul(r, r), this.polynomial(SERIES[dtype].exp, r), r)),
    };
  }

  private powerOfTwo(raw: Code): Code {
    return this.name(this.lanes.shiftLeft(raw, this.format.mantissa));
  }

  private clamp(x: Code, low: number, high: number): Code {
    return this.name(
      this.lanes.quickMin(this.lanes.quickMax(x, this.number(low)), this.number(high)),
    );
  }

  private exp(x: Code): Code {
    const { fma, mul, sub } = this.lanes;
    const [low, high] = this.format.expRange;
    const { k, raw, fraction } = this.splitExp(this.clamp(x, low, high));
    // 2ᵏ comes in two halves, so that results overflow and underflow only where they should.
    const half = this.round(k, 0.5, this.format.bias);
    const first = this.powerOfTwo(half.raw);
    return mul(fma(fraction, first, first), this.powerOfTwo(sub(raw, half.whole)));
  }

  private expm1(x: Code): Code {
    const { fma, less, mul, sub } = this.lanes;
    const { tanhRange, expRange, mantissa } = this.format;
    const { raw, fraction } = this.splitExp(this.clamp(x, -2 * tanhRange, expRange[1]), -1);
    const half = this.powerOfTwo(raw);
    const result = mul(fma(fraction, half, sub(half, this.number(0.5))), this.number(2));
    return v128.select(x, result, less(this.abs(x), this.number(2 ** -(mantissa + 2))));
  }

  /** tanh |x| = e / (e + 2), with e = expm1(2|x|). */
  private tanh(x: Code): Code {
    const { add, div, fma, quickMin, sub } = this.lanes;
    const size = this.name(quickMin(this.abs(x), this.number(this.format.tanhRange)));
    const { raw, fraction } = this.splitExp(this.name(add(size, size)));
    const scale = this.powerOfTwo(raw);
    const e = this.name(fma(fraction, scale, sub(scale, this.number(1))));
    return v128.or(div(e, add(e, this.number(2))), v128.and(x, this.number(-0)));
  }

  /** With x = 2ᵉ·(1 + f), 1 + f in [√½, √2) and s = f / (2 + f): ln(1 + f) = 2·atanh s. */
  private log(x: Code): Code {
    const { add, addBits, div, equal, fma, less, mul, shiftRight, sub, subBits, dtype } =
      this.lanes;
    const { and, or, select } = v128;
    const { mantissa, bias } = this.format;
    const number = (value: number): Code => this.number(value);
    const subnormal = this.name(less(x, number(2 ** (1 - bias))));
    const normal = select(mul(x, number(2 ** mantissa)), x, subnormal);
    const shifted = this.name(addBits(normal, subBits(number(1), number(Math.SQRT1_2))));
    const field = sub(
      or(shiftRight(shifted, mantissa), number(2 ** mantissa)),
      number(2 ** mantissa + bias),
    );
    const e = this.name(sub(field, and(subnormal, number(mantissa))));
    const fraction = and(shifted, this.bits((1n << BigInt(mantissa)) - 1n));
    const f = this.name(sub(addBits(fraction, number(Math.SQRT1_2)), number(1)));
    const s = this.name(div(f, add(f, number(2))));
    const square = this.name(mul(s, s));
    const small = fma(s, sub(mul(square, this.polynomial(SERIES[dtype].log, square)), f), f);
    const [head, tail] = this.ln2Pieces();
    const result = fma(e, number(head), fma(e, number(tail), small));
    const special = select(number(-Infinity), or(x, less(x, number(0))), equal(x, number(0)));
    return select(result, special, and(less(number(0), x), less(x, number(Infinity))));
  }

  /** Folds the angle into the first octant, and there to within π/8 of 0 or π/4. */
  private atan2(y: Code, x: Code): Code {
    const { add, div, equal, fma, less, max, min, mul, spreadSign, sub, dtype } = this.lanes;
    const { and, or, select } = v128;
    const number = (value: number): Code => this.number(value);
    const [across, up] = [this.name(this.abs(x)), this.name(this.abs(y))];
    const [low, high] = [this.name(min(across, up)), this.name(max(across, up))];
    // Equal lengths may be 0/0, which counts as 0, or ∞/∞, which counts as 1.
    const slope = this.name(
      select(and(less(number(0), low), number(1)), div(low, high), equal(low, high)),
    );
    const steep = this.name(less(number(Math.SQRT2 - 1), slope));
    const t = this.name(div(sub(slope, and(steep, number(1))), add(and(steep, slope), number(1))));
    const series = this.polynomial(SERIES[dtype].atan, this.name(mul(t, t)));
    const octant = this.name(fma(t, series, and(steep, number(Math.PI / 4))));
    const quadrant = this.name(select(sub(number(Math.PI / 2), octant), octant, less(across, up)));
    return or(select(sub(number(Math.PI), quadrant), quadrant, spreadSign(x)), and(y, number(-0)));
  }
}
