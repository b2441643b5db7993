import {
  type Box,
  boxCentre,
  boxSize,
  byAxis,
  formatPoint,
  longestSide,
  padBox,
  pointAt,
} from "../box.ts";
import { parseMesh } from "../formats/mesh-formats.ts";
import { parseSdf } from "../formats/sdf.ts";
import { type Grid, type Lattice, latticeOf, spacingOf } from "../grids/grid.ts";
import { type GridField, interpolate } from "../grids/interpolate.ts";
import { atPlace, InputError } from "../input/error.ts";
import { readBytes } from "../input/files.node.ts";
import { buriedWarnings, findBuriedShells } from "../meshes/buried.ts";
import { holeWarnings } from "../meshes/holes.ts";
import { type Mesh, unitWarnings } from "../meshes/mesh.ts";
import { signedDistanceGrid } from "../meshes/signed-distance.ts";
import { type Solid, solidOf } from "../meshes/solid.ts";
import { findThinParts, type ThinParts } from "../meshes/thin-parts.ts";
import { type Placement, placePoints } from "./placement.ts";

export const DEFAULT_SHAPE_RESOLUTION = 128;
export const MIN_SHAPE_RESOLUTION = 8;
export const MAX_SHAPE_RESOLUTION = 512;

/** Cells between a mesh and its grid's walls. The half keeps flat outer faces off the nodes. */
const MARGIN_CELLS = 2.5;
/** The room between a mesh and a fitted box, as a share of its longest side. */
export const FITTED_MARGIN = 0.25;

export interface MeshSource extends Placement {
  /** An STL, OBJ, PLY, OFF or 3MF file, which may be gzipped; `npm:package/path`; or triangles. */
  readonly mesh: string | Mesh;
  /** The name of one object in the file. Default: all of them. */
  readonly object?: string;
  /** Nodes on the longest side of the level set's own grid. Default: 128. */
  readonly resolution?: number;
}

export interface SdfSource extends Omit<Placement, "rotate"> {
  /** A file in SDFGen's format, which may be gzipped; or its grid. */
  readonly sdf: string | Grid;
}

export type ShapeSource = MeshSource | SdfSource;

/** What was found in a mesh. */
export interface MeshReport {
  readonly triangles: number;
  readonly bounds: Box;
  readonly defects: MeshDefects;
}

export interface MeshDefects {
  /** Edges that border a hole. */
  readonly openEdges: number;
  /** Triangles that faced the wrong way, and were turned. */
  readonly flippedTriangles: number;
  /** The share of the area where the solid is thinner than a cell. */
  readonly thinShare: number;
  /** Likewise, where it faces another part across less than a cell. */
  readonly gapShare: number;
  /** Closed shells that face outwards within the solid, and are ignored. */
  readonly buriedShells: number;
}

export interface Shape {
  readonly levelSet: GridField;
  /** A box round the shape, for a problem that names none. */
  readonly box: Box;
  readonly warnings: readonly string[];
  readonly mesh?: MeshReport;
}

/** The level set of a mesh or .sdf file. Given a `domain`, a mesh is sampled only within it. */
export function loadShape(source: ShapeSource, domain?: Box): Shape {
  return atPlace({ file: fileOf(source) }, () =>
    "sdf" in source ? sdfShape(source, domain) : meshShape(source, domain),
  );
}

/** The name of the file that holds a shape, if one does. */
export function fileOf(
  source: Pick<MeshSource, "mesh"> | Pick<SdfSource, "sdf"> | { readonly image: unknown },
): string | undefined {
  const content = "sdf" in source ? source.sdf : "mesh" in source ? source.mesh : source.image;
  return typeof content === "string" ? content : undefined;
}

/** Reads a file in SDFGen's format, which may be gzipped. Node only. */
export function readSdf(file: string): Grid {
  return atPlace({ file }, () => parseSdf(readBytes(file)));
}

/** The triangles of a mesh file, which may be gzipped, or of one object in it. A file needs Node. */
export function readMesh(source: string | Mesh, object?: string): Mesh {
  if (typeof source === "string") return parseMesh(readBytes(source), source, object);
  if (object === undefined) return source;
  throw new InputError("object needs a file; triangles have no names");
}

