import { z } from "zod";
import { isField } from "./problem.ts";

const FORMULA = "a number or a formula";
const NUMBER = "a number, or a formula in the constants and parameters";
const SHAPE =
  "a formula in x, y and z, { mesh: FILE }, { sdf: FILE }, { image: FILE, labels }, { box: { min, max } }, or a union, intersection or difference";

const number = z.number({ error: "a number" });
const scalar = z.union([z.number(), z.string()], { error: NUMBER });
const vector = (entry: z.ZodType): z.ZodType =>
  z.array(entry, { error: "two or three numbers" }).min(2).max(3);
const name = z.string({ error: "a name" }).min(1);
const list = (entry: z.ZodType): z.ZodType => z.array(entry, { error: "a list" });

/** What a program may give in place of a formula or a file. */
type OrElse = (isAllowed: (value: unknown) => boolean) => z.ZodType[];

const isCode = (value: unknown): boolean => typeof value === "function" || isField(value);

function shapeGrammar(orElse: OrElse): z.ZodType {
  const file = (...keys: string[]): z.ZodType =>
    z.union([z.string(), ...orElse((value) => keys.every((key) => key in Object(value)))], {
      error: "the path of a file",
    });
  const positive = { error: "a positive number" };
  const placement = {
    scale: z
      .union([z.number(positive).positive(), z.string()], positive)
      .optional()
      .describe("A factor for the shape's coordinates. Default: 1."),
    rotate: z
      .strictObject({ axis: vector(scalar).optional(), degrees: scalar })
      .optional()
      .describe("A turn about an axis through the origin, between the scale and the shift."),
    translate: vector(scalar).optional().describe("A shift, applied last."),
  };
  const operands = (meaning: string): z.ZodType =>
    z
      .array(
        z.lazy(() => shape),
        { error: "a list of one or more shapes" },
      )
      .min(1)
      .describe(meaning);
  const kinds: z.ZodRawShape[] = [
    {
      mesh: file("vertices", "triangles").describe(
        "An STL, OBJ, PLY, OFF or 3MF file, gzipped or not.",
      ),
      object: z
        .string({ error: "a name, in quotes if it is a number" })
        .optional()
        .describe("The name of one object in the file. Default: all of them."),
      resolution: z
        .int({ error: "a whole number" })
        .optional()
        .describe(
          "For the networks: nodes along the longest side of the grid that holds its distance.",
        ),
    },
    { sdf: file("box", "shape", "values").describe("A signed distance file from SDFGen.") },
    {
      image: file("shape", "labels").describe(
        "A TIFF stack or a folder of slices; a .npy, NRRD or NIfTI file.",
      ),
      labels: z
        .array(z.int({ error: "a whole number" }), { error: "a list of one or more labels" })
        .min(1)
        .describe("The labels of the voxels that are inside."),
      spacing: z
        .union([scalar, vector(z.number())], { error: "a number, or one for each axis" })
        .optional()
        .describe("A voxel's size. Default: what the file states, or else 1."),
    },
    {
      box: z
        .strictObject({ min: vector(scalar), max: vector(scalar) })
        .describe("A box, by two corners."),
    },
    { union: operands("What is in any of the shapes.") },
    { intersection: operands("What is in all of the shapes.") },
    { difference: operands("What is in the first shape and in none of the others.") },
  ];
  const shape: z.ZodType = z.union(
    [
      z.string().describe("A formula in x, y and z that is negative inside."),
      ...orElse(isCode),
      ...kinds.map((kind) => z.strictObject({ ...kind, ...placement })),
    ],
    { error: SHAPE },
  );
  return shape;
}

function conditionGrammar(formula: z.ZodType): { surface: z.ZodType; wall: z.ZodType } {
  const shared = [
    z.literal("insulated").describe("Nothing flows through."),
    z.strictObject({ value: formula.describe("The value of u.") }),
    z.strictObject({
      flux: formula.optional().describe("What flows in, per area. It may use u."),
      transfer: formula.optional().describe("h in the inflow h (ambient − u)."),
      ambient: formula.optional().describe("The value that transfer draws u to. Default: 0."),
    }),
  ];
  const common = "insulated, { value }, { flux }, { transfer, ambient }";
  const total = scalar.describe(
    "All that flows in, through a surface on which u is one unknown number.",
  );
  return {
    surface: z.union([...shared, z.strictObject({ total })], { error: `${common} or { total }` }),
    wall: z.union(
      [
        ...shared,
        z.literal("periodic").describe("u repeats along this axis."),
        z.strictObject({
          periodic: scalar.describe("u at the upper wall minus u at the lower one."),
        }),
        z.literal("open").describe("The material goes on for ever, and u decays."),
        z.strictObject({ open: formula.describe("What u tends to, far away.") }),
      ],
      { error: `${common}, periodic or open` },
    ),
  };
}

