import type { ErrorEstimate } from "./norms.ts";

/** What a method found, with the solution in that method's own form. */
export interface Answer<Form, Estimate = ErrorEstimate> {
  readonly representation: Form;
  readonly parameters: number;
  readonly history: Float64Array;
  /** The time in steps, and the part of it that an earlier process spent. */
  readonly seconds: { readonly steps: number; readonly earlier: number };
  readonly estimate: Estimate;
  /** What to change for a smaller error. */
  readonly advice: string;
  readonly warnings?: readonly string[];
  readonly adapter?: string;
}
