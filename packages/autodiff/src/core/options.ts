/**
 * Refuses options written as another library takes them, such as `argnums` or `keepdims`, which
 * would otherwise be ignored and give another result than was meant.
 */
export function checkOptions(operation: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${operation}: expected an object of options, but got ${options}`);
  }
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray)
    throw new TypeError(`${operation}: ${stray} is not an option; it has ${known.join(", ")}`);
}
