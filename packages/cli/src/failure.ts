import { InputError } from "@jumpcut/geometry";
import { CommanderError } from "commander";
import { Interrupted } from "./interrupt.ts";
import { say } from "./output.ts";

/** Says what went wrong and where, and returns the exit code for it. */
export function explainFailure(error: unknown): number {
  // Commander has already printed its message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) {
    say(error.message);
    return error.exitCode;
  }
  if (process.env.JUMPCUT_DEBUG && error instanceof Error) say(error.stack ?? "");
  if (error instanceof InputError) {
    const place = [error.file, error.line].filter((part) => part !== undefined).join(":");
    say(`error: ${place && `${place}: `}${error.message}`);
    return 2;
  }
  say(`error: ${error instanceof Error ? error.message : error}`);
  return 1;
}
