import { availableMemory, availableThreads } from "@jumpcut/autodiff/internal";
import type { BySide, Side } from "../problem/sides.ts";
import { networkOption, POINT_COUNTS, refuseConflicts, SCHEDULE } from "./conflicts.ts";
import type { NetworkOptions } from "./network.ts";
import { withoutUndefined } from "./parse.ts";
import type { SolverOptions } from "./schema.ts";

const DEFAULTS = {
  method: "neural",
  seed: 0,
  device: "cpu",
  levels: 1,
  observationWeight: 1,
  extrapolation: "regression",
  bias: "slow",
  preconditioner: "balanced",
  loss: "mse",
  lossScale: 1,
  learningRate: 1e-2,
  decay: "exponential",
  decayRate: 0.975,
  decayPower: 1,
  clipNorm: 1,
  switching: "none",
  switchInterval: 3,
} as const satisfies SolverOptions;

/** 1 GB, or less where the machine or its container has little. */
const defaultCache = (): number => Math.min(2 ** 30, availableMemory() / 4);

type NetworkKeys = "model" | "depth" | "width" | "activation" | "inside" | "outside" | "paper";

/**
 * The options, with their companions chosen. What stays undefined depends on the problem and is
 * left to the trainer.
 */
export type Settings = Omit<SolverOptions, NetworkKeys | "memory"> &
  Required<Pick<SolverOptions, keyof typeof DEFAULTS | "points" | "optimizer">> & {
    /** Only what the user, or the preset, said of each network. */
    readonly networks: BySide<Partial<NetworkOptions>>;
    readonly cacheBytes: number;
    /** What the user must be told of a choice that was made for them. */
    readonly notice?: string;
    /**
     * Present where cut elements solve the problem: for the grid method without `bias`, and with the
     * method neural for the default, in which the grid goes first.
     */
    readonly elements?: { readonly memoryBytes?: number; readonly leastResolution?: number };
  };

/** Options that only the paper's cut-cell training has. Naming one chooses that training. */
const CUT_CELL_OPTIONS = [
  "preset",
  "resolution",
  "epochs",
  "levels",
  "batchSize",
  "extrapolation",
  "bias",
  "preconditioner",
  "stencil",
  ...SCHEDULE,
  "switchInterval",
] as const;

/** Fills in the defaults, and refuses options that cannot be combined. */
export function resolveSettings(options: SolverOptions): Settings {
  const { model, depth, width, activation, inside, outside, paper, memory, ...plain } = options;
  const points = options.points ?? defaultPoints(options);
  const isDefault = !options.method && points === "scattered" && !networkOption(options);
  const settings: Settings = {
    ...DEFAULTS,
    ...plain,
    points,
    optimizer: options.optimizer ?? (points === "scattered" ? "lm" : "adam"),
    networks: { inside: networkOf(options, "inside"), outside: networkOf(options, "outside") },
    cacheBytes: memory === undefined ? defaultCache() : bytesOf(memory),
    ...((options.method === "grid" || isDefault) &&
      options.bias === undefined && {
        elements: { memoryBytes: memory === undefined ? undefined : bytesOf(memory) },
      }),
  };
  refuseConflicts(options, settings);
  return settings;
}

/** Warnings of a choice that was made for the user, or of what describes the machine, and so is no reason to refuse a run. */
export function unusedSettings({
  method,
  optimizer,
  preconditioner,
  cacheBytes,
  elements,
  notice,
}: Settings): string[] {
  if (notice) return [notice];
  if (elements) return [];
  const holdsAll = method === "grid" || optimizer === "lm" || preconditioner === "multigrid";
  if (!holdsAll || cacheBytes === defaultCache()) return [];
  return ["memory has no effect, because this method holds all its rows"];
}

export function threadsOf({ threads }: Settings): number {
  return threads ?? availableThreads();
}

function defaultPoints(options: SolverOptions): Settings["points"] {
  const needsCutCells =
    CUT_CELL_OPTIONS.some((name) => name in options) ||
    (options.method ?? "neural") !== "neural" ||
    (options.optimizer ?? "lm") !== "lm" ||
    (options.loss ?? "mse") !== "mse" ||
    (options.switching ?? "none") !== "none" ||
    options.device === "gpu" ||
    options.precision === "float32";
  if (!needsCutCells) return "scattered";
  return "cellSize" in options || POINT_COUNTS.some((name) => name in options)
    ? "random"
    : "lattice";
}

/** One side's own options win over those for both, and the user's over the preset's. */
function networkOf(options: SolverOptions, side: Side): Partial<NetworkOptions> {
  const layers = options.preset === "paper" && options.paper ? [options.paper, options] : [options];
  const choices = layers.flatMap(({ model, depth, width, activation, [side]: own = {} }) => [
    { model, depth, width, activation },
    own,
  ]);
  return Object.assign({}, ...choices.map(withoutUndefined));
}

function bytesOf(memory: number | string): number {
  const text = String(memory);
  return Number.parseFloat(text) * (/m/i.test(text) ? 2 ** 20 : 2 ** 30);
}
