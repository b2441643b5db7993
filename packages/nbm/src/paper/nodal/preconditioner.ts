import { indicesWith, type Lattice, stridesOf } from "@jumpcut/geometry/internal";
import type { Equation } from "../../problem/equation.ts";
import { WALL } from "../rows/rows.ts";
import { cycleOf } from "./newton.ts";
import { discretize } from "./system.ts";

/** A linear map between vectors with a number for each node of a lattice. */
export interface ResidualPreconditioner {
  /** From the Jacobi-scaled residuals of the lattice's rows to about the error at its nodes. */
  apply(residuals: Float64Array): Float64Array;
  transpose(errors: Float64Array): Float64Array;
}

/** One multigrid cycle, in which the residuals of the wall rows are the error's wall values. */
export function residualPreconditioner(
  equation: Equation,
  lattice: Lattice,
): ResidualPreconditioner {
  const system = discretize(equation, lattice);
  const { links, diagonal } = system.stencil;
  const cycle = cycleOf(system);
  const walls = indicesWith(system.kinds, WALL);
  /** Links between two wall nodes are zero, so only those to the interior count. */
  const forWallLinks = (visit: (wall: number, interior: number, link: number) => void): void => {
    stridesOf(lattice).forEach((stride, axis) => {
      for (const wall of walls) {
        if (links[axis][wall] > 0) visit(wall, wall + stride, links[axis][wall]);
        if (wall >= stride && links[axis][wall - stride] > 0)
          visit(wall, wall - stride, links[axis][wall - stride]);
      }
    });
  };
  const scaled = (values: Float64Array): Float64Array => {
    const products = new Float64Array(values.length);
    for (let node = 0; node < values.length; node++) products[node] = diagonal[node] * values[node];
    return products;
  };
  const solved = (rhs: Float64Array): Float64Array => {
    const u = new Float64Array(rhs.length);
    cycle(rhs, u);
    return u;
  };
  return {
    apply(residuals) {
      const rhs = scaled(residuals);
      forWallLinks((wall, interior, link) => {
        rhs[interior] += link * residuals[wall];
      });
      const errors = solved(rhs);
      for (const wall of walls) errors[wall] = residuals[wall];
      return errors;
    },
    transpose(errors) {
      const u = solved(errors);
      const residuals = scaled(u);
      for (const wall of walls) residuals[wall] = errors[wall];
      forWallLinks((wall, interior, link) => {
        residuals[wall] += link * u[interior];
      });
      return residuals;
    },
  };
}
