import type { SurfaceRule } from "../mesh/surface-rule.ts";
import type { Law } from "./laws.ts";

/** What u does not change in one grid's surface terms, kept from one of Newton's steps to the next. */
export class Invariants {
  /** For each sheet, by its first facet: its points, and its law if that is a contact's. */
  readonly rules = new Map<number, SurfaceRule>();
  readonly laws = new Map<number, Law>();
  /** The elements' trace constants, where only N(u) is nonlinear. */
  traces?: Float64Array;
}
