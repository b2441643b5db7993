import { deviation, joined, rms } from "./dense.ts";
import { frameOf, type MemberSample } from "./frame.ts";
import { type FitControls, GrowingNetwork } from "./growing-network.ts";
import { landmarksOf } from "./landmarks.ts";
import type { NetworkData } from "./networks.ts";
import { overVolume, type Snapshot } from "./snapshot.ts";

/** The mean error to train to, as a share of the tolerance, which the worst member must meet. */
const AIM = 0.15;
/** Each further round aims lower by this factor. */
const TIGHTER = 0.7;
/** Errors count against no more than this many deviations of u, so that an offset hides none. */
const DEVIATIONS = 4;

/** Fits a network for each material to the solved members. */
export class NetworkFit {
  private readonly samples = new Map<number, MemberSample[]>();
  private readonly growing = new Map<number, GrowingNetwork>();
  private goal: number;

  constructor(
    tolerance: number,
    private readonly dimension: number,
    private readonly controls: FitControls,
  ) {
    this.goal = AIM * tolerance;
  }

  add({ place, model, readings }: Snapshot): void {
    const landmarks = landmarksOf(model);
    const overall = overVolume(readings, ({ values, even }) => rms(values.subarray(0, even)));
    const spread = DEVIATIONS * deviation(joined(readings.map(({ values }) => values)));
    readings.forEach(({ points, values }, region) => {
      if (values.length === 0) return;
      const levels = landmarks.map((landmark) => landmark.values(points));
      const own = Math.max(overall, rms(values));
      const size = Math.max(Math.min(own, spread), 1e-3 * own);
      const sample = { place, points, values, levels, size };
      this.samples.set(region, [...(this.samples.get(region) ?? []), sample]);
    });
  }

  async fit(): Promise<{ networks: NetworkData[] }> {
    const networks: NetworkData[] = [];
    for (const [region, samples] of this.samples) {
      const network =
        this.growing.get(region) ??
        new GrowingNetwork(frameOf(samples, this.dimension), this.controls);
      this.growing.set(region, network);
      await network.learn(samples, this.goal);
      networks.push({ region, frame: network.frame, layers: network.layers });
    }
    this.goal *= TIGHTER;
    return { networks };
  }
}
