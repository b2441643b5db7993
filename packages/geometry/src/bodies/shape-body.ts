import { longestSide } from "../box.ts";
import { type Field, field } from "../fields/field.ts";
import { termOfSum } from "../formula/sums.ts";
import { build, COORDINATES, rewrite, type Term } from "../formula/terms.ts";
import { interpolate } from "../grids/interpolate.ts";
import { atPlace } from "../input/error.ts";
import { inverseOf, type Placement, transform } from "../shapes/placement.ts";
import { gridWarnings } from "../shapes/shape.ts";
import { allOf, anyOf, type Body, not, type Surface } from "./body.ts";
import { facetedOf } from "./faceted.ts";
import { placeAll, type ShapeTree } from "./shape-tree.ts";
import type { Surfaces } from "./surfaces.ts";

/** Where these points land tells one placement from another. */
const FRAME = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);

/** Makes the bodies of shapes. A mesh, grid or function that is placed alike twice is one surface. */
export class ShapeBodies {
  readonly warnings: { readonly key: string; readonly message: string }[] = [];
  private readonly placed = new Map<object, { frame: Float64Array; surface: Surface }[]>();

  /** With an `original`, meshes are not indexed again, and only their frames tell where they are. */
  constructor(
    private readonly surfaces: Surfaces,
    private readonly original?: ShapeBodies,
  ) {}

  bodyOf(shape: ShapeTree, outer: readonly Placement[] = []): Body {
    const { key, file, placement } = shape;
    const placements = Object.keys(placement).length > 0 ? [placement, ...outer] : outer;
    return atPlace({ key, file }, () => this.placedBody(shape, placements));
  }

  private placedBody(shape: ShapeTree, placements: readonly Placement[]): Body {
    const { key } = shape;
    const { space } = this.surfaces;
    const warn = (messages: string[]): unknown =>
      this.warnings.push(...messages.map((message) => ({ key, message })));
    const curved = (levelSet: Field): Surface => ({
      kind: "curved",
      levelSet: space.guard(placements.reduce<Field>(transform, levelSet), key),
    });
    switch (shape.kind) {
      case "formula":
        return this.surfaces.negative(placeTerm(shape.term, placements), key);
      case "box": {
        const { min, max } = shape.box;
        const faces = COORDINATES.flatMap((name, axis) =>
          min[axis] < max[axis] ? [build("-", min[axis], name), build("-", name, max[axis])] : [],
        );
        return allOf(faces.map((face) => this.surfaces.face(placeTerm(face, placements))));
      }
      case "code": {
        const scale = placements.reduce(
          (size, { scale = 1 }) => size / scale,
          longestSide(space.box),
        );
        return this.once(shape.levelSet, placements, () =>
          curved(field(shape.levelSet, { scale })),
        );
      }
      case "sdf":
        return this.once(shape.grid, placements, () => {
          warn(gridWarnings(shape.grid));
          return curved(interpolate(shape.grid));
        });
      case "mesh":
        return this.once(shape.mesh, placements, () => {
          const known = this.original?.placed.get(shape.mesh);
          if (known) return known[0].surface;
          const vertices = placeAll(shape.mesh.vertices, placements);
          const { surface, warnings } = facetedOf({ ...shape.mesh, vertices }, shape.isSound);
          warn(warnings);
          return surface;
        });
    }
    const bodies = shape.shapes.map((operand) => this.bodyOf(operand, placements));
    if (shape.kind === "union") return anyOf(bodies);
    return allOf(shape.kind === "intersection" ? bodies : [bodies[0], ...bodies.slice(1).map(not)]);
  }

  private once(source: object, placements: readonly Placement[], make: () => Surface): Surface {
    const frame = placeAll(FRAME, placements);
    const slack = 1e-14 * Math.hypot(...frame);
    const earlier = this.placed.get(source) ?? [];
    const same = earlier.find((other) =>
      other.frame.every((x, i) => Math.abs(x - frame[i]) <= slack),
    );
    if (same) return same.surface;
    const surface = { ...make(), frame };
    this.placed.set(source, [...earlier, { frame, surface }]);
    return surface;
  }
}

/** The formula of the moved shape: the old one, at the point that lands on (x, y, z). */
function placeTerm(term: Term, placements: readonly Placement[]): Term {
  return placements.reduce((inner, placement) => {
    const { inverse, back } = inverseOf(placement);
    const origins = new Map<Term, Term>(
      inverse.map((row, axis) => {
        const parts = COORDINATES.map((name, i): [Term, number] => [name, row[i]]);
        const sum = {
          constant: back[axis],
          parts: new Map(parts.filter(([, factor]) => factor !== 0)),
        };
        return [COORDINATES[axis], termOfSum(sum)];
      }),
    );
    return rewrite(inner, (part) => origins.get(part));
  }, term);
}
