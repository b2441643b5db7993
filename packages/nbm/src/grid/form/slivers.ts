import { CENTROID, VOLUME } from "../cutting/moments.ts";
import { Polynomials } from "../functions/polynomials.ts";
import type { Transferred } from "../functions/transfer.ts";
import type { Sheet } from "./sheets.ts";
import type { System } from "./system.ts";

/** A piece with less than this share of its cell is taken for a layer. */
const LAYER = 0.75;

const [JET, FAR, FOOT] = [4, 4, 3].map((length) => new Float64Array(length));

/**
 * What one side of a facet lacks because the facet is flat: the sliver between it and the true surface.
 * It is worked out from a guess at u, so it adds to the load and leaves the matrix positive.
 */
export class Sliver {
  /** At the point last visited: the guess's μ∂ₙu, and what u and that gain on the way to the surface. */
  flux = 0;
  rise = 0;
  bulge = 0;
  /** The sliver's share of ∫ f v − k u v − μ∇u·∇v, as the weights of v and of its slopes in the cell. */
  readonly loads = new Float64Array(4);
  private readonly guess: Polynomials;
  private readonly inverses = new Float64Array(3);
  private element = 0;

  constructor(
    private readonly system: System,
    private readonly side: number,
    private readonly from?: Transferred,
  ) {
    this.guess = new Polynomials(system.grid.basis.width);
  }

  enter(element: number): void {
    const { cells, cover } = this.system.grid.mesh;
    const { level, levels } = cover.tree;
    this.element = element;
    this.from?.transfer.read(this.from.polynomials, element, this.guess);
    for (let axis = 0; axis < 3; axis++)
      this.inverses[axis] = levels.inverses[3 * level.data[cells[element]] + axis];
  }

  visit({ rule, sides }: Sheet, at: number): void {
    const { guess, inverses, loads } = this;
    const { local, mu, k, f } = sides[this.side];
    const { normals, offsets } = rule;
    this.bulge = guess.width === 32 ? 0 : this.layerFlux(local, normals, 3 * at);
    if (offsets[at] === 0) {
      this.flux = this.rise = loads[0] = loads[1] = loads[2] = loads[3] = 0;
      return;
    }
    for (let axis = 0; axis < 3; axis++)
      FOOT[axis] = local[3 * at + axis] + offsets[at] * normals[3 * at + axis] * inverses[axis];
    guess.jetAt(0, local, 3 * at, JET);
    guess.jetAt(0, FOOT, 0, FAR);
    let slope = 0;
    let far = 0;
    for (let axis = 0; axis < 3; axis++) {
      slope += JET[axis] * inverses[axis] * normals[3 * at + axis];
      far += FAR[axis] * inverses[axis] * normals[3 * at + axis];
    }
    this.flux = mu[at] * far;
    this.rise = FAR[3] - JET[3];
    this.bulge += mu[at] * (far - slope);
    // Across the sliver, its energy and the move of the surface term cancel.
    const volume = this.side === 0 ? rule.slivers[at] : -rule.slivers[at];
    for (let axis = 0; axis < 3; axis++) {
      const along = JET[axis] * inverses[axis] - slope * normals[3 * at + axis];
      loads[axis] = -volume * mu[at] * along * inverses[axis];
    }
    loads[3] = volume * (f[at] - (k[at] * (JET[3] + FAR[3])) / 2);
    this.system.fluxes[this.element] += volume * f[at];
    this.system.slivers[this.element] += Math.abs(volume) * mu[at];
  }

  /** What a layer's own source adds to the flux at a point of its surface, beyond a trilinear slope. */
  private layerFlux(local: Float64Array, normals: Float64Array, at: number): number {
    const { system, element, inverses } = this;
    const { shapes, shapeAt } = system.grid.mesh;
    const shape = shapeAt[element];
    if (system.sinks[element] !== 0 || shapes[shape + VOLUME] > LAYER) return 0;
    let depth = 0;
    for (let axis = 0; axis < 3 && inverses[axis] > 0; axis++)
      depth +=
        (normals[at + axis] * (local[at + axis] - shapes[shape + CENTROID + axis])) /
        inverses[axis];
    return (
      (-depth * system.sources[element] * system.leastMu[element]) /
        system.conductanceOf(element) || 0
    );
  }
}
