import { deviation, joined, rms } from "./dense.ts";
import { frameOf, type Lesson } from "./frame.ts";
import { landmarksOf } from "./landmarks.ts";
import type { NetworkData } from "./networks.ts";
import { overVolume, type Snapshot } from "./snapshot.ts";
import { type Coaching, Student } from "./student.ts";

/** The mean error to train to, as a share of the tolerance, which the worst member must meet. */
const AIM = 0.15;
/** Each further round aims lower by this factor. */
const TIGHTER = 0.7;
/** Errors count against no more than this many deviations of u, so that an offset hides none. */
const DEVIATIONS = 4;

/** Fits a network for each material to the solved members. */
export class NetworkFit {
  private readonly lessons = new Map<number, Lesson[]>();
  private readonly students = new Map<number, Student>();
  private goal: number;

  constructor(
    tolerance: number,
    private readonly dimension: number,
    private readonly coaching: Coaching,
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
      const lesson = { place, points, values, levels, size };
      this.lessons.set(region, [...(this.lessons.get(region) ?? []), lesson]);
    });
  }

  async fit(): Promise<{ networks: NetworkData[] }> {
    const networks: NetworkData[] = [];
    for (const [region, lessons] of this.lessons) {
      const student =
        this.students.get(region) ?? new Student(frameOf(lessons, this.dimension), this.coaching);
      this.students.set(region, student);
      await student.learn(lessons, this.goal);
      networks.push({ region, frame: student.frame, layers: student.layers });
    }
    this.goal *= TIGHTER;
    return { networks };
  }
}
