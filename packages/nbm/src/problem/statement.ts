import { didYouMean, InputError } from "@jumpcut/geometry/internal";
import { WALL_KEYS } from "./grammar.ts";
import type { ContactInput, Problem, RegionInput } from "./problem.ts";
import type { Side } from "./sides.ts";

export interface StatedRegion extends RegionInput {
  readonly key: string;
  readonly shapeKey: string;
}

export interface StatedContact extends Omit<ContactInput, "between"> {
  readonly key: string;
  readonly between: readonly [a: number, b: number];
  readonly isImplied?: boolean;
}

/** The regions and contacts of a problem, in whichever form it gives them. */
export interface Statement {
  /** The first has no shape. */
  readonly regions: readonly StatedRegion[];
  readonly contacts: readonly StatedContact[];
  /** The index of each region, by its name. */
  readonly indices: ReadonlyMap<string, number>;
}

export const MATERIAL_KEYS = ["mu", "k", "f", "nonlinear", "exact"] as const;
const SHORTHAND = ["interface", "inside", "outside", "jump"] as const;

/** Each point is tested against the regions in turn. */
const MAX_REGIONS = 1000;

/** What no region covers. */
const ELSEWHERE: StatedRegion = {
  name: "",
  key: "regions",
  shapeKey: "regions",
  surface: "insulated",
};

export function statementOf(problem: Problem): Statement {
  return problem.regions ? fromRegions(problem, problem.regions) : fromShorthand(problem);
}

/** Where a side's data stand. Without an interface there is one material, under either name. */
export function sectionOf(problem: Problem, side: Side): Side {
  if (problem.interface !== undefined) return side;
  return problem.inside && !problem.outside ? "inside" : "outside";
}

export function unusedSections({ interface: shape, inside, outside, jump }: Problem): string[] {
  if (shape !== undefined) return [];
  const unused = [inside && outside ? ["inside"] : [], jump ? ["jump"] : []].flat();
  return unused.map((key) => `${key} has no effect, because there is no interface`);
}

function fromShorthand(problem: Problem): Statement {
  if (problem.contacts) {
    const key = "contacts";
    throw new InputError("contacts needs regions; between inside and outside, use jump", { key });
  }
  const side = (name: Side): StatedRegion => ({
    ...problem[name],
    name,
    key: name,
    shapeKey: "interface",
  });
  const shape = problem.interface;
  const regions = [side(sectionOf(problem, "outside"))];
  if (shape !== undefined) regions.push({ ...side("inside"), shape });
  const jump: StatedContact = { ...problem.jump, key: "jump", between: [1, 0], isImplied: true };
  return { regions, contacts: shape === undefined ? [] : [jump], indices: indicesOf(regions) };
}

function fromRegions(problem: Problem, inputs: readonly RegionInput[]): Statement {
  const key = SHORTHAND.find((name) => problem[name] !== undefined);
  if (key) {
    const remedy = "state each material as a region, and each jump as a contact";
    throw new InputError(`${key} cannot go with regions; ${remedy}`, { key });
  }
  if (inputs.length > MAX_REGIONS) {
    const cause = `regions has ${inputs.length} entries, and the limit is ${MAX_REGIONS}`;
    throw new InputError(`${cause}; join the shapes of one material with union`, {
      key: "regions",
    });
  }
  inputs.forEach((input, i) => {
    const part = input.surface && MATERIAL_KEYS.find((name) => input[name] !== undefined);
    if (!part) return;
    const [key, cause] = [`regions.${i}.${part}`, "which makes a void that is not solved"];
    const remedy = "put the surface on a region of its own, round this one";
    throw new InputError(`${key} cannot go with surface, ${cause}; ${remedy}`, { key });
  });
  if (inputs.every(({ surface }) => surface !== undefined)) {
    const message = "regions holds no material; add a region without a surface";
    throw new InputError(message, { key: "regions" });
  }
  const regions = inputs.map(
    (input, i): StatedRegion => ({ ...input, key: `regions.${i}`, shapeKey: `regions.${i}.shape` }),
  );
  if (regions[0].shape !== undefined) regions.unshift(ELSEWHERE);
  const named = { regions, indices: indicesOf(regions) };
  return { ...named, contacts: contactsOf(problem.contacts ?? [], named) };
}

function indicesOf(regions: readonly StatedRegion[]): Map<string, number> {
  const indices = new Map<string, number>();
  regions.forEach(({ name, key: place }, index) => {
    const [key, earlier] = [`${place}.name`, indices.get(name)];
    if (WALL_KEYS.some((wall) => wall === name)) {
      throw new InputError(`${key} is "${name}", which names a wall; choose another`, { key });
    }
    if (earlier !== undefined) {
      const remedy = "choose another, or join the shapes with union";
      throw new InputError(`${key} is "${name}", as ${regions[earlier].key} is; ${remedy}`, {
        key,
      });
    }
    if (name) indices.set(name, index);
  });
  return indices;
}

type Named = Omit<Statement, "contacts">;

/** The end of a message about a name that is none of `known`. */
export function nameHint(name: string, known: readonly string[]): string {
  return didYouMean(name, known) || `; use one of ${known.join(", ")}`;
}

/** The index of the material that `key` names. */
export function materialNamed({ regions, indices }: Named, key: string, name: string): number {
  const index = indices.get(name);
  if (index !== undefined && !regions[index].surface) return index;
  const materials = regions.filter(({ surface }) => !surface).map((region) => region.name);
  const cause =
    index === undefined ? "there is no region" : "it must name a material, not the void";
  throw new InputError(`${key}: ${cause} "${name}"${nameHint(name, materials)}`, { key });
}

export function pairOf([a, b]: readonly number[]): string {
  return `${Math.min(a, b)} ${Math.max(a, b)}`;
}

function contactsOf(inputs: readonly ContactInput[], named: Named): StatedContact[] {
  const seen = new Map<string, string>();
  return inputs.map((input, i) => {
    const key = `contacts.${i}.between`;
    const [a, b] = input.between.map((name) => materialNamed(named, key, name));
    const [first, second] = input.between;
    if (a === b)
      throw new InputError(`${key} names "${first}" twice; a contact needs two materials`, { key });
    const earlier = seen.get(pairOf([a, b]));
    if (earlier) {
      throw new InputError(
        `${key}: "${first}" and "${second}" already have ${earlier}; merge the two`,
        { key },
      );
    }
    seen.set(pairOf([a, b]), `contacts.${i}`);
    return { ...input, key: `contacts.${i}`, between: [a, b] };
  });
}
