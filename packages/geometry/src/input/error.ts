/** Where bad input was found. */
export interface InputPlace {
  /** A path into the problem, such as `inside.mu`. */
  readonly key?: string;
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
}

/** Input that cannot be used. The message gives the cause; the other fields give the place. */
export class InputError extends Error implements InputPlace {
  override readonly name = "InputError";
  readonly key?: string;
  readonly file?: string;
  readonly line?: number;

  constructor(message: string, place: InputPlace = {}) {
    super(message);
    this.key = place.key;
    this.file = place.file;
    this.line = place.line;
  }
}

/** Runs `action`, and fills in whatever an `InputError` from it does not know of its place. */
export function atPlace<Result>(place: InputPlace, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { key = place.key, file = place.file, line = place.line } = error;
    throw new InputError(error.message, { key, file, line });
  }
}
