export type { Box, Vec3 } from "./box.ts";
export { type Field, type FieldOptions, type FieldSource, field } from "./fields/field.ts";
export { curvatures, normals } from "./fields/level-set.ts";
export { type Formula, type FormulaOptions, parseFormula } from "./formula/formula.ts";
export { type Grid, type Resolution, sampleGrid } from "./grids/grid.ts";
export { extractSurface } from "./grids/surface.ts";
export { InputError } from "./input/error.ts";
export type { Mesh } from "./meshes/mesh.ts";
