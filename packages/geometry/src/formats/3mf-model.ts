import { SaxesParser } from "saxes";
import { InputError } from "../input/error.ts";

/** As 3MF spells its default unit. */
export const MILLIMETRE = "millimeter";

/** In millimetres. */
const UNITS = new Map(
  Object.entries({
    micron: 1e-3,
    millimeter: 1,
    centimeter: 10,
    inch: 25.4,
    foot: 304.8,
    meter: 1e3,
  }),
);

/** Extensions that shape a part by other means. */
const NOT_TRIANGLES = ["beam", "booleanshape", "levelset", "displacementmesh"];

/** The images of the three unit vectors, and then of the origin. */
export type Transform = readonly number[];
export const IDENTITY: Transform = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0];

/** An object in its place: an item of the build, or a component of another object. */
export interface Use {
  readonly id: string;
  /** The model in the archive that has it, if that is another. */
  readonly path?: string;
  readonly transform: Transform;
}

export interface Part {
  readonly name: string;
  /** Supports and open surfaces are not. */
  readonly isSolid: boolean;
  readonly vertices: number[];
  readonly triangles: number[];
  readonly components: Use[];
}

/** One XML model of a 3MF archive, in millimetres. */
export interface Model {
  readonly parts: Map<string, Part>;
  readonly build: Use[];
  /** What the file states, if anything. */
  unit?: string;
}

export function parseModel(xml: string, path: string): Model {
  const model: Model = { parts: new Map(), build: [] };
  const parser = new SaxesParser();
  const fail = (cause: string): never => {
    throw new InputError(`line ${parser.line} of ${path} in the archive: ${cause}`);
  };
  const numberOf = (what: string, text = ""): number =>
    text.trim() && Number.isFinite(Number(text))
      ? Number(text)
      : fail(`${what} must be a finite number, but is "${text.slice(0, 40)}"`);
  let unit = 1;
  let prefix: string | undefined;
  let part: Part | undefined;
  const useOf = (attributes: Record<string, string>): Use => {
    const { objectid: id, transform: text = IDENTITY.join(" ") } = attributes;
    const entries = text.trim().split(/\s+/);
    if (entries.length !== 12) fail(`a transform needs 12 numbers, but has ${entries.length}`);
    return {
      id,
      path: Object.entries(attributes).find(([name]) => name.endsWith(":path"))?.[1],
      transform: entries.map((entry, i) => (i < 9 ? 1 : unit) * numberOf("a transform", entry)),
    };
  };
  parser.on("error", ({ message }) => fail(message.replace(/^\d+:\d+: /, "")));
  parser.on("opentag", ({ name, attributes }) => {
    const tag = name.slice(name.indexOf(":") + 1);
    if (prefix === undefined) {
      prefix = name.slice(0, -tag.length);
      model.unit = unitIn(attributes);
      const stated = model.unit ?? MILLIMETRE;
      unit = UNITS.get(stated) ?? fail(`the unit "${stated.slice(0, 40)}" is not known`);
    }
    if (NOT_TRIANGLES.includes(tag)) fail(`a ${tag} is not read; export the part as triangles`);
    // An extension may call an element of its own as the core does.
    if (name !== prefix + tag) return;
    if (tag === "vertex") {
      for (const axis of ["x", "y", "z"])
        part?.vertices.push(unit * numberOf(axis, attributes[axis]));
    } else if (tag === "triangle" && part) {
      for (const corner of ["v1", "v2", "v3"]) {
        const [vertex, count] = [numberOf(corner, attributes[corner]), part.vertices.length / 3];
        if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < count))
          fail(`a triangle uses vertex ${vertex}, but there are only ${count}`);
        part.triangles.push(vertex);
      }
    } else if (tag === "object") {
      const { id, name = "", type = "model" } = attributes;
      part = { name, isSolid: type === "model", vertices: [], triangles: [], components: [] };
      if (model.parts.has(id)) fail(`two objects have the id "${id}"`);
      model.parts.set(id, part);
    } else if (tag === "component") part?.components.push(useOf(attributes));
    else if (tag === "item") model.build.push(useOf(attributes));
  });
  parser.on("closetag", ({ name }) => {
    if (name === `${prefix}object`) part = undefined;
  });
  parser.write(xml).close();
  return model;
}

/** A misspelt attribute is taken too, since without it the part would pass for millimetres. */
function unitIn(attributes: Record<string, string>): string | undefined {
  const key = Object.keys(attributes).find((name) => /^(\w+:)?units?$/i.test(name)) ?? "unit";
  const stated: string | undefined = attributes.unit ?? attributes[key];
  return stated?.trim().toLowerCase();
}
