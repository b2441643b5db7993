/** One loss + gradient step: the mean square of a network's output over some points. */
export interface NetworkCase {
  readonly name: string;
  readonly sizes: readonly number[];
  readonly activation: "sin" | "tanh";
  readonly points: number;
}

export interface ProductCase {
  readonly name: string;
  readonly size: number;
}

export type Case = (NetworkCase | ProductCase) & { readonly dtype: "float32" | "float64" };

/** `check` is a number from the result, to prove that all engines did the same work. */
export interface Timing {
  readonly milliseconds: number;
  readonly check: number;
}

const points = 32_768;

export const CASES: readonly (NetworkCase | ProductCase)[] = [
  { name: "3→10×5→1, sin", sizes: [3, 10, 10, 10, 10, 10, 1], activation: "sin", points },
  { name: "3→100→1, sin", sizes: [3, 100, 1], activation: "sin", points },
  { name: "3→64×4→1, tanh", sizes: [3, 64, 64, 64, 64, 1], activation: "tanh", points },
  { name: "512³ product", size: 512 },
];

/** Makes an engine's tensor from numbers and a shape. */
type Make<T> = (values: Float64Array, shape: number[]) => T;

/** Irregular numbers that any language can repeat. */
function filled<T>(make: Make<T>, shape: number[], scale: number): T {
  const length = shape.reduce((a, b) => a * b);
  return make(
    Float64Array.from({ length }, (_, i) => Math.sin(i * i + 1) * scale),
    shape,
  );
}

export function networkData<T>(
  { sizes, points }: NetworkCase,
  make: Make<T>,
): { x: T; layers: { weights: T; bias: T }[] } {
  const layers = sizes.slice(1).map((outputs, i) => ({
    weights: filled(make, [sizes[i], outputs], sizes[i] ** -0.5),
    bias: filled(make, [outputs], 0.1),
  }));
  return { x: filled(make, [points, sizes[0]], 1), layers };
}

export function productData<T>({ size }: ProductCase, make: Make<T>): T[] {
  return [1, 0.5].map((scale) => filled(make, [size, size], scale));
}
