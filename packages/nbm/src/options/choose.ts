import type { Group } from "@jumpcut/autodiff";
import { InputError } from "@jumpcut/geometry";
import type { Problem } from "../problem/problem.ts";
import { beyondTwoSides } from "../problem/two-sided.ts";
import { networkOption } from "./conflicts.ts";
import { optionError } from "./parse.ts";
import type { SolverOptions } from "./schema.ts";
import { resolveSettings, type Settings } from "./settings.ts";

/**
 * The settings for a problem. The paper's rows take only two sides, so options that ask for them on
 * another problem are refused, by the name of what stands in the way. Only networks are shared by a
 * `group` of processes, so one chooses them.
 */
export function settingsFor(problem: Problem, given: SolverOptions, group?: Group): Settings {
  const beyond = beyondTwoSides(problem);
  const method = given.derivatives ? "grid" : group && "neural";
  const options: SolverOptions = method ? { method, ...given } : given;
  if (given.derivatives) checkDerivable(problem, options, group);
  if (!beyond) return twoSidedSettings(options);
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

function checkDerivable(problem: Problem, options: SolverOptions, group?: Group): void {
  const refuse = (cause: string): never => {
    throw optionError("derivatives", `derivatives ${cause}`);
  };
  for (const section of ["parameters", "outputs"] as const) {
    if (Object.keys(Object(problem)[section] ?? {}).length === 0)
      refuse(`needs a problem with ${section}; name some under "${section}:"`);
  }
  const other =
    options.method === "grid"
      ? (options.bias && "bias") || networkOption(options)
      : `method ${options.method}`;
  if (other || group)
    refuse(
      `cannot be combined with ${other || "MPI"}: they are found by the cut elements of one process`,
    );
}

/**
 * Programs that name method grid on two sides rely on the nodal rows' default resolution, and on
 * their reach: at a resolution past this, cut elements may not fit in the engine's memory.
 */
const ROWS = { resolution: 64, beyond: 232 };

function twoSidedSettings(options: SolverOptions): Settings {
  const settings = resolveSettings(options);
  const { method, elements, tolerance, resolution = 0 } = settings;
  if (method !== "grid" || !elements) return settings;
  if (resolution > ROWS.beyond && !options.derivatives) {
    const notice = `above a resolution of ${ROWS.beyond}, two sides are solved on the paper's rows, as with bias slow, which need less memory`;
    return { ...resolveSettings({ ...options, bias: "slow" }), notice };
  }
  if (tolerance !== undefined || options.derivatives) return settings;
  return { ...settings, elements: { ...elements, leastResolution: ROWS.resolution } };
}
