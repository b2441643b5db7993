import { InputError } from "@jumpcut/geometry";
import type { Problem } from "../problem/problem.ts";
import { beyondTwoSides } from "../problem/two-sided.ts";
import type { SolverOptions } from "./schema.ts";
import { resolveSettings, type Settings } from "./settings.ts";

/**
 * The settings for a problem. One that only cut elements can take goes to them, unless the options
 * ask for something else: then it is refused, by the name of what stands in the way.
 */
export function settingsFor(problem: Problem, options: SolverOptions): Settings {
  const beyond = beyondTwoSides(problem);
  if (!beyond) return withLeastResolution(resolveSettings(options));
  const { key, what } = beyond;
  const { method = "grid", bias } = options;
  if (method !== "grid" || bias) {
    const [choice, advice] =
      method === "grid"
        ? ["the rows that bias asks for", "leave bias out"]
        : [`method ${method}`, "use method grid"];
    throw new InputError(`${choice} cannot take ${what}; ${advice}`, { key });
  }
  try {
    return resolveSettings({ ...options, method });
  } catch (error) {
    if (!(error instanceof InputError) || options.method) throw error;
    const reason = `This problem needs that method for ${what}`;
    throw new InputError(`${error.message}. ${reason}`, { key: error.key });
  }
}

/** The nodal rows' default, which programs that name method grid and nothing else rely on. */
const TWO_SIDED_RESOLUTION = 64;

function withLeastResolution(settings: Settings): Settings {
  const { method, elements, tolerance } = settings;
  if (method !== "grid" || !elements || tolerance !== undefined) return settings;
  return { ...settings, elements: { ...elements, leastResolution: TWO_SIDED_RESOLUTION } };
}
