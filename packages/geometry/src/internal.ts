export {
  allOf,
  anyOf,
  type Body,
  type Bounds,
  type Curved,
  type Faceted,
  not,
  type Plane,
  type Surface,
  substitute,
  surfacesOf,
} from "./bodies/body.ts";
export { branchesOf } from "./bodies/branches.ts";
export { contains, isNear, levelSetOf, whichContains } from "./bodies/evaluate.ts";
export { feetOn } from "./bodies/faceted.ts";
export { ShapeBodies } from "./bodies/shape-body.ts";
export { extentOf, type SetOperation, type ShapeTree } from "./bodies/shape-tree.ts";
export { Surfaces } from "./bodies/surfaces.ts";
export {
  type Box,
  boundingBox,
  boxCentre,
  boxSize,
  byAxis,
  formatPoint,
  hullOf,
  longestSide,
  padBox,
  pointAt,
  surrounds,
  type Vec3,
} from "./box.ts";
export { type CellPart, cutCell, emptyCutCell } from "./cut-cells/cut-cell.ts";
export { sortBySide } from "./cut-cells/tetrahedra.ts";
export { compileBatches, indicesWith, pick } from "./fields/batches.ts";
export {
  type Expression,
  expressionField,
  type Field,
  field,
  formulaField,
  gradientOf,
  onColumns,
  type PointFunction,
} from "./fields/field.ts";
export { levelSetValues, normals, OBLIQUE } from "./fields/level-set.ts";
export { shapeKindOf } from "./formats/mesh-formats.ts";
export { type Atom, readPqr } from "./formats/pqr.ts";
export { boundsOf } from "./formula/bounds.ts";
export { formulaOf, parseFormula, parseTerm, scopeOf } from "./formula/formula.ts";
export { isSameTerm } from "./formula/spellings.ts";
export { COORDINATES, rewrite, type Scope, type Term, variablesIn } from "./formula/terms.ts";
export {
  coordinate,
  coordinatesOf,
  type Grid,
  indicesOf,
  type Lattice,
  latticeOf,
  nodeCount,
  nodesOf,
  sampleGrid,
  spacingOf,
  stridesOf,
} from "./grids/grid.ts";
export { integrate } from "./grids/integrate.ts";
export { type GridField, interpolate } from "./grids/interpolate.ts";
export { cornerOffsets } from "./grids/masks.ts";
export { extractSurface } from "./grids/surface.ts";
export { checkImage, type VoxelImage } from "./images/image.ts";
export { rectanglesOf, surfaceOf } from "./images/outline.ts";
export { readImage } from "./images/read.ts";
export { atPlace, InputError } from "./input/error.ts";
export { didYouMean, suggest } from "./input/suggest.ts";
export { decodeText } from "./input/text.ts";
export { closestOffset } from "./meshes/closest.ts";
export { areaVector, coneVolumes, type Mesh, triangleAreas } from "./meshes/mesh.ts";
export { signedDistanceGrid } from "./meshes/signed-distance.ts";
export { checkMesh, isInSolid, solidOf } from "./meshes/solid.ts";
export { findThinParts } from "./meshes/thin-parts.ts";
export { excludedBySpheres } from "./shapes/excluded.ts";
export { type Filling, LazyOctree } from "./shapes/octree.ts";
export type { Placement } from "./shapes/placement.ts";
export {
  DEFAULT_SHAPE_RESOLUTION,
  FITTED_MARGIN,
  fileOf,
  loadShape,
  MAX_SHAPE_RESOLUTION,
  type MeshDefects,
  type MeshSource,
  MIN_SHAPE_RESOLUTION,
  overlap,
  readMesh,
  readSdf,
  type Shape,
} from "./shapes/shape.ts";
export { largestRadius, unionOfSpheres } from "./shapes/spheres.ts";
