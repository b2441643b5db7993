import { didYouMean, type Field, InputError } from "@jumpcut/geometry/internal";
import { z } from "zod";
import type { Problem } from "./problem.ts";

const FORMULA = "a number or a formula";
const formula = z.union([z.number(), z.string()], { error: FORMULA });
const corner = z.array(z.number({ error: "a number" }), { error: "three numbers" }).length(3);
const path = z.string({ error: "the path of a file" });

const side = z.strictObject({
  mu: formula.optional().describe("The diffusion coefficient, positive. Default: 1."),
  k: formula.optional().describe("The reaction coefficient. Default: 0."),
  f: formula.optional().describe("The source. Default: 0, or derived from exact."),
  nonlinear: z
    .string({ error: "a formula in u, x, y and z" })
    .optional()
    .describe("A term in u, x, y and z that is added to k u, such as sinh(u)."),
  exact: formula
    .optional()
    .describe("The true solution. It gives the data that is left out, and the errors."),
});

const placement = {
  scale: z
    .number({ error: "a positive number" })
    .positive()
    .optional()
    .describe("A factor for the file's coordinates. Default: 1."),
  translate: corner.optional().describe("A shift, applied after the scale."),
};

const shape = z.union(
  [
    z.string().describe("A formula in x, y and z that is negative inside."),
    z.strictObject({
      mesh: path.describe("An STL, OBJ or PLY file, gzipped or not."),
      resolution: z
        .int({ error: "a whole number" })
        .optional()
        .describe("Nodes along the longest side of the grid that holds its distance."),
      rotate: z
        .strictObject({ axis: corner, degrees: z.number({ error: "a number" }) })
        .optional()
        .describe("A turn about an axis through the origin, between the scale and the shift."),
      ...placement,
    }),
    z.strictObject({ sdf: path.describe("A signed distance file from SDFGen."), ...placement }),
  ],
  { error: "a formula in x, y and z, { mesh: FILE } or { sdf: FILE }" },
);

/** What a problem file may hold. The library also takes functions and fields for formulas. */
export const problemSchema = z.strictObject({
  $schema: z.string().optional().describe("The JSON Schema, for editors."),
  domain: z
    .strictObject({
      min: corner.describe("The lowest x, y and z."),
      max: corner.describe("The highest x, y and z."),
    })
    .optional()
    .describe("The box, in any units. It may be left out when the interface is a file."),
  interface: shape.optional().describe("The surface between inside and outside, if there is one."),
  constants: z
    .record(z.string(), formula)
    .optional()
    .describe("Names for numbers and formulas. Each may use those before it."),
  inside: side.optional().describe("k u − ∇·(mu ∇u) = f where the level set is negative."),
  outside: side.optional().describe("k u − ∇·(mu ∇u) = f everywhere else."),
  jump: z
    .strictObject({
      value: formula.optional().describe("u outside minus u inside. Default: 0."),
      flux: formula.optional().describe("mu ∂u/∂n outside minus the same inside. Default: 0."),
    })
    .optional()
    .describe("Jumps across the interface. Formulas may use the normal: nx, ny, nz."),
  boundary: formula.optional().describe("The value of u on the walls. Default: 0."),
  solver: z.record(z.string(), z.unknown()).optional().describe("Options of the solver."),
});

/** The keys that the library lets hold code: a function, or for the first a field too. */
const FIELD_KEY = /^(interface|boundary|(inside|outside)\.(mu|k|f|exact))$/;
const JUMP_KEY = /^jump\.(value|flux)$/;

/** Checks the form of a problem, and throws an `InputError` with the key of its first fault. */
export function parseProblem(input: unknown): Problem {
  const issues = problemSchema.safeParse(input, { reportInput: true }).error?.issues ?? [];
  const faults = issues.flatMap(nearestBranch).filter((issue) => !isCode(issue));
  // A misspelt key is the likely cause of whatever else is wrong.
  const fault = faults.find(({ code }) => code === "unrecognized_keys") ?? faults.at(0);
  if (fault) throw errorOf(fault);
  return input as Problem;
}

type Issue = z.core.$ZodIssue;

function isCode({ input, path }: Issue): boolean {
  const key = path.join(".");
  if (typeof input === "function") return FIELD_KEY.test(key) || JUMP_KEY.test(key);
  if (key === "interface.mesh")
    return isSection(input) && "vertices" in input && "triangles" in input;
  return FIELD_KEY.test(key) && isField(input);
}

export function isField(value: unknown): value is Field {
  const { values, gradients } = (value ?? {}) as Partial<Field>;
  return typeof values === "function" && typeof gradients === "function";
}

/** For `{ mesh: 3 }`, the fault is in the mesh form of an interface, not in all its forms. */
function nearestBranch(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union" || issue.path.join(".") !== "interface") return [issue];
  if (!isSection(issue.input) || isCode(issue)) return [issue];
  const [, asMesh, asSdf] = issue.errors;
  const faults = "sdf" in issue.input && !("mesh" in issue.input) ? asSdf : asMesh;
  return faults.map((fault) => ({ ...fault, path: [...issue.path, ...fault.path] }));
}

function isSection(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function errorOf(issue: Issue): InputError {
  const key = issue.path.join(".");
  const known = keysOf(issue.path.reduce<z.ZodType[]>(childrenAt, [problemSchema]));
  if (issue.code === "unrecognized_keys") {
    const [name] = issue.keys;
    const place = key ? `${key}.${name}` : name;
    const hint = didYouMean(name, known) || `; the keys here are ${known.join(", ")}`;
    return new InputError(`unknown key "${place}"${hint}`, { key: place });
  }
  const subject = key || "a problem";
  if (issue.input === undefined && key) return new InputError(`${key} is missing`, { key });
  const isContainer = issue.code === "invalid_type" && /object|record/.test(issue.expected);
  const section = `a section${known.length > 0 ? ` with the keys ${known.join(", ")}` : ""}`;
  const wanted = isContainer ? section : issue.message;
  return new InputError(`${subject} must be ${wanted}, but is ${describe(issue.input)}`, {
    key: key || undefined,
  });
}

function sectionsIn(schema: z.core.$ZodType): z.ZodObject[] {
  if (schema instanceof z.ZodOptional) return sectionsIn(schema.unwrap());
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(sectionsIn);
  return schema instanceof z.ZodObject ? [schema] : [];
}

function childrenAt(schemas: z.ZodType[], key: PropertyKey): z.ZodType[] {
  return schemas.flatMap(sectionsIn).flatMap(({ shape }) => shape[String(key)] ?? []);
}

function keysOf(schemas: z.ZodType[]): string[] {
  const keys = schemas.flatMap(sectionsIn).flatMap(({ shape }) => Object.keys(shape));
  return keys.filter((key) => key !== "$schema");
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return "empty";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "object") return "a section";
  if (typeof value === "function") return "a function";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value);
}
