import { afterAll, beforeAll, describe } from "vitest";
import { TARGET_NAMES, type Target } from "../targets/machine.ts";
import { findTarget, useTarget } from "../targets/target.ts";

/** Every target that this machine has. */
export const TARGETS: Target[] = TARGET_NAMES.map(findTarget).filter(
  (found) => typeof found !== "string",
);

/** Declares the same tests for each target. */
export function onEachTarget(name: string, tests: () => void, targets = TARGETS): void {
  for (const target of targets) {
    describe(`${name} (${target.name}${target.fused ? "" : " without FMA"})`, () => {
      beforeAll(() => useTarget(target));
      afterAll(() => useTarget(undefined));
      tests();
    });
  }
}
