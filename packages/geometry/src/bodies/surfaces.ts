import { type Box, boxSize, byAxis, longestSide, pointAt, type Vec3 } from "../box.ts";
import { type Field, formulaField } from "../fields/field.ts";
import { boundsOf } from "../formula/bounds.ts";
import { formulaOf } from "../formula/formula.ts";
import { Spellings } from "../formula/spellings.ts";
import { type Sum, sumOf, termOfSum } from "../formula/sums.ts";
import { COORDINATES, foldTerm, type Term } from "../formula/terms.ts";
import { coordinatesOf, nodesOf } from "../grids/grid.ts";
import { type Body, type Bounds, type Curved, not, type Plane, type Surface } from "./body.ts";
import { agree, type Crossing, findCrossing, senseAt } from "./coincide.ts";
import { CrossingBins } from "./crossing-bins.ts";
import { Dissection } from "./dissect.ts";

/** Where the bodies of one problem stand. */
export interface Space {
  /** In 2D, it runs from z = 0 to z = 0. */
  readonly box: Box;
  /** The walls beyond which space goes on: 2 · axis, plus 1 for the upper one. */
  readonly openWalls: readonly number[];
  /** Wraps a level set in checks of its values. */
  guard(levelSet: Field, key: string): Field;
}

/** Planes whose normals differ by less, and offsets by less as a share of the box, are one. */
const SAME_PLANE = 1e-10;
/** The width of the bins in which planes are looked up by offset, as a share of the box. */
const BIN = 1e-6;
/** How far past an open wall surfaces are compared, in sizes of the box. */
const FAR = 100;
const CHECKED_NODES = 21;
const EVERYWHERE: Box = { min: byAxis(() => -Infinity), max: byAxis(() => Infinity) };

interface Known {
  readonly surface: Surface;
  readonly bounds: Bounds;
}

/** Makes bodies of formulas, such that surfaces which coincide are one object. */
export class Surfaces {
  private readonly bins = new Map<number, Plane[]>();
  private readonly planes: (Known & { readonly surface: Plane })[] = [];
  private readonly curved: CrossingBins<Known & { readonly crossing: Crossing }>;
  private readonly spellings = new Spellings();
  /** Of the terms that were asked for, by their spellings. */
  private readonly bodies = new Map<number, Body>();
  private readonly reaches: readonly Box[];

  constructor(readonly space: Space) {
    const { box, openWalls } = space;
    const beyond = (wall: number): number =>
      openWalls.includes(wall) ? FAR * longestSide(box) : 0;
    const min = byAxis((axis) => box.min[axis] - beyond(2 * axis));
    const max = byAxis((axis) => box.max[axis] + beyond(2 * axis + 1));
    this.curved = new CrossingBins(box);
    this.reaches = openWalls.length > 0 ? [box, { min, max }] : [box];
  }

  /** Where a formula is negative. */
  negative(term: Term, key: string): Body {
    const body = this.dissection(key).negative(sumOf(term));
    if (hasBranches(term)) {
      // Its branches are continued where they are undefined, which must not hide a fault of the whole.
      const { box, guard } = this.space;
      const nodes = nodesOf(coordinatesOf({ box, shape: byAxis(() => CHECKED_NODES) }));
      guard(formulaField(formulaOf(term)), key).values(nodes);
    }
    return body;
  }

  /** Where a condition holds. */
  nonzero(condition: Term, key: string): Body {
    return this.dissection(key).nonzero(condition);
  }

  /** A box's face. One that lies on an open wall, and faces the same way, bounds nothing. */
  face(term: Term): Body {
    const plane = planeOf(sumOf(term));
    if (!plane) throw new Error("the face of a box must be a plane");
    const { box, openWalls } = this.space;
    const isDropped = openWalls.some((wall) => {
      const [axis, sense] = [wall >> 1, wall % 2 ? 1 : -1];
      const miss = sense * plane.offset - (wall % 2 ? box.max : box.min)[axis];
      return (
        sense * plane.normal[axis] > 1 - SAME_PLANE && Math.abs(miss) <= BIN * boxSize(box)[axis]
      );
    });
    return isDropped || this.plane(plane, term);
  }

  private dissection(key: string): Dissection {
    return new Dissection((sum, isBranch) => {
      if (sum.parts.size === 0 && !Number.isNaN(sum.constant)) return sum.constant < 0;
      const [plane, term] = [planeOf(sum), termOfSum(sum)];
      if (plane) return this.plane(plane, term);
      const spelling = this.spellings.of(term);
      const body = this.bodies.get(spelling) ?? this.curve(term, key, isBranch);
      this.bodies.set(spelling, body);
      return body;
    });
  }

