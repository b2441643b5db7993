/** One observation, and the solution there. */
export interface FitPoint {
  /** Its place in the list, from 1. */
  number: number;
  at: number[];
  measured: number;
  deviation?: number;
  fitted: number;
}

/** What the page shows of a fit. */
export interface FitData {
  /** Rows of a name, a value, its standard error and its correlations. */
  unknowns: string[][];
  /** Rows of an output's name, its target and its value. */
  targets: string[][];
  caption: string;
  points: FitPoint[];
  /** Of all the observations, which may be more than are drawn. */
  count: number;
}
