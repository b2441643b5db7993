import type { Samples, Zone } from "../../problem/model.ts";
import { type NodalFunction, scalesOf, valuesOn } from "../functions/space.ts";
import { batchesOf, VolumeRule } from "../mesh/volume-rule.ts";
import type { System } from "./system.ts";

/** A zone's data at some points, with N(u) replaced by its tangent. */
export interface Coefficients {
  readonly mu: Float64Array;
  readonly k: Float64Array;
  readonly f: Float64Array;
}

/** The tangent is at `u`. Without that, N is left out. */
export function coefficientsOf(
  zone: Zone,
  at: Samples,
  u: Float64Array | false | undefined = at.u,
): Coefficients {
  const [mu, k, f] = [zone.mu, zone.k, zone.f].map((datum) => datum.values(at));
  if (zone.nonlinear && u) {
    const terms = zone.nonlinear.values({ ...at, u });
    const slopes = zone.nonlinear.slopes?.({ ...at, u });
    for (let i = 0; i < f.length; i++) {
      const slope = slopes ? slopes[i] : 0;
      k[i] += slope;
      f[i] -= terms[i] - slope * u[i];
    }
  }
  return { mu, k, f };
}

/** Adds ∫ μ∇u·∇v + k u v to the operator, and ∫ f v to the load. Without `about`, N(u) is left out. */
export function addVolumes(system: System, about?: NodalFunction): void {
  const { grid } = system;
  const { mesh } = grid;
  const models = new Map<number, WholeCell>();
  for (const { medium, elements } of batchesOf(mesh)) {
    const zone = mesh.geometry.media[medium].zone as Zone;
    const { mu, k, f, nonlinear } = zone;
    // A whole cell's block is a shared one, times its μ. For trilinear elements its mean μ will do.
    const isAlike =
      mu.constant !== undefined
        ? k.constant !== undefined
        : k.constant === 0 && grid.basis.order === 1;
    const canShare = isAlike && !nonlinear && !mesh.geometry.model.axisymmetric;
    const modelOf = (element: number): WholeCell => {
      const key = 32 * medium + mesh.cover.tree.level.data[mesh.cells[element]];
      const model = models.get(key) ?? wholeCell(system, element, zone);
      models.set(key, model);
      return model;
    };
    const isUniform = canShare && mu.constant !== undefined && f.constant !== undefined;
    const others = isUniform ? addUniform(system, zone, elements, modelOf) : elements;
    if (others.length === 0) continue;
    const rule = new VolumeRule(mesh, others);
    const u =
      about && (nonlinear || mu.slopes)
        ? valuesOn(grid, about, (i) => others[i], rule.starts, rule.local)
        : undefined;
    const data = coefficientsOf(zone, { points: rule.points, u });
    for (let i = 0; i < others.length; i++) {
      const isShared = canShare && mesh.shapeAt[others[i]] === 0;
      addIntegrated(system, others[i], rule, i, data, isShared ? modelOf(others[i]) : undefined);
    }
  }
}

/** What the whole cells of one size and medium have in common: the block for μ = 1, and the loads of f. */
interface WholeCell {
  readonly block: number;
  readonly loads: Float64Array;
}

function wholeCell(system: System, element: number, { mu, k, f }: Zone): WholeCell {
  const rule = new VolumeRule(system.grid.mesh, Int32Array.of(element));
  const all = (value: number): Float64Array => rule.weights.map(() => value);
  const block = system.operator.newBlock();
  const data = {
    mu: all(1),
    k: all((k.constant ?? 0) / (mu.constant ?? 1)),
    f: all(f.constant ?? 0),
  };
  addEnergy(system, system.operator.area * block, element, rule, 0, data);
  return { block, loads: loadsOf(system, rule, 0, data.f).slice() };
}