  private plane(plane: Plane, term: Term): Body {
    const size = longestSide(this.space.box);
    const bin = Math.round(Math.abs(plane.offset) / (BIN * size));
    const slack = SAME_PLANE * size + 1e-15 * Math.abs(plane.offset);
    for (const other of [bin - 1, bin, bin + 1].flatMap((near) => this.bins.get(near) ?? [])) {
      for (const sense of [1, -1]) {
        const turn = Math.hypot(
          ...byAxis((axis) => plane.normal[axis] - sense * other.normal[axis]),
        );
        const isSame = turn <= SAME_PLANE && Math.abs(plane.offset - sense * other.offset) <= slack;
        if (isSame) return sense > 0 ? other : not(other);
      }
    }
    const bounds = boundsOf(term);
    const same = this.matchCurved(bounds);
    if (same) return same;
    this.bins.set(bin, [...(this.bins.get(bin) ?? []), plane]);
    this.planes.push({ surface: plane, bounds });
    return plane;
  }

  private curve(term: Term, key: string, isBranch: boolean): Body {
    const bounds = boundsOf(term);
    const [low, high] = bounds(EVERYWHERE);
    if (low >= 0 || high < 0) return high < 0;
    const crossing = this.reaches.reduce<Crossing | undefined>(
      (found, box) => found ?? findCrossing(bounds, box),
      undefined,
    );
    const same = crossing && (this.matchPlane(bounds, crossing) ?? this.matchCurved(bounds));
    if (same) return same;
    const exact = formulaField(formulaOf(term));
    const levelSet = this.space.guard(isBranch ? continued(exact, bounds) : exact, key);
    const surface: Curved = { kind: "curved", levelSet, bounds, term };
    if (crossing) this.curved.add({ surface, bounds, crossing });
    return surface;
  }

  private matchPlane(bounds: Bounds, { inside, outside }: Crossing): Body | undefined {
    for (const other of this.planes) {
      const sense =
        Number(isBelow(other.surface, inside)) - Number(isBelow(other.surface, outside));
      const same = this.match(other, bounds, sense);
      if (same) return same;
    }
    return undefined;
  }

  private matchCurved(bounds: Bounds): Body | undefined {
    for (const other of this.curved.near(bounds)) {
      const same = this.match(other, bounds, senseAt(bounds, other.crossing));
      if (same) return same;
    }
    return undefined;
  }

  /** The known surface or its complement, if it is that of `bounds`. They have `sense` at one point. */
  private match(known: Known, bounds: Bounds, sense: number): Body | undefined {
    const isSame =
      sense !== 0 && this.reaches.every((box) => agree(known.bounds, bounds, sense, box));
    if (!isSame) return undefined;
    return sense > 0 ? known.surface : not(known.surface);
  }
}

function isBelow({ normal, offset }: Plane, point: Vec3): boolean {
  return normal[0] * point[0] + normal[1] * point[1] + normal[2] * point[2] < offset;
}

function hasBranches(term: Term): boolean {
  return foldTerm<boolean>(
    term,
    () => false,
    ({ name }, operands) => name === "where" || operands.includes(true),
  );
}

function planeOf({ constant, parts }: Sum): Plane | undefined {
  if ([...parts.keys()].some((part) => typeof part !== "string")) return undefined;
  const slope: Vec3 = byAxis((axis) => parts.get(COORDINATES[axis]) ?? 0);
  const length = Math.hypot(...slope);
  const offset = 0 - constant / length;
  if (!Number.isFinite(length + offset)) return undefined;
  return { kind: "plane", normal: byAxis((axis) => slope[axis] / length), offset };
}

/** Stands in for an infinite level, and can still be squared. */
const HUGE = 1e100;

/** A branch such as sqrt(x), continued past the end of its domain as its bounds are. */
function continued(branch: Field, bounds: Bounds): Field {
  const levelAt = (point: Vec3): number => {
    const [low, high] = bounds({ min: point, max: point });
    return low === high ? Math.min(Math.max(low, -HUGE), HUGE) : Number.NaN;
  };
  return {
    values(points) {
      const values = branch.values(points);
      for (let i = 0; i < values.length; i++) {
        if (!Number.isFinite(values[i])) values[i] = levelAt(pointAt(points, i));
      }
      return values;
    },
    gradients: (points) =>
      branch.gradients(points).map((slope) => (Number.isFinite(slope) ? slope : 0)),
  };
}
