import { type Layer, mlp, type Network, type Tensor, tensor } from "@jumpcut/autodiff";
import { compileBatches, type Field, field, gradientOf } from "@jumpcut/geometry/internal";
import type { Model } from "../problem/model.ts";
import { type Frame, inputCount, inputsOf, linearAt } from "./frame.ts";
import { landmarksOf } from "./landmarks.ts";
import type { Place } from "./ranges.ts";
import type { Fields } from "./snapshot.ts";

export interface LayerData {
  readonly weights: Float64Array;
  readonly bias: Float64Array;
}

/** One material's network, as plain data. */
export interface NetworkData {
  readonly region: number;
  readonly frame: Frame;
  readonly layers: readonly LayerData[];
}

const DEPTH = 3;

export function networkOf(inputs: number, width: number): Network {
  return mlp({ sizes: [inputs, ...Array<number>(DEPTH).fill(width), 1], activation: "sin" });
}

export function toLayers(layers: readonly LayerData[]): Layer[] {
  return layers.map(({ weights, bias }) => ({
    weights: tensor(weights, { shape: [weights.length / bias.length, bias.length] }),
    bias: tensor(bias),
  }));
}

export function fromLayers(layers: readonly Layer[]): LayerData[] {
  return layers.map(({ weights, bias }) => ({
    weights: Float64Array.from(weights.data()),
    bias: Float64Array.from(bias.data()),
  }));
}

/** The fields of any member. A material in which no solved member had a point is taken as 0. */
export function networkFields(
  networks: readonly NetworkData[],
): (model: Model, place: Place) => Fields {
  const makers = new Map(networks.map((data) => [data.region, fieldMaker(data)]));
  return (model, place) => {
    const landmarks = landmarksOf(model);
    return model.regions.map((_, region) => makers.get(region)?.(landmarks, place) ?? field(0));
  };
}

/** The network is compiled once, for all members. */
function fieldMaker({ frame, layers }: NetworkData): (landmarks: Field[], place: Place) => Field {
  const width = inputCount(frame);
  const [network, weights] = [networkOf(width, layers[0].bias.length), toLayers(layers)];
  const apply = (rows: Tensor): Tensor => network.apply(weights, rows).at(0, 1);
  const [outputsAt, slopesAt] = [apply, gradientOf(apply)].map((f) => compileBatches(f, width));

  return (landmarks, place) => {
    const gain = Math.exp(linearAt(frame.gain, place));
    const levelsAt = (points: Float64Array): Float64Array[] => {
      const levels: Float64Array[] = [];
      for (const { landmark } of frame.gauges)
        levels[landmark] = landmarks[landmark].values(points);
      return levels;
    };
    const values = (points: Float64Array): Float64Array =>
      outputsAt(inputsOf(frame, { place, points, levels: levelsAt(points) })).map(
        (output) => frame.level + gain * output,
      );
    const gradients = (points: Float64Array): Float64Array => {
      const levels = levelsAt(points);
      const slopes = slopesAt(inputsOf(frame, { place, points, levels }));
      const sum = new Float64Array(points.length);
      frame.axes.forEach(({ size }, axis) => {
        const rate = gain / Math.exp(linearAt(size, place));
        for (let i = 0; 3 * i < sum.length; i++)
          sum[3 * i + axis] = rate * slopes[width * i + axis];
      });
      frame.gauges.forEach(({ landmark, length, spread }, k) => {
        landmarks[landmark].gradients(points).forEach((rise, at) => {
          const i = Math.floor(at / 3);
          const rate = gain / (spread * Math.hypot(length, levels[landmark][i]));
          // A level set has no slope at the centre of a ball.
          if (Number.isFinite(rise))
            sum[at] += rate * rise * slopes[width * i + frame.axes.length + k];
        });
      });
      return sum;
    };
    return { values, gradients };
  };
}
