/** What the pages show, as plain data: the command fills it in and the browser draws it. */

export type Triple<T> = readonly [T, T, T];

export type Interval = readonly [low: number, high: number];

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

/** The values that a colour map spans. A clipped end has values beyond it. */
export interface ColorRange {
  low: number;
  high: number;
  clippedLow: boolean;
  clippedHigh: boolean;
  /** Whether the range is centred on zero, for a map with two hues. */
  diverging: boolean;
}

/** A quantity at the nodes of a `Volume`, each on its own side of the interface. */
export interface Layer {
  label: string;
  range: ColorRange;
  contours?: boolean;
  values: Float64Array | Float32Array;
}

/** A lattice with uneven spacing; x runs fastest. */
export interface Volume {
  axes: Triple<number[]>;
  /** The part of the box round the interface, where the nodes are closest. */
  closeUp: Triple<Interval>;
  /** The solution's range in the close-up. */
  closeUpRange: ColorRange;
  /** The node that the slices and profiles start through. */
  focus: Triple<number>;
  /** Negative inside. Only its zeros and signs are kept. */
  levelSet: Float64Array;
  solution: Layer;
  error: Layer;
}

/** The interface as triangles, with the solution's limit from either side at each vertex. */
export interface Surface {
  vertices: Triple<Float64Array>;
  triangles: Uint32Array;
  inside: Float64Array;
  outside: Float64Array;
}

/** The x, y and z of points that follow ∇u uphill. */
export type Streamline = Triple<Float64Array>;

/** A stretch of a line that lies on one side of the interface. */
export interface ProfilePiece {
  inside: boolean;
  positions: number[];
  values: number[];
  exact?: number[];
}

/** A convergence history: the loss of a network, or the residual of a linear solver. */
export interface History {
  stepLabel: string;
  valueLabel: string;
  points: [step: number, value: number][];
}

export interface ReportData {
  title: string;
  equation: string;
  headlines: Headline[];
  warnings: string[];
  groups: FactGroup[];
  lengthUnit?: string;
  volume: Volume;
  surface?: Surface;
  streamlines: Streamline[];
  /** The solution along each axis, through the focus. */
  profiles: Triple<ProfilePiece[]>;
  history: History;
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
