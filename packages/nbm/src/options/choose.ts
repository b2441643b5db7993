import type { Group } from "@jumpcut/autodiff";
import { InputError } from "@jumpcut/geometry";
import type { Problem } from "../problem/problem.ts";
import { beyondTwoSides } from "../problem/two-sided.ts";
import { networkOption } from "./conflicts.ts";
import type { SolverOptions } from "./schema.ts";
import { resolveSettings, type Settings } from "./settings.ts";

/**
 * The settings for a problem. The paper's rows take only two sides, so options that ask for them on
 * another problem are refused, by the name of what stands in the way. Only networks are shared by a
 * `group` of processes, so one chooses them.
 */
export function settingsFor(problem: Problem, given: SolverOptions, group?: Group): Settings {
  const beyond = beyondTwoSides(problem);
  const options = group ? { method: "neural" as const, ...given } : given;
  if (!beyond) return withLeastResolution(resolveSettings(options));
  const { key, what } = beyond;
  const refusal = (choice: string, advice: string): InputError =>
    new InputError(`${choice} cannot take ${what}; ${advice}`, { key });
  if (options.bias) throw refusal("the rows that bias asks for", "leave bias out");
  if (options.method === "pinn") throw refusal("method pinn", "use method grid or neural");
  const isUniform = options.resolution !== undefined && !networkOption(options);
  const settings = resolveSettings(isUniform ? { method: "grid", ...options } : options);
  if (settings.method === "grid" || settings.points === "scattered") return settings;
  throw refusal(
    "the paper's training",
    "leave out the options that ask for it, or use method grid",
  );
}

/** The nodal rows' default, which programs that name method grid and nothing else rely on. */
const TWO_SIDED_RESOLUTION = 64;

function withLeastResolution(settings: Settings): Settings {
  const { method, elements, tolerance } = settings;
  if (method !== "grid" || !elements || tolerance !== undefined) return settings;
  return { ...settings, elements: { ...elements, leastResolution: TWO_SIDED_RESOLUTION } };
}
