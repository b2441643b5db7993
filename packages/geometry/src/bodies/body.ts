import type { Box, Vec3 } from "../box.ts";
import type { Field } from "../fields/field.ts";
import type { Term } from "../formula/terms.ts";
import type { Solid } from "../meshes/solid.ts";

/** Numbers that enclose every value of a function in a box. They may be infinite, but not NaN. */
export type Bounds = (box: Box) => readonly [low: number, high: number];

/** The half space where normal · x < offset. The normal has length 1. */
export interface Plane {
  readonly kind: "plane";
  readonly normal: Vec3;
  readonly offset: number;
}

/** Where the placement of a file or a function puts the origin, and the ends of the three unit vectors. */
type Frame = Float64Array;

/** Where a level set is negative. */
export interface Curved {
  readonly kind: "curved";
  readonly levelSet: Field;
  /** Only a formula has them. */
  readonly bounds?: Bounds;
  readonly term?: Term;
  readonly frame?: Frame;
}

/** The inside of a closed mesh. */
export interface Faceted {
  readonly kind: "faceted";
  readonly solid: Solid;
  /** The signed distance to its triangles. */
  readonly levelSet: Field;
  readonly frame?: Frame;
}

/** A surface that stands in several bodies is the same object in each. */
export type Surface = Plane | Curved | Faceted;

/**
 * A part of space, as set operations on the insides of surfaces. `true` is all space and `false`
 * is none. Keeping the surfaces apart is what keeps the edges between them sharp.
 */
export type Body =
  | boolean
  | Surface
  | { readonly kind: "not"; readonly body: Body }
  | { readonly kind: "all" | "any"; readonly bodies: readonly Body[] };

export function not(body: Body): Body {
  if (typeof body === "boolean") return !body;
  return body.kind === "not" ? body.body : { kind: "not", body };
}

export function allOf(bodies: readonly Body[]): Body {
  return join("all", bodies);
}

export function anyOf(bodies: readonly Body[]): Body {
  return join("any", bodies);
}

function join(kind: "all" | "any", operands: readonly Body[]): Body {
  const neutral = kind === "all";
  if (operands.includes(!neutral)) return !neutral;
  const bodies = operands.filter((body) => body !== neutral);
  return bodies.length > 1 ? { kind, bodies } : (bodies[0] ?? neutral);
}

/** The body with each surface replaced, by `true` or `false` where its side is known, and simplified. */
export function substitute(body: Body, replace: (surface: Surface) => Body): Body {
  if (typeof body === "boolean") return body;
  if ("body" in body) {
    const inner = substitute(body.body, replace);
    return inner === body.body ? body : not(inner);
  }
  if (!("bodies" in body)) return replace(body);
  const decisive = body.kind === "any";
  const bodies: Body[] = [];
  for (const operand of body.bodies) {
    const inner = substitute(operand, replace);
    if (inner === decisive) return decisive;
    bodies.push(inner);
  }
  return bodies.every((inner, i) => inner === body.bodies[i]) ? body : join(body.kind, bodies);
}

/** Adds the surfaces of a body to a set. */
export function surfacesOf(body: Body, found = new Set<Surface>()): Set<Surface> {
  if (typeof body === "boolean") return found;
  if ("body" in body) return surfacesOf(body.body, found);
  if (!("bodies" in body)) return found.add(body);
  for (const operand of body.bodies) surfacesOf(operand, found);
  return found;
}
