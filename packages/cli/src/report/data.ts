/** What the pages show, as plain data: the command fills it in and the browser draws it. */
import type { FitData } from "./fit-data.ts";

export type Triple<T> = readonly [T, T, T];

export type Interval = readonly [low: number, high: number];

/** The axes that run across and up a slice. */
export function planeAxes(axis: number): [across: number, up: number] {
  return [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];
}

/** A line of a table. */
export interface Fact {
  label: string;
  text: string;
}

/** A figure that a reader looks for first. */
export interface Headline extends Fact {
  note: string;
}

/** A titled table. */
export interface FactGroup {
  title: string;
  facts: Fact[];
}

/** One of the numbers that the problem asks for. */
export interface OutputRow {
  name: string;
  meaning: string;
  value: string;
  error: string;
  remark?: string;
}

/** The values that a colour map spans. A clipped end has values beyond it. */
export interface ColorRange {
  low: number;
  high: number;
  clippedLow: boolean;
  clippedHigh: boolean;
  /** Whether the range is centred on zero, for a map with two hues. */
  diverging: boolean;
}

/** A quantity at the nodes of a `Volume`, each in its own region. */
export interface Layer {
  label: string;
  range: ColorRange;
  contours?: boolean;
  values: Float64Array | Float32Array;
}

/** The cells of the solver's mesh that a slice cuts. */
export type Rectangles = Record<"left" | "right" | "bottom" | "top", Float64Array>;

/** A lattice with uneven spacing; x runs fastest. In two dimensions it has one layer. */
export interface Volume {
  dimension: 2 | 3;
  axes: Triple<number[]>;
  /** The part of the box round the shapes, where the nodes are closest. */
  closeUp: Triple<Interval>;
  /** The solution's range in the close-up. */
  closeUpRange: ColorRange;
  /** The node that the slices and profiles start through. */
  focus: Triple<number>;
  regions: { name: string; isVoid: boolean }[];
  /** The region round the others, through which the 3D view looks. */
  open: number;
  /** Each node's region. */
  labels: Uint32Array;
  /** How far each node is from its region's border, as far as that places the border. */
  depths: Float64Array;
  solution: Layer;
  error?: Layer;
  /** An image shows its flux, and has no error. */
  flux?: Layer;
  /** For the slice across each axis through the focus. */
  mesh?: Triple<Rectangles>;
}

/** A border between two regions, or of a region with a wall, as triangles. */
export interface Patch {
  vertices: Triple<Float64Array>;
  triangles: Uint32Array;
  /** Whether it is shaded as a curved surface, or face by face. */
  smooth: boolean;
  /** The solution's limit at each vertex, from each side that is a material. */
  sides: { region: number; values: Float64Array }[];
  /** The region whose values show from outside, unless the patch is buried. */
  outer?: number;
}

/** The x, y and z of points that follow ∇u uphill. */
export type Streamline = Triple<Float64Array>;

/** A stretch of a line that lies in one material. */
export interface ProfilePiece {
  region: number;
  positions: number[];
  values: number[];
  exact?: number[];
}

/** A convergence history: the loss of a network, a residual, or the error of each grid. */
export interface History {
  name: string;
  /** Whether the steps grow by factors. */
  logarithmic?: boolean;
  stepLabel: string;
  valueLabel: string;
  points: [step: number, value: number][];
}

/** One parameter of a family. */
export interface Slider {
  name: string;
  stops: { value: number; text: string }[];
  /** The stop of the member that the rest of the page shows. */
  start: number;
}

/** A member of a family on one plane of nodes. */
export interface MemberSlice extends Pick<Volume, "axes" | "closeUp" | "labels" | "depths"> {
  values: Float64Array;
  range: ColorRange;
  /** The rows of a table. */
  outputs: string[][];
}

export interface FamilyFigure {
  sliders: Slider[];
  /** The axis that the slices lie across. */
  axis: number;
  /** One for each setting of the sliders. The last slider runs fastest. */
  members: MemberSlice[];
  /** Holds them all. */
  range: ColorRange;
  /** The values of the member that the rest of the page shows. */
  shown: string;
}

export interface ReportData {
  title: string;
  equation: string;
  headlines: Headline[];
  outputs: OutputRow[];
  warnings: string[];
  groups: FactGroup[];
  lengthUnit?: string;
  volume: Volume;
  patches: Patch[];
  streamlines: Streamline[];
  /** The solution along each axis, through the focus. */
  profiles: ProfilePiece[][];
  histories: History[];
  fit?: FitData;
  family?: FamilyFigure;
}

/** The errors at one resolution, by the name of their norm. */
export interface ConvergenceRow {
  resolution: number;
  errors: Record<string, number>;
}

export interface ConvergenceData {
  title: string;
  rows: ConvergenceRow[];
}
