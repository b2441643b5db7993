/** Timers, signals and a page's painting wait no longer than this for their turn. */
const YIELD_MILLISECONDS = 100;

/** A test that is true once in each stretch of so many milliseconds. */
export function every(milliseconds: number): () => boolean {
  let last = performance.now();
  return () => {
    const now = performance.now();
    if (now - last < milliseconds) return false;
    last = now;
    return true;
  };
}

/** What long work awaits often. It yields to the event loop when that is due, and rejects on a signal. */
export type Pause = () => Promise<void>;

export function pauser(signal?: AbortSignal): Pause {
  const isDue = every(YIELD_MILLISECONDS);
  return async () => {
    if (isDue()) await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
  };
}
