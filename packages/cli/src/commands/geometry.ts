import {
  type Box,
  boundingBox,
  DEFAULT_SHAPE_RESOLUTION,
  extractSurface,
  formatPoint,
  type Grid,
  InputError,
  integrate,
  loadShape,
  MAX_SHAPE_RESOLUTION,
  type MeshDefects,
  MIN_SHAPE_RESOLUTION,
  type Shape,
  sampleGrid,
  shapeKindOf,
  spacingOf,
  surrounds,
} from "@jumpcut/geometry/internal";
import { geometryOf, parseProblem } from "@jumpcut/nbm/internal";
import type { Command } from "commander";
import { jsonFlag, toInteger } from "../flags.ts";
import { loadProblem } from "../input/problem-file.ts";
import { columns, printResult, rounded, warn } from "../output.ts";

interface Flags {
  resolution?: number;
  object?: string;
  json?: boolean;
}

/** A level set from any source, with the box of its problem. */
type Subject = ReturnType<typeof geometryOf> & Pick<Shape, "mesh">;

interface Measures {
  volume: number;
  area: number;
  /** Null if there is no interface in the box. */
  bounds: Box | null;
  domain: Box;
  grid: { shape: Grid["shape"]; spacing: number };
  triangles?: number;
  defects?: MeshDefects;
  warnings: string[];
}

/** Adds `jumpcut geometry`. */
export function addGeometry(program: Command): void {
  const help = `nodes on the longest side of the grid (default: ${DEFAULT_SHAPE_RESOLUTION})`;
  program
    .command("geometry")
    .description("measure a shape: its volume, area, bounds and defects")
    .argument(
      "<shape>",
      "a mesh or .sdf file, or a problem with an interface: its file, or a sample's name",
    )
    .option("--resolution <nodes>", help, toInteger(MIN_SHAPE_RESOLUTION, MAX_SHAPE_RESOLUTION))
    .option("--object <name>", "measure one named object of a mesh file")
    .addOption(jsonFlag())
    .action(async (source: string, flags: Flags) => {
      const measures = await measureSource(source, flags);
      for (const warning of measures.warnings) warn(warning);
      printResult(flags, measures, describe(measures));
    });
}

async function measureSource(source: string, { resolution, object }: Flags): Promise<Measures> {
  const kind = shapeKindOf(source);
  if (object !== undefined && kind !== "mesh") throw new InputError("--object needs a mesh file");
  if (kind) {
    const shape = loadShape(
      kind === "sdf" ? { sdf: source } : { mesh: source, object, resolution },
    );
    return measure(shape, resolution);
  }
  const file = loadProblem(source);
  return file.locating(() => {
    const problem = parseProblem(file.problem);
    const shape = problem.interface;
    if (shape === undefined)
      throw new InputError(
        "the problem has no interface to measure; for a region, give its mesh file",
      );
    const isRefined = resolution !== undefined && typeof shape === "object" && "mesh" in shape;
    const refined = isRefined ? { ...problem, interface: { ...shape, resolution } } : problem;
    return measure(geometryOf(refined), resolution);
  });
}

function measure(subject: Subject, resolution?: number): Measures {
  const { levelSet, box, mesh } = subject;
  const own = "grid" in levelSet ? (levelSet.grid as Grid) : undefined;
  // A shape's own grid is the best one, unless the domain cuts the shape or another is asked for.
  const isWhole = mesh ? surrounds(box, mesh.bounds) : own?.box === box && resolution === undefined;
  const grid =
    own && isWhole ? own : sampleGrid(levelSet, box, resolution ?? DEFAULT_SHAPE_RESOLUTION);
  const { inside: volume, interface: area } = integrate(grid);
  const surfaceBounds = (): Box | null =>
    area > 0 ? boundingBox(extractSurface(levelSet, grid.box, grid.shape).vertices) : null;
  const bounds = mesh && isWhole ? mesh.bounds : surfaceBounds();

  const warnings = [...subject.warnings];
  if (!bounds) warnings.push("no cell of the grid is cut: the interface is absent, or too small");
  else if (!surrounds(box, bounds))
    warnings.push("the interface meets a wall; only what is in the box is measured");
  return {
    volume,
    area,
    bounds,
    domain: box,
    grid: { shape: grid.shape, spacing: Math.max(...spacingOf(grid)) },
    triangles: mesh?.triangles,
    defects: mesh?.defects,
    warnings,
  };
}

function describe({ volume, area, bounds, domain, grid, triangles, defects }: Measures): string {
  const shown = (value: number): string => `${rounded(value, 5)}`;
  const span = ({ min, max }: Box): string => `${formatPoint(min)} to ${formatPoint(max)}`;
  const rows = [
    ["volume", shown(volume)],
    ["area", shown(area)],
    ["bounds", bounds ? span(bounds) : "none"],
    ["domain", span(domain)],
    ["grid", `${grid.shape.join(" × ")} nodes, ${shown(grid.spacing)} apart`],
  ];
  if (!defects) return columns(rows);
  const found = [
    defects.openEdges > 0 && `${defects.openEdges} open edges`,
    defects.flippedTriangles > 0 && `${defects.flippedTriangles} flipped triangles, now turned`,
    defects.thinShare > 0 && "parts thinner than a cell",
    defects.gapShare > 0 && "gaps narrower than a cell",
    defects.buriedShells > 0 && "a buried shell, now filled",
  ].filter(Boolean);
  return columns([...rows, ["triangles", `${triangles}`], ["defects", found.join("; ") || "none"]]);
}
