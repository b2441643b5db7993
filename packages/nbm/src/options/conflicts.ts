import { MOST_PARAMETERS } from "@jumpcut/autodiff/internal";
import type { InputError } from "@jumpcut/geometry";
import { SIDES, type Side } from "../problem/sides.ts";
import { optionError } from "./parse.ts";
import type { SolverOptions } from "./schema.ts";
import type { Settings } from "./settings.ts";

type Name = keyof SolverOptions;

/** An option with any value, or with one value: "levels" or "device gpu". */
type Choice = Name | `${Name} ${string}`;

interface Conflict {
  /** The setting that rules the choices out, as "name value", or just the name of an option. */
  readonly given: readonly Choice[];
  readonly refuses: readonly Choice[];
  readonly because: string;
}

export const POINT_COUNTS = [
  "insidePoints",
  "outsidePoints",
  "wallPoints",
  "interfacePoints",
] as const;
export const SCHEDULE = [
  "learningRate",
  "decay",
  "decayRate",
  "decaySteps",
  "decayPower",
  "clipNorm",
] as const;
const SWITCHING = ["switching whole-fast", "switching fast-whole-slow"] as const;
const ROBUST_LOSSES = ["loss huber", "loss log-cosh"] as const;
const CUT_CELL_ROWS = ["levels", "extrapolation", "preconditioner", "stencil"] as const;

const FOR_NETWORKS: readonly Choice[] = [
  ...(["preset", "steps", "epochs", "optimizer", "loss", "batchSize", "observations"] as const),
  ...(["model", "depth", "width", "activation", "inside", "outside"] as const),
  ...(["points", "cellSize", "device gpu", "precision float32"] as const),
  ...[...POINT_COUNTS, ...SCHEDULE, ...SWITCHING, ...CUT_CELL_ROWS],
];

/** The first option that only networks take. */
export function networkOption(chosen: SolverOptions): string | undefined {
  return FOR_NETWORKS.find((choice) => holds(chosen, choice));
}

const CONFLICTS: readonly Conflict[] = [
  { given: ["steps"], refuses: ["epochs"], because: "both set the length of the run" },
  {
    given: ["method grid"],
    refuses: FOR_NETWORKS,
    because: "the grid method solves its equations in float64 on the CPU, and trains no network",
  },
  {
    given: ["method pinn"],
    refuses: ["points scattered", "cellSize", ...CUT_CELL_ROWS],
    because: "a PINN differentiates the networks at lattice, random or given points, with no cells",
  },
  {
    given: ["method pinn", "extrapolation neural"],
    refuses: ["optimizer lm"],
    because: "Levenberg–Marquardt takes rows of network values, not of their derivatives",
  },
  {
    given: ["points scattered"],
    refuses: ["optimizer adam", "optimizer rmsprop", "optimizer lbfgs"],
    because: "its tiny cells need Levenberg–Marquardt; use lattice or random points",
  },
  {
    given: ["points scattered"],
    refuses: ["preset", "resolution", "epochs", "bias", ...CUT_CELL_ROWS],
    because: "it places and weights its own cells, none of them cut; use lattice or random points",
  },
  {
    given: ["points lattice"],
    refuses: [...POINT_COUNTS, "cellSize"],
    because: "resolution sets a lattice's points and cells",
  },
  {
    given: ["points given"],
    refuses: POINT_COUNTS,
    because: "the list already holds all the points",
  },
  { given: ["cellSize"], refuses: ["resolution"], because: "both set the size of the cells" },
  {
    given: ["optimizer lm"],
    refuses: ["device gpu", "precision float32"],
    because: "Levenberg–Marquardt needs float64, which a GPU lacks; use adam",
  },
  {
    given: ["optimizer lm"],
    refuses: ROBUST_LOSSES,
    because: "Levenberg–Marquardt minimizes a sum of squares",
  },
  {
    given: ["optimizer lm", "optimizer lbfgs"],
    refuses: SCHEDULE,
    because: "this optimizer finds the length of each step itself",
  },
  {
    given: ["optimizer lm", "optimizer lbfgs"],
    refuses: ["batchSize", ...SWITCHING],
    because: "this optimizer needs the same loss at every step; use adam or rmsprop",
  },
  {
    given: ["optimizer lm"],
    refuses: ["preconditioner multigrid"],
    because: "Levenberg–Marquardt needs sparse rows, and a V-cycle couples them all",
  },
  {
    given: ["preconditioner multigrid"],
    refuses: [
      ...(["points random", "points given", "levels", "batchSize", "stencil"] as const),
      ...(["extrapolation neural", "device gpu", ...SWITCHING] as const),
    ],
    because: "the V-cycle runs on the CPU, over the standard rows of one whole lattice",
  },
  { given: ["device gpu"], refuses: ["precision float64"], because: "the GPU has only float32" },
  {
    given: ["decay polynomial", "decay none"],
    refuses: ["decayRate"],
    because: "only exponential decay has a rate",
  },
  {
    given: ["decay exponential", "decay none"],
    refuses: ["decayPower"],
    because: "only polynomial decay has a power",
  },
  { given: ["decay none"], refuses: ["decaySteps"], because: "the learning rate stays as it is" },
  { given: ["loss mse"], refuses: ["lossScale"], because: "only huber and log-cosh have a scale" },
  {
    given: ["switching none"],
    refuses: ["switchInterval"],
    because: "it needs a switching schedule",
  },
];