function sdfShape(source: SdfSource, domain?: Box): Shape {
  const { box, shape, values } = typeof source.sdf === "string" ? readSdf(source.sdf) : source.sdf;
  const { scale = 1, translate } = source;
  const corners = placePoints(Float64Array.of(...box.min, ...box.max), { scale, translate });
  const placed = { min: pointAt(corners, 0), max: pointAt(corners, 1) };
  if (domain) overlap(placed, domain);
  const grid: Grid = { box: placed, shape, values: values.map((phi) => phi * scale) };
  return { levelSet: interpolate(grid), box: placed, warnings: gridWarnings(grid) };
}

export function gridWarnings({ values }: Grid): string[] {
  return values.some((phi) => phi < 0) ? [] : ["no value is negative, so nothing is inside"];
}

function meshShape(source: MeshSource, domain?: Box): Shape {
  const { resolution = DEFAULT_SHAPE_RESOLUTION } = source;
  const [least, most] = [MIN_SHAPE_RESOLUTION, MAX_SHAPE_RESOLUTION];
  if (!(Number.isInteger(resolution) && resolution >= least && resolution <= most)) {
    throw new InputError(
      `resolution must be a whole number from ${least} to ${most}, but is ${resolution}`,
    );
  }
  const mesh = readMesh(source.mesh, source.object);
  const solid = solidOf({ ...mesh, vertices: placePoints(mesh.vertices, source) });
  const { bounds, openEdges, flippedTriangles } = solid;
  const lattice = latticeRound(domain ? overlap(bounds, domain) : bounds, resolution);
  const grid = signedDistanceGrid(solid, lattice);
  const { warnings, ...found } = inspect(solid, grid);
  return {
    levelSet: interpolate(grid),
    box: padBox(bounds, FITTED_MARGIN * longestSide(bounds)),
    warnings: [...unitWarnings(mesh), ...warnings],
    mesh: {
      triangles: mesh.triangles.length / 3,
      bounds,
      defects: { openEdges, flippedTriangles, ...found },
    },
  };
}

/** Cubic cells, with a margin all round. */
function latticeRound(bounds: Box, resolution: number): Lattice {
  const spacing = longestSide(bounds) / (resolution - 1 - 2 * MARGIN_CELLS);
  const [centre, size] = [boxCentre(bounds), boxSize(bounds)];
  const cells = byAxis((axis) => Math.round(size[axis] / spacing + 2 * MARGIN_CELLS));
  const corner = (side: number): Box["min"] =>
    byAxis((axis) => centre[axis] + (side * cells[axis] * spacing) / 2);
  return latticeOf(
    { min: corner(-1), max: corner(1) },
    byAxis((axis) => cells[axis] + 1),
  );
}

/** The part of a shape's bounds that is in the domain. A shape with none is refused. */
export function overlap(bounds: Box, domain: Box): Box {
  const min = byAxis((axis) => Math.max(bounds.min[axis], domain.min[axis]));
  const max = byAxis((axis) => Math.min(bounds.max[axis], domain.max[axis]));
  if (min.every((low, axis) => low <= max[axis])) return { min, max };
  const span = `from ${formatPoint(bounds.min)} to ${formatPoint(bounds.max)}`;
  throw new InputError(`the shape lies ${span}, outside the domain; set scale or translate`);
}

function inspect(
  solid: Solid,
  grid: Grid,
): { warnings: string[] } & Pick<MeshDefects, "thinShare" | "gapShare" | "buriedShells"> {
  const [spacing] = spacingOf(grid);
  const cell = `a cell (${Number(spacing.toPrecision(3))})`;
  if (!grid.values.some((phi) => phi < 0)) {
    const cause = solid.openEdges ? "it is an open sheet, or thinner" : "it is thinner";
    throw new InputError(`the mesh encloses no node of the grid: ${cause} than ${cell}`);
  }
  const [thin, gaps] = [false, true].map((isGap) => findThinParts(solid, spacing, isGap));
  const buried = findBuriedShells(solid);
  const warningOf = (found: ThinParts | undefined, what: string): string[] => {
    if (!found) return [];
    const share = `${Number((100 * found.share).toPrecision(2))}% of its area`;
    const where = `${share}, as at ${formatPoint(found.example)}`;
    return [
      `the mesh has ${what} than ${cell}: ${where}; raise the mesh's resolution to keep them`,
    ];
  };
  const warnings = [
    ...holeWarnings(solid),
    ...buriedWarnings(buried),
    ...warningOf(thin, "parts thinner"),
    ...warningOf(gaps, "gaps narrower"),
  ];
  return {
    warnings,
    thinShare: thin?.share ?? 0,
    gapShare: gaps?.share ?? 0,
    buriedShells: buried.length,
  };
}