function outputGrammar(formula: z.ZodType): z.ZodType {
  const reductions = ["mean", "integral", "max", "min"].map((kind) =>
    z.strictObject({
      [kind]: formula.describe("A formula in u, ux, uy, uz, mu, x, y and z."),
      in: name.optional().describe("A material. Default: all of them."),
      on: name.optional().describe("A wall or a void."),
    }),
  );
  return z.union(
    [
      z.strictObject({ at: vector(scalar).describe("The point at which to give u.") }),
      z.strictObject({ flow: name.describe("The wall or void through which to give the inflow.") }),
      ...reductions,
    ],
    { error: "{ at }, { flow }, { mean }, { integral }, { max } or { min }" },
  );
}

export const WALL_KEYS = [
  "xmin",
  "xmax",
  "ymin",
  "ymax",
  "zmin",
  "zmax",
  "x",
  "y",
  "z",
  "others",
] as const;

/** The form of a problem: in a file, or in a program, which may also give functions and data. */
export function grammarOf(medium: "file" | "program"): z.ZodObject {
  const orElse: OrElse = (isAllowed) => (medium === "program" ? [z.custom(isAllowed)] : []);
  const formula = z.union([z.number(), z.string(), ...orElse(isCode)], { error: FORMULA });
  const shape = shapeGrammar(orElse);
  const { surface, wall } = conditionGrammar(formula);
  const material = {
    mu: formula
      .optional()
      .describe("The diffusion coefficient, positive. It may use u. Default: 1."),
    k: formula.optional().describe("The reaction coefficient. Default: 0."),
    f: formula.optional().describe("The source. Default: 0, or derived from exact."),
    nonlinear: z
      .union([z.string(), ...orElse((value) => typeof value === "function")], {
        error: "a formula in u, x, y and z",
      })
      .optional()
      .describe("A term in u, x, y and z that is added to k u, such as sinh(u)."),
    exact: formula
      .optional()
      .describe("The true solution. It gives the data that is left out, and the errors."),
  };
  const side = z.strictObject(material).optional();
  const region = z.strictObject({
    name: name.describe("What contacts and outputs call it."),
    shape: shape.optional().describe("Where it is. Default: everywhere."),
    ...material,
    surface: surface.optional().describe("Makes it a void: the condition where materials meet it."),
  });
  const contact = z.strictObject({
    between: z
      .array(name, { error: "the names of two materials" })
      .length(2)
      .describe("Two materials, a and b."),
    value: formula.optional().describe("u in b minus u in a. Default: 0."),
    resistance: formula.optional().describe("The drop of u for a unit of flux. Default: 0."),
    flux: formula
      .optional()
      .describe("mu ∂u/∂n in b minus the same in a, with n from a to b. Default: 0."),
  });
  return z.strictObject({
    $schema: z.string().optional().describe("The JSON Schema, for editors."),
    domain: z
      .strictObject({
        min: vector(number).describe("The lowest x, y and, in 3D, z."),
        max: vector(number).describe("The highest x, y and, in 3D, z."),
        axisymmetric: z
          .boolean({ error: "true or false" })
          .optional()
          .describe("In 2D: x is the radius."),
      })
      .optional()
      .describe("The box, in any units. It may be left out when files or boxes bound the shapes."),
    parameters: z
      .record(z.string(), number)
      .optional()
      .describe("Numbers that may be varied, for any formula."),
    constants: z
      .record(z.string(), z.union([z.number(), z.string()], { error: FORMULA }))
      .optional()
      .describe("Names for numbers and formulas. Each may use those before it."),
    regions: list(region)
      .optional()
      .describe("Materials and voids. A later one covers earlier ones."),
    contacts: list(contact)
      .optional()
      .describe("The contacts between materials that are not perfect."),
    interface: shape
      .optional()
      .describe("The surface between inside and outside, if there is one."),
    inside: side.describe("k u − ∇·(mu ∇u) = f where the level set is negative."),
    outside: side.describe("k u − ∇·(mu ∇u) = f everywhere else."),
    jump: z
      .strictObject({
        value: formula.optional().describe("u outside minus u inside. Default: 0."),
        flux: formula.optional().describe("mu ∂u/∂n outside minus the same inside. Default: 0."),
      })
      .optional()
      .describe("Jumps across the interface. Formulas may use the normal: nx, ny, nz."),
    boundary: formula
      .optional()
      .describe("The value of u on all walls, if there is no walls. Default: 0."),
    walls: z
      .strictObject(Object.fromEntries(WALL_KEYS.map((key) => [key, wall.optional()])))
      .optional()
      .describe("A condition for each wall that a material touches."),
    sources: list(z.strictObject({ at: vector(scalar), strength: scalar }))
      .optional()
      .describe("Point sources. Each adds strength · δ(x − at) to f."),
    outputs: z
      .record(z.string(), outputGrammar(formula))
      .optional()
      .describe("Numbers to report, by name."),
    solver: z.record(z.string(), z.unknown()).optional().describe("Options of the solver."),
  });
}
