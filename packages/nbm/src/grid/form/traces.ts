import { scalesOf } from "../functions/space.ts";
import { groupBy, List } from "../lists.ts";
import type { Sheet } from "./sheets.ts";
import type { System } from "./system.ts";

/**
 * How far each element can be trusted with the flux through its surface: the largest s for which
 * s ∫ (μ∂ₙv)² over its facets is at most its energy, whatever v. It is a resistance, about the
 * piece's thickness over μ, and it sets Nitsche's weights and penalty with nothing to tune.
 * The operator must hold the volumes' energy alone.
 */
export function tracesOf(system: System, sheets: readonly Sheet[]): Float64Array {
  const { mesh } = system.grid;
  const { level, levels } = mesh.cover.tree;
  // That of a whole cell's face is the most.
  const most = (element: number): number =>
    mesh.cover.tree.sizeOf(mesh.cells[element]) / system.leastMu[element];
  const traces = new Float64Array(mesh.cells.length);
  const [owners, uses] = [new List(Int32Array), new List(Int32Array)];
  sheets.forEach(({ rule, law, sides }, sheet) => {
    for (let i = 0; i < rule.facets.length; i++) {
      let limit = 0;
      for (const { elements } of sides) limit += most(elements[rule.facets[i]]) / 2;
      let isStiff = false;
      for (let at = rule.starts[i]; at < rule.starts[i + 1]; at++)
        isStiff ||= law.resistance[at] < limit && law.resistance[at] >= 0;
      for (let side = 0; side < sides.length; side++) {
        const element = sides[side].elements[rule.facets[i]];
        traces[element] = most(element);
        if (!isStiff) continue;
        owners.push(element);
        uses.push(2 * sheet + side);
        uses.push(i);
      }
    }
  });
  const { starts, members } = groupBy(owners.view(), mesh.count);
  for (let element = 0; element < mesh.count; element++) {
    if (starts[element] === starts[element + 1]) continue;
    const squares = system.grid.basis.squares.start("squares");
    const own = 3 * level.data[mesh.cells[element]];
    for (let use = starts[element]; use < starts[element + 1]; use++) {
      const { rule, sides } = sheets[uses.data[2 * members[use]] >> 1];
      const { local, mu } = sides[uses.data[2 * members[use]] & 1];
      const i = uses.data[2 * members[use] + 1];
      for (let at = rule.starts[i]; at < rule.starts[i + 1]; at++) {
        const a = rule.normals[3 * at] * levels.inverses[own];
        const b = rule.normals[3 * at + 1] * levels.inverses[own + 1];
        const c = rule.normals[3 * at + 2] * levels.inverses[own + 2];
        squares.add(local, 3 * at, 0, a, b, c, Math.max(rule.weights[at], 0) * mu[at] * mu[at]);
      }
    }
    traces[element] = Math.min(
      1 / largestRatio(system, element, squares.finish()),
      traces[element],
    );
  }
  return traces;
}

/** A pivot this far below its diagonal is rounding: that function is constant, or a sum of the others. */
const DEPENDENT = 1e-13;
/** Power iteration comes from below, and after so many rounds is within this factor. */
const POWER = { rounds: 5, margin: 1.25 };

const FACTOR = new Float64Array(32 * 32);
const [INVERSES, X, Y] = [0, 1, 2].map(() => new Float64Array(32));
const START = Float64Array.from({ length: 32 }, (_, i) => 1.5 + Math.sin(i * i)).map((x, i) =>
  Math.sin(7 * i + 1) < 0 ? -x : x,
);

/** The largest eigenvalue of the surface's sums, given by their lower triangle, against the energy. */
function largestRatio({ grid, operator }: System, element: number, sums: Float64Array): number {
  const { size } = operator;
  factor(operator.blocks.data, operator.area * operator.blockOf[element], size);
  const scales = scalesOf(grid, element);
  Y.set(START);
  let ratio = 0;
  for (let round = 0; round < POWER.rounds; round++) {
    let before = 0;
    for (let i = 0; i < size; i++) before += INVERSES[i] === 0 ? 0 : Y[i] * Y[i];
    // y becomes L⁻¹ S L⁻ᵀ y.
    for (let row = size - 1; row >= 0; row--) {
      const own = Y[row] * INVERSES[row];
      for (let i = 0; i < row; i++) Y[i] -= own * FACTOR[size * row + i];
      X[row] = own * scales[row];
    }
    for (let row = 0; row < size; row++) {
      let sum = sums[(size + 1) * row] * X[row];
      for (let i = 0; i < row; i++) {
        sum += sums[size * row + i] * X[i];
        Y[i] += sums[size * row + i] * X[row];
      }
      Y[row] = sum;
    }
    let after = 0;
    for (let row = 0; row < size; row++) {
      let sum = Y[row] * scales[row];
      for (let i = 0; i < row; i++) sum -= FACTOR[size * row + i] * Y[i];
      Y[row] = sum * INVERSES[row];
      after += Y[row] * Y[row];
    }
    if (after === 0) return 0;
    ratio = Math.sqrt(after / before);
    for (let i = 0; i < size; i++) Y[i] /= ratio;
  }
  return (POWER.margin * ratio) / operator.scales[element];
}

/** Cholesky's factor of a block, with the inverses of its diagonal. A dependent function has 0 there. */
function factor(blocks: Float64Array, block: number, size: number): void {
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = blocks[block + size * row + column];
      for (let i = 0; i < column; i++) sum -= FACTOR[size * row + i] * FACTOR[size * column + i];
      if (column < row) FACTOR[size * row + column] = sum * INVERSES[column];
      else
        INVERSES[row] =
          sum > DEPENDENT * Math.abs(blocks[block + (size + 1) * row]) ? 1 / Math.sqrt(sum) : 0;
    }
  }
}
