// The part of the problem language that the generator writes: numbers and formulas, no functions.

export type Datum = number | string;
export type Point = readonly number[];

export interface Corners {
  readonly min: Point;
  readonly max: Point;
}

export type Shape =
  | string
  | { readonly box: Corners }
  | { readonly intersection: readonly Shape[] };

export type SurfaceCondition =
  | "insulated"
  | { readonly value: Datum }
  | { readonly flux: Datum }
  | { readonly transfer: Datum; readonly ambient: Datum };

export type VoidCondition = SurfaceCondition | { readonly total: number };
export type WallCondition =
  | SurfaceCondition
  | { readonly periodic: number }
  | { readonly open: Datum };

export interface Material {
  readonly name: string;
  readonly shape?: Shape;
  readonly mu: Datum;
  readonly k?: Datum;
  readonly f?: Datum;
}

export interface Void {
  readonly name: string;
  readonly shape?: Shape;
  readonly surface: VoidCondition;
}

export type Region = Material | Void;

export interface Contact {
  readonly between: readonly [string, string];
  readonly resistance?: Datum;
  readonly flux?: Datum;
}

export interface Source {
  readonly at: Point;
  readonly strength: number;
}

interface Place {
  readonly in?: string;
  readonly on?: string;
}

export type Output =
  | { readonly at: Point }
  | { readonly flow: string }
  | (Place &
      ({ readonly mean: string } | { readonly integral: string } | { readonly max: string }));

export type Walls = Readonly<Record<string, WallCondition>>;

export interface Statement {
  readonly domain: Corners & { readonly axisymmetric?: boolean };
  readonly constants: Readonly<Record<string, Datum>>;
  readonly regions: readonly Region[];
  readonly contacts?: readonly Contact[];
  readonly sources?: readonly Source[];
  readonly walls: Walls;
  readonly outputs: Readonly<Record<string, Output>>;
}

/** A template for formulas, which brackets what it inserts unless that is a name or unsigned. */
export function formula(parts: TemplateStringsArray, ...inserts: readonly Datum[]): string {
  const bracketed = inserts.map(String).map((text) => (/^[\w.]+$/.test(text) ? text : `(${text})`));
  return String.raw(parts, ...bracketed);
}
