/** The values of a problem as short texts. */

import { isRecord } from "../input/yaml.ts";

/** 5e-6 rather than 0.000005. */
export function short(value: number): string {
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5);
  return plain ? String(value) : value.toExponential().replace("e+", "e");
}

/** A value much as its file has it. */
export function describe(input: unknown): string {
  if (typeof input === "number") return short(input);
  if (typeof input === "function") return "a function";
  if (Array.isArray(input)) return `(${input.map(describe).join(", ")})`;
  if (!isRecord(input)) return String(input);
  if (typeof input.values === "function") return "computed";
  return Object.entries(input)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key} ${describe(value)}`)
    .join(", ");
}

/** Files go by their names alone: a report may be sent to someone else. */
export function describeShape(shape: unknown, isOperand = false): string {
  if (!isRecord(shape) || typeof shape.values === "function") return describe(shape);
  const { mesh, sdf, image, box, union, intersection, difference, ...placement } = shape;
  const file = mesh ?? sdf ?? image;
  const join = (shapes: unknown, sign: string): string | false =>
    Array.isArray(shapes) && shapes.map((one) => describeShape(one, true)).join(` ${sign} `);
  const base =
    (typeof file === "string" && file.replace(/^.*[\\/]/, "")) ||
    (isRecord(box) && `box ${describe(box.min)} to ${describe(box.max)}`) ||
    join(union, "∪") ||
    join(intersection, "∩") ||
    join(difference, "−") ||
    (file === undefined ? "" : "computed");
  const text = [base, describe(placement)].filter(Boolean).join(", ");
  return isOperand && (union || intersection || difference || text !== base) ? `(${text})` : text;
}

export function describeCondition(condition: unknown): string {
  const isHeld = isRecord(condition) && condition.value !== undefined;
  return isHeld ? `u = ${describe(condition.value)}` : describe(condition);
}
