const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/** 10⁻⁶, for -6. */
export function powerOfTen(exponent: number): string {
  const digits = [...String(Math.abs(exponent))].map((digit) => SUPERSCRIPTS[Number(digit)]);
  return `10${exponent < 0 ? "⁻" : ""}${digits.join("")}`;
}

/** A number as it would be printed in a paper: 0.25, or −3.1 × 10⁻⁷. */
export function typeset(value: number, digits = 2): string {
  if (value < 0) return `−${typeset(-value, digits)}`;
  if (value === 0 || (value >= 0.01 && value < 1e4)) return String(+value.toPrecision(digits));
  const [mantissa, exponent] = value.toExponential(digits - 1).split("e");
  return `${mantissa} × ${powerOfTen(Number(exponent))}`;
}

/** The terminal's text with its numbers as in a paper, digit for digit: −7.35 × 10⁻¹¹ for -7.35e-11. */
export function typesetNumbers(text: string): string {
  return text.replace(
    /(?<![\p{L}\w.])(-?)(\d[\d.]*)(?:e([-+]?\d+))?/gu,
    (_, sign, digits, exponent) =>
      `${sign && "−"}${digits}${exponent ? ` × ${powerOfTen(Number(exponent))}` : ""}`,
  );
}

/** The largest of 1, 2 or 5 times a power of ten that is at most `length`. */
export function roundStep(length: number): number {
  const decade = 10 ** Math.floor(Math.log10(length));
  return decade * ([5, 2].find((multiple) => multiple * decade <= length) ?? 1);
}

/** How a quantity is written on an axis: ticks are divided by `factor`, and the label says so. */
export interface Notation {
  factor: number;
  label(name: string): string;
  /** A value over the factor, to a thousandth of the span. */
  tick(value: number): string;
  /** The same, followed by the factor and the unit. */
  quantity(value: number): string;
}

/** The notation for values from `low` to `high`, with a power of ten taken out if they need it. */
export function notation(low: number, high: number, { unit = "", decades = 1 } = {}): Notation {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const plain = size === 0 || (size >= 0.01 && size < 1e4);
  const exponent = plain ? 0 : decades * Math.floor(Math.log10(size) / decades + 1e-9);
  const factor = 10 ** exponent;
  const suffix = [plain ? "" : powerOfTen(exponent), unit].filter(Boolean).join(" ");
  const decimals = Math.min(15, Math.max(0, Math.ceil(3 - Math.log10((high - low) / factor))));
  const tick = (value: number): string =>
    String(+(value / factor).toFixed(decimals)).replace("-", "−");
  return {
    factor,
    label: (name) => (suffix ? `${name} (${suffix})` : name),
    tick,
    quantity: (value) =>
      plain || tick(value) === "0" ? `${tick(value)} ${unit}`.trim() : `${tick(value)} × ${suffix}`,
  };
}
