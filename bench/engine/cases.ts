/** One loss + gradient step: the mean square of a network's output over some points. */
export interface NetworkCase {
  readonly kind: "network";
  readonly sizes: readonly number[];
  readonly activation: "sin" | "tanh" | "relu" | "celu" | "sigmoid";
  readonly points: number;
}

export interface ProductCase {
  readonly kind: "product";
  readonly size: number;
}

/** JᵀJ, for a matrix of this shape. */
export interface GramCase {
  readonly kind: "gram";
  readonly shape: number[];
}

/** The value and gradient of a function that `functions.ts` and `torch_peer.py` both define. */
export interface FunctionCase {
  readonly kind: "classifier" | "attention" | "laplacian" | "bodies";
}

export type Work = { readonly name: string } & (
  | NetworkCase
  | ProductCase
  | GramCase
  | FunctionCase
);
export type Case = Work & { readonly dtype: "float32" | "float64" };

/** `check` is a number from the result, to prove that all engines did the same work. */
export interface Timing {
  readonly milliseconds: number;
  readonly check: number;
  /** With compiling, in a process that has compiled nothing yet. */
  readonly firstCall?: number;
}

export function network(
  width: number,
  layers: number,
  activation: NetworkCase["activation"],
): Work {
  const name = `3→${width}${layers > 1 ? `×${layers}` : ""}→1, ${activation}`;
  const sizes = [3, ...new Array(layers).fill(width), 1];
  return { name, kind: "network", sizes, activation, points: 32_768 };
}

export const STEPS: readonly Work[] = [
  network(10, 5, "sin"),
  network(100, 1, "sin"),
  network(64, 4, "tanh"),
  { name: "512³ product", kind: "product", size: 512 },
];

export const GRAM: Work = { name: "JᵀJ of 4096 × 600", kind: "gram", shape: [4096, 600] };

export const FUNCTIONS: readonly Work[] = [
  { name: "784→128→10 classifier, batch of 128", kind: "classifier" },
  { name: "four-head attention on [8, 64, 64]", kind: "attention" },
  { name: "squared Laplacian of 64³, by slices", kind: "laplacian" },
  { name: "potential of 1,000 bodies", kind: "bodies" },
];

/** Makes an engine's tensor from numbers and a shape. */
type Make<T> = (values: Float64Array, shape: number[]) => T;

/** Irregular numbers that any language can repeat. */
export function filled<T>(make: Make<T>, shape: number[], scale: number): T {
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
