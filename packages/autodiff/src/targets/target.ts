import { host } from "../runtime/host.node.ts";
import { TARGET_NAMES, type Target, type TargetName } from "./machine.ts";
import { wasmTarget } from "./wasm.ts";
import { nativeTarget } from "./x86/native.node.ts";

/** A target, or why it cannot run here. */
export function findTarget(name: TargetName): Target | string {
  return name === "wasm" ? wasmTarget() : nativeTarget(name);
}

function choose(): Target {
  const forced = host.environment("JUMPCUT_TARGET");
  if (!forced) {
    for (const name of TARGET_NAMES) {
      const found = findTarget(name);
      if (typeof found !== "string") return found;
    }
  }
  const name = TARGET_NAMES.find((each) => each === forced);
  if (!name) {
    throw new RangeError(
      `JUMPCUT_TARGET must be one of ${TARGET_NAMES.join(", ")}, but is ${forced}`,
    );
  }
  const found = findTarget(name);
  if (typeof found !== "string") return found;
  throw new Error(`JUMPCUT_TARGET=${name} cannot run here: ${found}. Unset it, or use wasm.`);
}

let chosen: Target | undefined;

/** The widest target that can run here, or the one that JUMPCUT_TARGET names. */
export function target(): Target {
  chosen ??= choose();
  return chosen;
}

/** What compiled functions run as on the CPU: `"avx512"`, `"avx2"` or `"wasm"`. */
export function targetName(): TargetName {
  return target().name;
}

/** Sends what is compiled from now on to another target, or back to the usual one. */
export function useTarget(other: Target | undefined): void {
  chosen = other;
}
