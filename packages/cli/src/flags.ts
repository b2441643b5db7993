import { InvalidArgumentError, Option } from "commander";

/** The `--json` flag. */
export function jsonFlag(): Option {
  return new Option("--json", "print the result as one JSON object");
}

/** Reads a flag's value as a finite number. */
export function toNumber(text: string): number {
  const value = text.trim() === "" ? Number.NaN : Number(text);
  if (!Number.isFinite(value)) throw new InvalidArgumentError("It must be a number.");
  return value;
}

/** Makes a reader of a flag's value as a whole number from `min` to `max`. */
export function toInteger(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = toNumber(text);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

/** Reads a flag's value as a path. An empty one is most likely a shell variable that is not set. */
export function toPath(text: string): string {
  if (text === "") throw new InvalidArgumentError("It must not be empty.");
  return text;
}
