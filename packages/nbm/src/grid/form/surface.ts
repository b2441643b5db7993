import { CENTROID, VOLUME } from "../cutting/moments.ts";
import { type NodalFunction, shapesAt, slopesAt } from "../functions/trilinear.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { conditionOf } from "./laws.ts";
import { addSteps, type Sheet, sheetOf } from "./sheets.ts";
import { INFLOW_SIZE, type System } from "./system.ts";
import { Traces } from "./traces.ts";

/** Whether a facet lies on a wall whose value is given at the nodes. */
export function isHeld({ facets, held }: Mesh, facet: number): boolean {
  const wall = -1 - facets.across[facet];
  return wall >= 0 && (held[facets.inner[facet]] & (1 << wall)) !== 0;
}

/**
 * Adds every contact and condition, by one term: Nitsche's, in Juntunen and Stenberg's form. With
 * [v] = v_outer − v_inner, the mean flux q(v) = Σ κ μ∂ₙv over the sides, and w(v) = [v] + ρ q(v):
 *
 *     ∫ (w(u) − gap) w(v) / (resistance + ρ) − ρ q(u) q(v)
 *
 * Each side's κ is its share of Σ s, where s is its trace constant. Any ρ up to Σ s / 2 is stable.
 * It only tops the resistance up to that, so a weak contact is a plain Robin term.
 */
export function addSurfaces(system: System, about: NodalFunction): void {
  const { mesh } = system.grid;
  const { facets, geometry } = mesh;
  const groups = new Map<number, number[]>();
  for (let facet = 0; facet < facets.inner.length; facet++) {
    const kind = conditionOf(geometry, facets.across[facet])?.kind;
    if (isHeld(mesh, facet)) system.isAnchored[facets.inner[facet]] = 1;
    else if (kind !== "insulated" && kind !== "periodic") {
      const key =
        mesh.media[facets.inner[facet]] * (geometry.media.length + 6) + facets.across[facet];
      if (groups.has(key)) groups.get(key)?.push(facet);
      else groups.set(key, [facet]);
    }
  }
  const sheets = [...groups.values()].map((list) => sheetOf(system.grid, list, about));
  const traces = new Traces(system);
  for (const sheet of sheets) {
    addTraces(traces, sheet);
    addSteps(system, sheet);
  }
  for (const sheet of sheets) {
    for (let i = 0; i < sheet.rule.facets.length; i++)
      addFacet(system, traces, sheet, i, about.rises);
  }
}

function addTraces(traces: Traces, { rule, law, sides }: Sheet): void {
  for (let i = 0; i < rule.facets.length; i++) {
    let most = 0;
    for (const { elements } of sides) most += traces.most(elements[rule.facets[i]]) / 2;
    for (const { elements, local, mu } of sides) {
      const element = elements[rule.facets[i]];
      let slot = -1;
      for (let at = rule.starts[i]; at < rule.starts[i + 1]; at++) {
        if (law.resistance[at] >= most || law.resistance[at] < 0) continue;
        if (slot < 0) slot = traces.slotOf(element);
        const weight = rule.weights.data[at] * mu[at] * mu[at];
        traces.add(element, slot, local, rule.normals.data, 3 * at, weight);
      }
    }
  }
}

// For the inner corners and then the outer ones: v, q(v), w(v), and a facet's sums.
const [V, Q, W, LOADS] = [0, 1, 2, 3].map(() => new Float64Array(16));
const BLOCK = new Float64Array(256);

