import type { Vec3 } from "@jumpcut/geometry";
import type { Fields } from "../../fields.ts";
import type { ProfilePiece } from "../data.ts";

const SAMPLES_PER_CELL = 4;

/** The solution along an axis through a point. Each piece ends on the interface itself. */
export function sampleProfile(
  { levelSet, sides, exact }: Fields,
  line: { through: Vec3; axis: number; nodes: number[] },
): ProfilePiece[] {
  const pointsAt = (positions: number[]): Float64Array =>
    Float64Array.from(positions.flatMap((position) => line.through.with(line.axis, position)));
  const positions = [line.nodes[0]];
  for (let i = 1; i < line.nodes.length; i++) {
    const step = (line.nodes[i] - line.nodes[i - 1]) / SAMPLES_PER_CELL;
    for (let left = SAMPLES_PER_CELL - 1; left >= 0; left--)
      positions.push(line.nodes[i] - left * step);
  }
  const phi = levelSet.values(pointsAt(positions));
  const stretches = [{ inside: phi[0] < 0, positions: [positions[0]] }];
  for (let i = 1; i < positions.length; i++) {
    if (phi[i] < 0 !== phi[i - 1] < 0) {
      const share = phi[i - 1] / (phi[i - 1] - phi[i]);
      const crossing = positions[i - 1] + share * (positions[i] - positions[i - 1]);
      stretches[stretches.length - 1].positions.push(crossing);
      stretches.push({ inside: phi[i] < 0, positions: [crossing] });
    }
    stretches[stretches.length - 1].positions.push(positions[i]);
  }
  return stretches.map((stretch) => {
    const side = stretch.inside ? "inside" : "outside";
    const points = pointsAt(stretch.positions);
    return {
      ...stretch,
      values: [...sides[side].values(points)],
      exact: exact && [...exact[side].values(points)],
    };
  });
}
