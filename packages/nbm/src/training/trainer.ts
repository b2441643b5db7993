import type { Group } from "@jumpcut/autodiff";
import type { Settings } from "../options/settings.ts";
import type { Equation } from "../problem/equation.ts";
import type { ModelPair, Models } from "./models/pair.ts";

/** JSON and typed arrays: what a checkpoint or a stored solution is made of. */
export type Stored =
  | undefined
  | null
  | boolean
  | number
  | string
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint8Array
  | readonly Stored[]
  | { readonly [key: string]: Stored };

export interface StepResult {
  readonly loss: number;
  /** More steps would not help. */
  readonly converged?: boolean;
}

/** Reports the fraction of a long step that is done, and throws when the run is stopped. */
export type Pause = (fraction: number) => Promise<void>;

/** One way of fitting the networks. The training loop knows no more of it than this. */
export interface Trainer<State extends Stored = Stored, Own extends Models = ModelPair> {
  /** The most steps to take, unless the option `steps` says otherwise. */
  readonly steps: number;
  /** The hardware, where it is not the CPU. */
  readonly adapter?: string;
  /** Takes the step of this index, from 0. Any `pause` must come before the state changes. */
  step(index: number, pause: Pause): Promise<StepResult>;
  /** Fetches the state from a device. It is awaited before `models` and `save`. */
  settle?(): Promise<void>;
  /** Whether the tolerance may be met, so that an estimate is worth its time. By default it is. */
  isPromising?(): boolean;
  /** The networks as they are now. */
  models(): Own;
  /** All that is needed to go on bit for bit. Later steps must not change what it returned. */
  save(): State;
}

/** What a trainer is made from. */
export interface TrainingContext<State extends Stored = Stored> {
  readonly equation: Equation;
  readonly settings: Settings;
  /** The processes that share the run, each of which takes its part of the points. */
  readonly group?: Group;
  /** What `save` returned, when a run resumes. */
  readonly saved?: State;
}
