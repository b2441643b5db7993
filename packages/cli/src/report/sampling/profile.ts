import type { Vec3 } from "@jumpcut/geometry";
import type { View } from "@jumpcut/nbm/internal";
import type { ProfilePiece } from "../data.ts";

const SAMPLES = 240;
const BISECTIONS = 22;

/** The solution along an axis through a point, in each material on the way, from edge to edge. */
export function sampleProfile(
  { regions, regionsAt }: View,
  { through, axis, nodes }: { through: Vec3; axis: number; nodes: number[] },
): ProfilePiece[] {
  const pointsAt = (positions: number[]): Float64Array =>
    Float64Array.from(positions.flatMap((position) => through.with(axis, position)));
  const perCell = Math.ceil(SAMPLES / nodes.length);
  const positions = [nodes[0]];
  for (let i = 1; i < nodes.length; i++) {
    const step = (nodes[i] - nodes[i - 1]) / perCell;
    for (let left = perCell - 1; left >= 0; left--) positions.push(nodes[i] - left * step);
  }
  const labels = regionsAt(pointsAt(positions));

  const starts = [...labels.keys()].filter((i) => i > 0 && labels[i] !== labels[i - 1]);
  const [before, after] = [1, 0].map((back) => starts.map((i) => positions[i - back]));
  for (let round = 0; round < BISECTIONS && starts.length > 0; round++) {
    const middles = before.map((low, edge) => (low + after[edge]) / 2);
    regionsAt(pointsAt(middles)).forEach((label, edge) => {
      (label === labels[starts[edge]] ? after : before)[edge] = middles[edge];
    });
  }

  return [0, ...starts].flatMap((first, piece) => {
    const { material } = regions[labels[first]];
    if (!material) return [];
    const [from, to] = [after[piece - 1], before[piece]];
    const own = [from, ...positions.slice(first, starts[piece]), to].filter((x) => x !== undefined);
    const points = pointsAt(own);
    const exact = material.exact && [...material.exact.values(points)];
    return [
      { region: labels[first], positions: own, values: [...material.u.values(points)], exact },
    ];
  });
}
