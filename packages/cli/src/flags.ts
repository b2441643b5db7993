import type { Over } from "@jumpcut/nbm/internal";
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

/** Values for some of a problem's parameters. */
export type Assignments = Readonly<Record<string, number>>;

/** The `--set` flag, which may be repeated. */
export function setFlag(): Option {
  const help = "give parameters other values, as in power=8,paste=1e-5; it may be repeated";
  return new Option("--set <name=value>", help).argParser(toAssignments);
}

/** The `--set` flag of a command that reads a run. */
export function memberFlag(): Option {
  const help = "choose a member of a run that was solved with --over, as in radius=0.3";
  return new Option("--set <name=value>", help).argParser(toAssignments);
}

/** The `--over` flag, which may be repeated. */
export function overFlag(): Option {
  const help = "solve for a whole range of a parameter, as in radius=0.2:0.6; up to four times";
  return new Option("--over <name=low:high>", help).argParser(toRanges);
}

function toRanges(text: string, earlier: Over = {}): Over {
  const entries = Object.entries(earlier);
  for (const part of text.split(",")) {
    const [, name, low, high] = /^\s*([^=\s]+)\s*=([^=:]*):([^=:]*)$/.exec(part) ?? [];
    if (!name) throw new InvalidArgumentError(`"${part}" must be NAME=LOW:HIGH, as in a=0.2:0.6.`);
    if (entries.some(([other]) => other === name)) {
      throw new InvalidArgumentError(`${name} is given twice.`);
    }
    entries.push([name, [toNumber(low), toNumber(high)]]);
  }
  return Object.fromEntries(entries);
}

function toAssignments(text: string, earlier: Assignments = {}): Assignments {
  const entries = Object.entries(earlier);
  for (const part of text.split(",")) {
    const [, name, value] = /^\s*([^=\s]+)\s*=([^=]*)$/.exec(part) ?? [];
    if (!name) throw new InvalidArgumentError(`"${part}" must be NAME=NUMBER, as in power=8.`);
    if (entries.some(([other]) => other === name)) {
      throw new InvalidArgumentError(`${name} is set twice.`);
    }
    entries.push([name, toNumber(value)]);
  }
  return Object.fromEntries(entries);
}
