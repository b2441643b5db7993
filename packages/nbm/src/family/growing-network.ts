import {
  type Layer,
  type LevenbergMarquardt,
  levenbergMarquardt,
  parameterCount,
  type Random,
  type Tensor,
  tensor,
} from "@jumpcut/autodiff";
import { pick } from "@jumpcut/geometry/internal";
import { joined } from "./dense.ts";
import { type Frame, inputCount, inputsOf, linearAt, type MemberSample } from "./frame.ts";
import { fromLayers, type LayerData, networkOf, toLayers } from "./networks.ts";

type Row = { input: Tensor; target: Tensor; weight: Tensor };
type Table = Record<keyof Row, Float64Array>;

export interface FitControls {
  readonly random: Random;
  readonly threads: number;
  /** Hears of each step's mean squared relative error, and may pause or throw. */
  onStep(loss: number): Promise<void>;
}

const WIDTHS = [7, 11, 16, 22, 30];
/** Each burst of steps takes other rows, so many for each weight. */
const BURST = { steps: 8, rows: 10, most: 12 };
const FEWEST_ROWS = 4;
/** A burst, or a widening, that leaves more than this share of the error has stalled. */
const STALL = { burst: 0.85, widening: 0.8 };

/** One material's network in training. It starts narrow, and widens for as long as that helps. */
export class GrowingNetwork {
  private stage = 0;
  private optimizer: LevenbergMarquardt<Layer[], Row>;
  private state: { parameters: Layer[]; damping: number };

  constructor(
    readonly frame: Frame,
    private readonly controls: FitControls,
  ) {
    this.optimizer = this.optimizerFor(WIDTHS[0]);
    this.state = this.optimizer.init(this.drawn(WIDTHS[0]));
  }

  get layers(): LayerData[] {
    return fromLayers(this.state.parameters);
  }

  /** Trains by Levenberg–Marquardt towards a relative RMS error. */
  async learn(samples: readonly MemberSample[], goal: number): Promise<void> {
    const table = tableOf(this.frame, samples);
    for (let before = Infinity; ; this.widen()) {
      const error = await this.descend(table, goal);
      const next = WIDTHS[this.stage + 1];
      if (error <= goal || error > STALL.widening * before || !next) return;
      if (FEWEST_ROWS * parameterCount(this.drawn(next)) > table.target.length) return;
      before = error;
    }
  }

  private async descend(table: Table, goal: number): Promise<number> {
    let error = Infinity;
    for (let burst = 0; burst < BURST.most; burst++) {
      const [batch, before] = [this.batchOf(table), error];
      for (let step = 0; step < BURST.steps; step++) {
        const { loss, converged, ...state } = await this.optimizer.step(this.state, [batch]);
        this.state = state;
        await this.controls.onStep(loss);
        // Only a burst's first step is judged on rows that it was not fitted to.
        if (step === 0) error = Math.sqrt(loss);
        if (converged) break;
      }
      if (error <= goal || error > STALL.burst * before) break;
    }
    return error;
  }

  private batchOf({ input, target, weight }: Table): Row {
    const count = Math.min(target.length, BURST.rows * parameterCount(this.state.parameters));
    const chosen = this.controls.random.permutation(target.length).slice(0, count);
    const width = inputCount(this.frame);
    return {
      input: tensor(pick(input, chosen, width), { shape: [count, width] }),
      target: tensor(pick(target, chosen, 1)),
      weight: tensor(pick(weight, chosen, 1)),
    };
  }

  /** New units feed no old one yet, so the function stays as it is. */
  private widen(): void {
    const width = WIDTHS[++this.stage];
    const old = this.layers;
    const layers = fromLayers(this.drawn(width)).map(({ weights, bias }, layer) => {
      const own = old[layer];
      bias.set(own.bias);
      const kept = weights.map((weight, at) => {
        const [from, to] = [Math.floor(at / bias.length), at % bias.length];
        return to < own.bias.length ? (own.weights[from * own.bias.length + to] ?? 0) : weight;
      });
      return { weights: kept, bias };
    });
    this.optimizer = this.optimizerFor(width);
    this.state = { parameters: toLayers(layers), damping: this.state.damping };
  }

  private drawn(width: number): Layer[] {
    return networkOf(inputCount(this.frame), width).init(this.controls.random);
  }

  private optimizerFor(width: number): LevenbergMarquardt<Layer[], Row> {
    const network = networkOf(inputCount(this.frame), width);
    return levenbergMarquardt(
      (layers: Layer[], { input, target, weight }: Row) =>
        network.apply(layers, input).sum().sub(target).mul(weight),
      { threads: this.controls.threads },
    );
  }
}

function tableOf(frame: Frame, samples: readonly MemberSample[]): Table {
  const gains = samples.map(({ place }) => Math.exp(linearAt(frame.gain, place)));
  // A member that is zero throughout has no size of its own.
  const weightOf = ({ size }: MemberSample, i: number): number => (size > 0 ? gains[i] / size : 1);
  return {
    input: joined(samples.map((sample) => inputsOf(frame, sample))),
    target: joined(samples.map(({ values }, i) => values.map((u) => (u - frame.level) / gains[i]))),
    weight: joined(samples.map((own, i) => own.values.slice().fill(weightOf(own, i)))),
  };
}
