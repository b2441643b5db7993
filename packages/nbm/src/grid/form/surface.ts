import type { Functionals } from "@jumpcut/autodiff/internal";
import { nonlinearityOf } from "../../problem/model.ts";
import { type Loads, type NodalFunction, riseAcross, scalesOf } from "../functions/space.ts";
import type { Guess, Transferred } from "../functions/transfer.ts";
import { isCurved } from "../mesh/mesh.ts";
import type { Invariants } from "./invariants.ts";
import { isHeld, type Sheet, sheetLists, sheetOf } from "./sheets.ts";
import { Sliver } from "./slivers.ts";
import { stiffenRims } from "./stiffen.ts";
import { type Grid, System } from "./system.ts";
import { tracesOf } from "./traces.ts";
import { addVolumes } from "./volume.ts";

/**
 * Adds every contact and condition, by one term: Nitsche's, in Juntunen and Stenberg's form. With
 * [v] = v_outer − v_inner, the mean flux q(v) = Σ κ μ∂ₙv over the sides, and w(v) = [v] + ρ q(v):
 *
 *     ∫ (w(u) − gap) w(v) / (resistance + ρ) − ρ q(u) q(v)
 *
 * Each side's κ is its share of Σ s, where s is its trace constant. Any ρ up to Σ s / 2 is stable.
 * It only tops the resistance up to that, so a weak contact is a plain Robin term.
 */
export function addSurfaces(
  system: System,
  about: NodalFunction,
  guess?: Guess,
  kept?: Invariants,
): void {
  const { mesh } = system.grid;
  for (let facet = 0; facet < mesh.facets.inner.length; facet++)
    if (isHeld(mesh, facet)) system.isAnchored[mesh.facets.inner[facet]] = 1;
  const frozen = guess ? { ...about, values: guess.values } : false;
  const sheets = sheetLists(mesh).map((list) => sheetOf(system.grid, list, about, frozen, kept));
  const { mu, flux, any } = nonlinearityOf(mesh.geometry.model);
  if (any && !mu && !flux) {
    system.traces = kept?.traces ?? linearTraces(system.grid, sheets);
    if (kept) kept.traces = system.traces;
  } else {
    system.traces = tracesOf(system, sheets);
  }
  const writer = new FacetTerms(system, about.rises, guess);
  for (const sheet of sheets)
    for (let i = 0; i < sheet.rule.facets.length; i++) writer.add(sheet, i);
}

/** Trace constants that followed N′(u) would change the equation at each of Newton's steps. These leave it out. */
function linearTraces(grid: Grid, sheets: readonly Sheet[]): Float64Array {
  const linear = new System(grid);
  addVolumes(linear);
  if (grid.basis.order === 3) stiffenRims(linear);
  return tracesOf(linear, sheets);
}

/** The part of the load that makes up for flat facets, for a function z that has no data of its own. */
export function sliverLoadsOf(
  { grid, traces }: System,
  about: NodalFunction,
  z: Transferred,
): Loads {
  const { mesh } = grid;
  const scratch = Object.assign(new System(grid), { traces });
  const writer = new FacetTerms(scratch, [], z, false);
  for (const all of sheetLists(mesh)) {
    const list = all.filter((facet) => isCurved(mesh.facets, facet));
    if (list.length === 0) continue;
    const { rule, law, sides } = sheetOf(grid, list, about, about);
    const none = new Float64Array(rule.weights.length);
    const sheet = {
      rule,
      law: { ...law, gap: none, jump: none, flux: none },
      sides: sides.map((side) => ({ ...side, f: none })),
    };
    for (let i = 0; i < list.length; i++) writer.add(sheet, i);
  }
  return scratch;
}

/** A conductor has one value, which its functions have at its middle. */
const MIDDLE = Float64Array.of(0.5, 0.5, 0.5);

class FacetTerms {
  private readonly slivers: Sliver[];
  /** For each side of the facet at hand: its element, its κ, and q(v) as the weights of v's slopes. */
  private readonly elements = new Int32Array(2);
  private readonly shares = new Float64Array(2);
  private readonly slopes = new Float64Array(6);
  private sides: 1 | 2 = 1;

  constructor(
    private readonly system: System,
    private readonly rises: readonly number[],
    guess?: Transferred,
    private readonly withMatrix = true,
  ) {
    this.slivers = [0, 1].map((side) => new Sliver(system, side, guess));
  }

