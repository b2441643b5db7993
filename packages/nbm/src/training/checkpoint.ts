import { InputError } from "@jumpcut/geometry";
import { optionError } from "../options/parse.ts";
import type { Settings } from "../options/settings.ts";
import type { Stored } from "./trainer.ts";

/** A run in mid-course, as JSON and typed arrays. Pass it as `resume` to go on bit for bit. */
export type Checkpoint = {
  readonly version: 1;
  /** The loss at each step so far. */
  readonly history: Float64Array;
  /** The time that those steps took. */
  readonly seconds: number;
  /** The optimizer has nothing left to do. */
  readonly converged: boolean;
  /** The tolerance under which it judged that. */
  readonly tolerance?: number;
  /** A short text for each setting that must not change. */
  readonly settings: { readonly [name: string]: string };
  /** Weights, optimizer state and random state. */
  readonly state: Stored;
};

/** How long a run lasts, and on what, may change when it resumes. */
const FREE_SETTINGS = [
  "steps",
  "epochs",
  "tolerance",
  "threads",
  "cacheBytes",
  "device",
  "elements",
  "notice",
];

export function fixedSettings(settings: Settings): Checkpoint["settings"] {
  const fixed = Object.entries(settings).filter(([name]) => !FREE_SETTINGS.includes(name));
  return Object.fromEntries(fixed.map(([name, value]) => [name, shortText(value)]));
}

/** Refuses a checkpoint of another format, or of a run with other settings. */
export function checkResumable(
  checkpoint: Pick<Checkpoint, "version" | "settings">,
  settings: Settings,
): void {
  if (checkpoint.version !== 1) {
    throw new InputError(`cannot resume from a checkpoint of format ${checkpoint.version}, only 1`);
  }
  const [before, now] = [checkpoint.settings, fixedSettings(settings)];
  const changed = Object.keys({ ...before, ...now }).find((name) => before[name] !== now[name]);
  if (changed) {
    const [was, is] = [before, now].map((texts) => texts[changed] ?? "unset");
    throw optionError(changed, `cannot resume: ${changed} was ${was}, and is now ${is}`);
  }
}

/** JSON, or for a long list its FNV-1a hash. */
function shortText(value: unknown): string {
  const text = JSON.stringify(value) ?? "a function";
  if (text.length <= 200) return text;
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return `a list with checksum ${(hash >>> 0).toString(16)}`;
}