/** Adds the whole cells of a zone with constant data, and returns the other elements. */
function addUniform(
  system: System,
  zone: Zone,
  elements: Int32Array,
  modelOf: (element: number) => WholeCell,
): Int32Array {
  const { operator, grid } = system;
  const { cells, shapeAt, cover } = grid.mesh;
  const [mu, k, f] = [zone.mu, zone.k, zone.f].map(({ constant }) => constant as number);
  const others: number[] = [];
  let level = -1;
  let model: WholeCell | undefined;
  for (let i = 0; i < elements.length; i++) {
    const element = elements[i];
    if (shapeAt[element] !== 0) {
      others.push(element);
      continue;
    }
    if (!model || level !== cover.tree.level.data[cells[element]]) {
      level = cover.tree.level.data[cells[element]];
      model = modelOf(element);
    }
    operator.blockOf[element] = model.block;
    operator.scales[element] = system.leastMu[element] = mu;
    system.isAnchored[element] = k === 0 ? 0 : 1;
    if (k !== 0) system.sinks[element] = k * cover.tree.levels.volumes[level];
    if (f === 0) continue;
    system.sources[element] = f * cover.tree.levels.volumes[level];
    system.addLoad(element, model.loads);
  }
  return Int32Array.from(others);
}

/** Adds an element, which is number i of a rule. */
function addIntegrated(
  system: System,
  element: number,
  rule: VolumeRule,
  i: number,
  data: Coefficients,
  model?: WholeCell,
): void {
  const { operator, grid } = system;
  const { starts, weights } = rule;
  const { mu, k, f } = data;
  let least = Infinity;
  let mean = 0;
  let source = 0;
  let hasSource = false;
  for (let at = starts[i]; at < starts[i + 1]; at++) {
    least = Math.min(least, mu[at]);
    mean += mu[at] / (starts[i + 1] - starts[i]);
    source += weights[at] * f[at];
    hasSource ||= f[at] !== 0;
    if (k[at] === 0) continue;
    system.isAnchored[element] = 1;
    system.sinks[element] += weights[at] * k[at];
  }
  system.leastMu[element] = least;
  system.sources[element] = source;
  if (hasSource) system.addLoad(element, loadsOf(system, rule, i, f));
  if (model) {
    operator.blockOf[element] = model.block;
    operator.scales[element] = mean;
    return;
  }
  addEnergy(system, operator.own(element), element, rule, i, data);
  if (grid.mesh.shapeAt[element] > 0) operator.isRough[element] = 1;
}

function addEnergy(
  { grid, operator }: System,
  block: number,
  element: number,
  { local, weights, starts }: VolumeRule,
  i: number,
  { mu, k }: Coefficients,
): void {
  const { level, levels } = grid.mesh.cover.tree;
  const own = 3 * level.data[grid.mesh.cells[element]];
  const x = levels.inverses[own];
  const y = levels.inverses[own + 1];
  const z = levels.inverses[own + 2];
  const squares = grid.basis.squares.start("squares");
  for (let at = starts[i]; at < starts[i + 1]; at++) {
    const stiffness = weights[at] * mu[at];
    squares.add(local, 3 * at, 0, x, 0, 0, stiffness);
    squares.add(local, 3 * at, 0, 0, y, 0, stiffness);
    if (z !== 0) squares.add(local, 3 * at, 0, 0, 0, z, stiffness);
    if (k[at] !== 0) squares.add(local, 3 * at, 1, 0, 0, 0, weights[at] * k[at]);
  }
  operator.addSymmetric(block, squares.finish(), 0, operator.size, scalesOf(grid, element));
}

function loadsOf(
  { grid }: System,
  { local, weights, starts }: VolumeRule,
  i: number,
  f: Float64Array,
): Float64Array {
  const loads = grid.basis.loads.start("sum");
  for (let at = starts[i]; at < starts[i + 1]; at++)
    loads.add(local, 3 * at, 1, 0, 0, 0, weights[at] * f[at]);
  return loads.finish();
}