  /** Adds facet number i of a sheet. */
  add(sheet: Sheet, i: number): void {
    const { system, elements, shares, slivers } = this;
    const { traces } = system;
    const { rule, law } = sheet;
    const { facets } = system.grid.mesh;
    const { squares, loads, flows } = system.grid.basis;
    const facet = rule.facets[i];
    const inner = facets.inner[facet];
    const outer = facets.outer[facet];

    const total = traces[inner] + (outer < 0 ? 0 : traces[outer]);
    elements[0] = inner;
    elements[1] = outer;
    shares[0] = traces[inner] / total;
    shares[1] = 1 - shares[0];
    this.sides = outer < 0 ? 1 : 2;
    const rise = riseAcross(facets, facet, this.rises);
    const { withMatrix } = this;
    const isMetered = withMatrix && this.isMetered(sheet, facet);
    for (let side = 0; side < sheet.sides.length; side++) slivers[side].enter(elements[side]);
    squares.start("squares", this.sides);
    loads.start("sum", this.sides);
    flows.start("sum", this.sides);
    let driven = 0;
    let isStiff = false;
    for (let at = rule.starts[i]; at < rule.starts[i + 1]; at++) {
      const weight = rule.weights[at];
      let bulge = 0;
      let guessed = 0;
      let gap = law.gap[at] - rise;
      for (let side = 0; side < sheet.sides.length; side++) {
        const sliver = slivers[side];
        sliver.visit(sheet, at);
        this.setSlopes(sheet, side, at);
        bulge += shares[side] * sliver.bulge;
        guessed += shares[side] * sliver.flux;
        gap += side === 0 ? sliver.rise : -sliver.rise;
      }
      // An area that faces backwards would make the matrix negative, so it carries the guess's flux.
      const isGuessed = weight < 0 && law.resistance[at] < Infinity;
      const resistance = isGuessed ? Infinity : law.resistance[at];
      const rho = resistance < 0 ? 0 : Math.max(0, total / 2 - resistance);
      const conductance = 1 / (resistance + rho);
      // The mean flux is the inner one plus the outer side's share of the jump.
      const excess = shares[1] * law.jump[at];
      if (excess !== 0 && conductance !== 0) gap -= resistance * excess;
      const drive = isGuessed ? guessed : law.flux[at] + conductance * (rho * bulge - gap);
      if (withMatrix && conductance !== 0)
        this.put(squares, sheet, at, 1, rho, weight * conductance);
      if (withMatrix && rho > 0) this.put(squares, sheet, at, 0, 1, -weight * rho);
      if (isMetered) this.put(flows, sheet, at, 1, rho, weight * conductance);
      this.putLoads(sheet, at, weight * (drive - excess), weight * rho * (bulge - drive));
      driven += weight * (drive - excess);
      system.fluxes[inner] += weight * (law.flux[at] - law.jump[at]);
      isStiff ||= withMatrix && conductance !== 0;
      if (rho > 0) system.operator.isRough[inner] = 1;
    }
    if (isStiff) this.addBlocks(squares.finish());
    if (isStiff && outer < 0) system.isAnchored[inner] = 1;
    const sums = loads.finish();
    for (let side = 0; side < this.sides; side++)
      system.addLoad(elements[side], sums, side * loads.size);
    if (isMetered) this.addInflow(facet, flows.finish(), driven);
  }

  /** Whether a facet's flow can be asked for: all but those between two materials within the domain. */
  private isMetered({ sides }: Sheet, facet: number): boolean {
    const { facets, geometry, media } = this.system.grid.mesh;
    if (sides.length === 1 || facets.wraps[facet] >= 0) return true;
    const { isOutside } = geometry.media[media[facets.inner[facet]]];
    return isOutside !== geometry.media[facets.across[facet]].isOutside;
  }

  private setSlopes({ rule, sides }: Sheet, side: number, at: number): void {
    const { cells, cover } = this.system.grid.mesh;
    const level = 3 * cover.tree.level.data[cells[this.elements[side]]];
    const factor = this.shares[side] * sides[side].mu[at];
    for (let axis = 0; axis < 3; axis++) {
      this.slopes[3 * side + axis] =
        factor * rule.normals[3 * at + axis] * cover.tree.levels.inverses[level + axis];
    }
  }

  /** Adds the functional jump · [v] + flux · q(v). */
  private put(
    to: Functionals,
    { sides }: Sheet,
    at: number,
    jump: number,
    flux: number,
    weight: number,
  ): void {
    const { slopes } = this;
    to.add(
      sides[0].local,
      3 * at,
      -jump,
      flux * slopes[0],
      flux * slopes[1],
      flux * slopes[2],
      weight,
    );
    if (sides.length > 1)
      to.add(
        sides[1].local,
        3 * at,
        jump,
        flux * slopes[3],
        flux * slopes[4],
        flux * slopes[5],
        weight,
      );
    else if (this.sides > 1) to.add(MIDDLE, 0, jump, 0, 0, 0, weight);
  }

  /** Adds what is known to flow into the inner side and out of the outer one, flux · q(v), and the slivers. */
  private putLoads({ rule, law, sides }: Sheet, at: number, inflow: number, flux: number): void {
    const { slopes } = this;
    const { loads } = this.system.grid.basis;
    for (let side = 0; side < this.sides; side++) {
      const value = side === 0 ? inflow : -inflow - rule.weights[at] * law.jump[at];
      if (side === sides.length) {
        loads.add(MIDDLE, 0, value, 0, 0, 0, 1);
        continue;
      }
      const own = this.slivers[side].loads;
      const a = own[0] + flux * slopes[3 * side];
      const b = own[1] + flux * slopes[3 * side + 1];
      const c = own[2] + flux * slopes[3 * side + 2];
      loads.add(sides[side].local, 3 * at, own[3] + value, a, b, c, 1);
    }
  }

  private addBlocks(sums: Float64Array): void {
    const { operator, grid } = this.system;
    const { size } = operator;
    const { elements } = this;
    const pitch = this.sides * size;
    const scales = scalesOf(grid, elements[0]);
    operator.addSymmetric(operator.own(elements[0]), sums, 0, pitch, scales);
    if (this.sides === 1) return;
    const others = scalesOf(grid, elements[1]);
    operator.addSymmetric(operator.own(elements[1]), sums, (pitch + 1) * size, pitch, others);
    let next = operator.couple(elements[1], elements[0]);
    const { data } = operator.blocks;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++)
        data[next++] = others[row] * scales[column] * sums[pitch * (size + row) + column];
    }
  }

  private addInflow(facet: number, sums: Float64Array, constant: number): void {
    const { inflows, inflowAt, grid } = this.system;
    const { size } = grid.dofs;
    inflowAt[facet] = inflows.length;
    for (let side = 0; side < this.sides; side++) {
      const scales = scalesOf(grid, this.elements[side]);
      for (let i = 0; i < size; i++) inflows.push(scales[i] * sums[size * side + i]);
    }
    inflows.push(constant);
  }
}