function addFacet(
  system: System,
  traces: Traces,
  { rule, law, sides, offsets }: Sheet,
  i: number,
  rises: readonly number[],
): void {
  const { operator, inflows, grid } = system;
  const { facets, cells, cover } = grid.mesh;
  const { inverses } = cover.tree.levels;
  const facet = rule.facets[i];
  const inner = facets.inner[facet];
  const outer = facets.outer[facet];
  const wall = facets.wraps[facet];
  const size = outer < 0 ? 8 : 16;
  const total = traces.of(inner) + (outer < 0 ? 0 : traces.of(outer));
  const innerShare = traces.of(inner) / total;
  // Across a periodic wall, the outer element stands for its image, which is a whole rise away.
  const rise = wall < 0 ? 0 : (wall & 1 ? 1 : -1) * (rises[wall >> 1] ?? 0);
  const normals = rule.normals.data;
  BLOCK.fill(0);
  LOADS.fill(0);
  // A conductor has one value, and no flux of its own.
  V.fill(1 / 8, 8);
  Q.fill(0, 8);
  for (let at = rule.starts[i]; at < rule.starts[i + 1]; at++) {
    let bulge = 0;
    for (let side = 0; side < sides.length; side++) {
      const { elements, local, mu } = sides[side];
      const level = 3 * cover.tree.level.data[cells[elements[facet]]];
      const factor = mu[at] * (side === 0 ? innerShare : 1 - innerShare);
      const x = local[3 * at];
      const y = local[3 * at + 1];
      const z = local[3 * at + 2];
      const a = factor * normals[3 * at] * inverses[level];
      const b = factor * normals[3 * at + 1] * inverses[level + 1];
      const c = factor * normals[3 * at + 2] * inverses[level + 2];
      bulge += (factor / mu[at]) * bulgeFlux(system, elements[facet], local, normals, 3 * at);
      shapesAt(x, y, z, V, 8 * side);
      slopesAt(x, y, z, a, b, c, Q, 8 * side);
    }
    const weight = rule.weights.data[at];
    // Between a flat facet and the true surface lies a sliver of the wrong medium, whose resistance
    // is put right (Bramble, Dupont and Thomée's correction), as far as a negative one is stable.
    const near = 1 / sides[0].mu[at];
    const beyond = sides.length > 1 ? 1 / sides[1].mu[at] : 0;
    const sliver = Math.max(
      offsets[at] * (near - beyond),
      -0.6 * total - Math.max(law.resistance[at], 0),
    );
    // It resists the flux of the side that conducts less.
    const carried =
      ((beyond > near ? sliver : 0) - offsets[at] * Math.min(near, beyond)) * law.jump[at];
    const resistance = law.resistance[at] + sliver;
    const lack = total / 2 - (resistance < 0 ? (2 * resistance) / 3 : law.resistance[at]);
    const rho = law.resistance[at] < 0 ? 0 : Math.max(0, lack);
    const conductance = 1 / (resistance + rho);
    // The mean flux is the inner one plus the outer side's share of the jump.
    const excess = (1 - innerShare) * law.jump[at];
    const gap = law.gap[at] + carried - rise - (excess === 0 ? 0 : resistance * excess);
    const drive = law.flux[at] + conductance * (rho * bulge - gap);
    for (let row = 0; row < size; row++) {
      W[row] = (row < 8 ? -V[row] : V[row]) + rho * Q[row];
      const jump = row < 8 ? excess : law.jump[at] - excess;
      LOADS[row] -= weight * (drive * W[row] + jump * V[row] - rho * bulge * Q[row]);
      const penalty = weight * conductance * W[row];
      const relief = weight * rho * Q[row];
      inflows[INFLOW_SIZE * facet + row] += penalty;
      for (let column = 0; column <= row; column++) {
        BLOCK[16 * row + column] += penalty * W[column] - relief * Q[column];
      }
    }
    inflows[INFLOW_SIZE * facet + 16] += weight * (drive - excess);
    system.fluxes[inner] += weight * (law.flux[at] - law.jump[at]);
    system.slivers[inner] += weight * offsets[at];
    if (outer >= 0) system.slivers[outer] -= weight * offsets[at];
    if (rho > 0) operator.isRough[inner] = 1;
    if (outer < 0 && conductance !== 0) system.isAnchored[inner] = 1;
  }
  addBlocks(system, inner, outer);
}

/** A piece with less than this share of its cell is taken for a layer. */
const LAYER = 0.75;

/** What a layer's own source adds to the flux at a point of its surface, beyond its trilinear slope. */
function bulgeFlux(
  system: System,
  element: number,
  local: Float64Array,
  normals: Float64Array,
  at: number,
): number {
  const { shapes, shapeAt, cells, cover } = system.grid.mesh;
  const shape = shapeAt[element];
  if (
    system.sources[element] === 0 ||
    system.sinks[element] !== 0 ||
    shapes[shape + VOLUME] > LAYER
  )
    return 0;
  const level = 3 * cover.tree.level.data[cells[element]];
  let depth = 0;
  for (let axis = 0; axis < 3; axis++) {
    const size = cover.tree.levels.sizes[level + axis];
    depth += normals[at + axis] * size * (local[at + axis] - shapes[shape + CENTROID + axis]);
  }
  return (
    (-depth * system.sources[element] * system.leastMu[element]) / system.conductanceOf(element) ||
    0
  );
}

function addBlocks(system: System, inner: number, outer: number): void {
  const { operator } = system;
  copyBlock(system, operator.own(inner), 0, 0);
  system.addLoad(inner, LOADS);
  if (outer < 0) return;
  copyBlock(system, operator.own(outer), 8, 8);
  copyBlock(system, operator.couple(inner, outer), 0, 8);
  system.addLoad(outer, LOADS, 8);
}

/** Adds a quarter of the facet's matrix, of which only the lower triangle was summed. */
function copyBlock({ operator }: System, at: number, firstRow: number, firstColumn: number): void {
  const { data } = operator.blocks;
  for (let row = firstRow, next = at; row < firstRow + 8; row++) {
    for (let column = firstColumn; column < firstColumn + 8; column++) {
      data[next++] += BLOCK[row > column ? 16 * row + column : 16 * column + row];
    }
  }
}