/** Throws for the first option that the user chose and that the settings cannot honour. */
export function refuseConflicts(chosen: SolverOptions, settings: Settings): void {
  for (const { given, refuses, because } of CONFLICTS) {
    const cause = given.find((choice) => holds(settings, choice));
    const refused = refuses.find((choice) => holds(chosen, choice));
    if (cause && refused) {
      const [name] = refused.split(" ");
      throw optionError(name, `${refused} cannot be combined with ${cause}: ${because}`);
    }
  }
  refuseShapeOfCustomModel(chosen, settings);
  refuseUnfittable(settings);
  if (chosen.observationWeight !== undefined && !chosen.observations) {
    throw optionError("observationWeight", "observationWeight needs observations to weigh");
  }
}

/** An option for both sides may stand beside one custom model, since the other side uses it. */
function refuseShapeOfCustomModel(chosen: SolverOptions, { networks }: Settings): void {
  const isCustom = (side: Side): boolean => typeof networks[side].model === "object";
  for (const name of ["depth", "width", "activation"] as const) {
    const side = SIDES.find((each) => isCustom(each) && chosen[each]?.[name] !== undefined);
    if (!side && !(chosen[name] !== undefined && SIDES.every(isCustom))) continue;
    const key = side ? `${side}.${name}` : name;
    throw optionError(
      key,
      `${key} cannot be combined with a model of your own, which sets its own shape`,
    );
  }
}

const SLOW_TO_MAKE = 1e6;

/** The count waits for the models, but the largest would take long to make, so a bound comes first. */
function refuseUnfittable({ optimizer, networks }: Settings): void {
  for (const { model, depth = 2, width = 1 } of Object.values(networks)) {
    const least = typeof model === "object" ? 0 : (depth - 1) * width ** 2;
    if (optimizer === "lm" && least > SLOW_TO_MAKE) throw tooManyParameters(`over ${least}`);
  }
}

export function tooManyParameters(count: number | string): InputError {
  const limit = `at most ${MOST_PARAMETERS} parameters, but the models have ${count}`;
  return optionError("width", `optimizer lm takes ${limit}; lower width or depth, or use adam`);
}

function holds(options: Partial<Record<Name, unknown>>, choice: Choice): boolean {
  const [name, wanted] = choice.split(" ");
  const value = options[name as Name];
  if (wanted === undefined) return value !== undefined;
  return (Array.isArray(value) ? "given" : value) === wanted;
}
