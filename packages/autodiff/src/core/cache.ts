/** A map that keeps the entries used most recently. */
export class Cache<Value> {
  private readonly entries = new Map<string, Value>();

  constructor(
    private readonly capacity: number,
    private readonly evicted?: (value: Value) => void,
  ) {}

  get(key: string, make: () => Value): Value {
    const value = this.entries.get(key) ?? make();
    this.entries.delete(key);
    this.entries.set(key, value);
    if (this.entries.size > this.capacity) {
      const [[oldest, dropped]] = this.entries;
      this.entries.delete(oldest);
      this.evicted?.(dropped);
    }
    return value;
  }
}
