import type { DType, LaneType } from "../core/dtype.ts";
import type { Shape } from "../core/shape.ts";
import type { MapFunction } from "../graph/graph.ts";
import type { Value } from "./lower.ts";

/**
 * Part of the tile, in features. A feature is one number for each row of the tile, side by side,
 * so a step works on whole SIMD vectors whatever its strides.
 */
export interface InTile {
  readonly slot: number;
  readonly offset: number;
  readonly strides: readonly number[];
}

/** Memory at the address in word `address` of the frame. As an operand, the same for every row. */
export interface InMemory {
  readonly address: number;
  readonly dtype: DType;
  readonly strides: readonly number[];
}

/** Memory that moves on by the bytes in word `pitch` of the frame for each row. */
export interface InRows extends InMemory {
  readonly pitch: number;
  /** Set if that is one element, or none. Adjacent rows can be an operand where they lie. */
  readonly run?: "adjacent" | "repeated";
}

export type Place = InTile | InMemory | InRows;

/** A gather's or scatter's indices; `pitch` and `bound` are words of the frame. */
export interface Lookup {
  readonly indices: InRows;
  readonly pitch: number;
  readonly bound: number;
}

/** An operand is a place, or the position of an earlier expression of the step. */
export interface Expression {
  readonly fn: MapFunction;
  readonly operands: readonly (Place | number)[];
  target?: InTile;
}

export interface MapStep {
  readonly kind: "map";
  readonly space: Shape;
  readonly expressions: Expression[];
}

/** Rows between memory and the tile; `"add"` adds them to what the memory holds. */
export interface MoveStep {
  readonly kind: "load" | "store" | "add";
  readonly space: Shape;
  readonly tile: InTile;
  readonly memory: InRows;
  readonly lookup?: Lookup;
}

/** Folds within each row, or across the rows too, into a total. */
export interface FoldStep {
  readonly kind: "fold";
  readonly fn: "add" | "max";
  readonly space: Shape;
  readonly operands: readonly Place[];
  readonly target: InTile | { readonly total: number; readonly strides: readonly number[] };
  /** For a turned total: room for the second operand, row by row. */
  readonly turned?: InTile;
}

/** `space` leaves out the rows. */
export type Step = MapStep | MoveStep | FoldStep;

/** A fold across the rows, which ends up at the address in word `address` of the frame. */
export interface Total {
  readonly fn: "add" | "max";
  readonly address: number;
  /** As a matrix, with its strides there. */
  readonly shape: readonly [number, number];
  readonly strides: readonly [number, number];
  /** Its vectors lie along its second axis, and not along the rows. */
  readonly turned: boolean;
}

/**
 * The first words of a frame. A call takes the rows between the two, and leaves its part of the
 * totals at `subtotals`. Then, unless `shares` is 0, it joins so many parts that start there.
 */
export const ROUTINE_FRAME = ["firstRow", "endRow", "subtotals", "shares"] as const;

/**
 * What to do with each tile of rows. Whatever changes from call to call or with the number of rows
 * is in the frame, so one compiled routine serves them all.
 */
export interface Routine {
  readonly dtype: LaneType;
  /** SIMD vectors in a feature. */
  readonly vectors: number;
  readonly features: number;
  /** The first feature of each slot. */
  readonly slots: readonly number[];
  readonly steps: readonly Step[];
  readonly totals: readonly Total[];
  /** Targets of additions to clear first, as words of the frame. */
  readonly cleared: readonly { readonly address: number; readonly bytes: number }[];
}

/** A word of the frame: a number, or the address of an element. */
export type Word = number | { readonly value: Value; readonly offset: number };

export function isInTile(place: object | number): place is InTile {
  return typeof place === "object" && "slot" in place;
}

export function isInRows(place: InMemory): place is InRows {
  return "pitch" in place;
}

export function placesRead(step: Step): readonly (Place | number)[] {
  if (step.kind === "map") return step.expressions.flatMap(({ operands }) => operands);
  if (step.kind === "fold") return [...step.operands, step.turned ?? []].flat();
  return step.kind === "load" ? [] : [step.tile];
}

export function placesWritten(step: Step): InTile[] {
  if (step.kind === "map") return step.expressions.flatMap(({ target }) => target ?? []);
  if (step.kind === "fold") return [step.turned ?? step.target].filter(isInTile);
  return step.kind === "load" ? [step.tile] : [];
}
