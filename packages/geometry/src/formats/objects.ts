import { InputError } from "../input/error.ts";
import { didYouMean } from "../input/suggest.ts";

const LISTED = 12;

/** Picks one named object out of a file as that is read, or takes them all. */
export class Objects {
  private readonly seen = new Set<string>();

  constructor(private readonly wanted?: string) {}

  /** Whether to take what goes by these names. */
  takes(names: readonly string[]): boolean {
    if (this.wanted === undefined) return true;
    for (const name of names) if (name) this.seen.add(name);
    return names.includes(this.wanted);
  }

  /** Refuses a name that the file did not have. */
  check(): void {
    const { wanted, seen } = this;
    if (wanted === undefined || seen.has(wanted)) return;
    const names = [...seen];
    const listed = names.slice(0, LISTED).map((name) => `"${name.slice(0, 60)}"`);
    const has = names.length > 0 ? `It has ${listed.join(", ")}` : "It names none";
    const more = names.length > LISTED ? `, and ${names.length - LISTED} more` : "";
    throw new InputError(
      `the file has no object "${wanted}". ${has}${more}${didYouMean(wanted, names)}`,
    );
  }
}
