import type { Device } from "./device.ts";

export interface JitOptions {
  /** Threads for large matrix products. To spread a batch over threads, use `pmap`. */
  readonly threads?: number;
}

/** Compiles a function, once for each set of argument shapes. */
export function jit<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  options: { readonly device: Device },
): (...args: Args) => Promise<Result>;
export function jit<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  options?: JitOptions,
): (...args: Args) => Result;
export function jit(fn: (...args: unknown[]) => unknown): (...args: unknown[]) => unknown {
  return fn;
}
