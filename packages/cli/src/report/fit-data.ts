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
  /** Two tables, each with its head first. */
  unknowns: string[][];
  targets: string[][];
  /** Each unknown's value with its standard error. */
  values: Record<string, string>;
  caption: string;
  points: FitPoint[];
  /** Of all the observations, which may be more than are drawn. */
  count: number;
}
