import { InvalidArgumentError, Option } from "commander";

/** The `--json` flag. */
export function jsonFlag(): Option {
  return new Option("--json", "print the result as one JSON object");
}

/** The `--threads` flag of a command that has none of the solver's own. */
export function threadsFlag(): Option {
  return new Option("--threads <n>", "CPU threads (default: all cores)").argParser(
    toInteger(1, 256),
  );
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

interface PairFormat<Value> {
  /** Captures the name, and then what `read` takes. */
  readonly pattern: RegExp;
  /** For messages: how a pair is written, and what is said of a name that repeats. */
  readonly form: string;
  readonly twice?: string;
  read(...texts: string[]): Value;
}

/** Makes a reader of NAME=VALUE pairs with commas between, for a flag that may be repeated. */
export function toPairs<Value>({
  pattern,
  form,
  twice = "is given twice",
  read,
}: PairFormat<Value>): (
  text: string,
  earlier?: Readonly<Record<string, Value>>,
) => Record<string, Value> {
  return (text, earlier = {}) => {
    const pairs = new Map(Object.entries(earlier));
    for (const part of text.split(",")) {
      const [, name, ...texts] = pattern.exec(part) ?? [];
      if (!name) throw new InvalidArgumentError(`"${part}" must be ${form}.`);
      if (pairs.has(name)) throw new InvalidArgumentError(`${name} ${twice}.`);
      pairs.set(name, read(...texts));
    }
    return Object.fromEntries(pairs);
  };
}

const toAssignments = toPairs({
  pattern: /^\s*([^=\s]+)\s*=([^=]*)$/,
  form: "NAME=NUMBER, as in power=8",
  twice: "is set twice",
  read: toNumber,
});

const toRanges = toPairs({
  pattern: /^\s*([^=\s]+)\s*=([^=:]*):([^=:]*)$/,
  form: "NAME=LOW:HIGH, as in a=0.2:0.6",
  read: (low, high) => [toNumber(low), toNumber(high)],
});

/** Values for some of a problem's parameters. */
export type Assignments = Readonly<Record<string, number>>;

/** The `--set` flag, which may be repeated. */
export function setFlag(): Option {
  const help = "give parameters other values, as in power=8,paste=1e-5; it may be repeated";
  return new Option("--set <name=value>", help).argParser(toAssignments);
}

/** The `--set` flag of a command that reads a run. */
export function memberFlag(): Option {
  const help = "for a run that was solved with --over, the parameters' values, as in radius=0.3";
  return new Option("--set <name=value>", help).argParser(toAssignments);
}

/** The `--over` flag, which may be repeated. */
export function overFlag(): Option {
  const help =
    "solve for a whole range of a parameter, as in radius=0.2:0.6; it may be repeated for up to four";
  return new Option("--over <name=low:high>", help).argParser(toRanges);
}
