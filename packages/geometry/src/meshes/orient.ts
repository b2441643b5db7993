import { type Box, boundingBox, surrounds } from "../box.ts";
import { coneVolumes, endOf, type Mesh, triangleAreas } from "./mesh.ts";

export interface OrientedMesh {
  readonly mesh: Mesh;
  /** Edges that border a hole. None, if the mesh is closed. */
  readonly openEdges: number;
  /** Triangles that faced the wrong way. */
  readonly flippedTriangles: number;
  /** Whether more than two triangles meet along some edge. */
  readonly isBranched?: boolean;
  /** The triangles of each closed part that faces outwards, if the mesh has several parts. */
  readonly shells?: readonly Int32Array[];
}

/** Triangles that are joined by plain edges. */
interface Patch {
  readonly members: Int32Array;
  readonly closed: boolean;
  /** Signed, with the patch facing as most of its area does in the file. */
  readonly volume: number;
}

/** Turns the triangles of a welded mesh to face outwards, and the walls of cavities inwards. */
export function orient(mesh: Mesh): OrientedMesh {
  const { twins, ...edges } = pairEdges(mesh);
  const { patches, flipped } = growPatches(mesh, twins);
  const turned = new Set(insideOut(mesh, patches));
  for (const { members } of turned) {
    for (const triangle of members) flipped[triangle] ^= 1;
  }
  const triangles = mesh.triangles.slice();
  let flippedTriangles = 0;
  flipped.forEach((flip, triangle) => {
    if (flip) triangles.subarray(3 * triangle, 3 * triangle + 3).reverse();
    flippedTriangles += flip;
  });
  const shells = patches
    .filter((patch) => patches.length > 1 && patch.closed && patch.volume > 0 !== turned.has(patch))
    .map(({ members }) => members);
  return { mesh: { vertices: mesh.vertices, triangles }, ...edges, flippedTriangles, shells };
}

/** Half-edge e runs from corner e to the next of its triangle. Its twin is −1 unless unique. */
export function pairEdges({ vertices, triangles }: Mesh): {
  twins: Int32Array;
  openEdges: number;
  isBranched: boolean;
} {
  // The half-edges are listed under their lower vertex, then grouped by their higher one.
  const heads = new Int32Array(vertices.length / 3).fill(-1);
  const next = new Int32Array(triangles.length);
  for (let edge = 0; edge < triangles.length; edge++) {
    const low = Math.min(triangles[edge], endOf(triangles, edge));
    next[edge] = heads[low];
    heads[low] = edge;
  }
  const high = (edge: number): number => Math.max(triangles[edge], endOf(triangles, edge));
  const uses = new Int32Array(heads.length);
  const sums = new Float64Array(heads.length);
  const twins = new Int32Array(triangles.length);
  let [openEdges, isBranched] = [0, false];
  for (const head of heads) {
    for (let edge = head; edge >= 0; edge = next[edge]) {
      uses[high(edge)]++;
      sums[high(edge)] += edge;
    }
    for (let edge = head; edge >= 0; edge = next[edge]) {
      const count = uses[high(edge)];
      twins[edge] = count === 2 ? sums[high(edge)] - edge : -1;
      isBranched ||= count > 2;
    }
    for (let edge = head; edge >= 0; edge = next[edge]) {
      openEdges += uses[high(edge)] % 2;
      uses[high(edge)] = sums[high(edge)] = 0;
    }
  }
  return { twins, openEdges, isBranched };
}

function growPatches(mesh: Mesh, twins: Int32Array): { patches: Patch[]; flipped: Uint8Array } {
  const [areas, volumes] = [triangleAreas(mesh), coneVolumes(mesh)];
  const flipped = new Uint8Array(areas.length);
  const seen = new Uint8Array(areas.length);
  const queue = new Int32Array(areas.length);
  const patches: Patch[] = [];
  for (let seed = 0, end = 0; seed < areas.length; seed++) {
    if (seen[seed]) continue;
    const start = end;
    let [vote, volume, closed] = [0, 0, true];
    seen[seed] = 1;
    queue[end++] = seed;
    for (let at = start; at < end; at++) {
      const triangle = queue[at];
      vote += flipped[triangle] ? -areas[triangle] : areas[triangle];
      volume += flipped[triangle] ? -volumes[triangle] : volumes[triangle];
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const neighbour = Math.floor(twins[edge] / 3);
        if (twins[edge] < 0) closed = false;
        if (twins[edge] < 0 || seen[neighbour]) continue;
        // Neighbours that agree run along their shared edge in opposite directions.
        const disagrees = mesh.triangles[edge] === mesh.triangles[twins[edge]];
        flipped[neighbour] = flipped[triangle] ^ Number(disagrees);
        seen[neighbour] = 1;
        queue[end++] = neighbour;
      }
    }
    const members = queue.subarray(start, end);
    if (vote < 0) for (const triangle of members) flipped[triangle] ^= 1;
    patches.push({ members, closed, volume: vote < 0 ? -volume : volume });
  }
  return { patches, flipped };
}

/**
 * The patches to turn over. Open ones follow the mesh as a whole. A closed one that faces inwards
 * is a cavity if a larger part surrounds it, and a mistake if not.
 */
function insideOut(mesh: Mesh, patches: readonly Patch[]): Patch[] {
  const sense = patches.reduce((sum, patch) => sum + patch.volume, 0) < 0 ? -1 : 1;
  const open = patches.filter((patch) => !patch.closed);
  const outward = patches.filter((patch) => patch.closed && sense * patch.volume > 0);
  const solids = [open, ...outward.map((patch) => [patch])].map((part) => boundsOf(mesh, part));
  const isMistake = (patch: Patch): boolean => {
    if (!patch.closed || sense * patch.volume >= 0) return false;
    const bounds = boundsOf(mesh, [patch]);
    return !solids.some((solid) => surrounds(solid, bounds));
  };
  return patches.filter((patch) => isMistake(patch) !== sense < 0);
}

function boundsOf({ vertices, triangles }: Mesh, patches: readonly Patch[]): Box {
  const points = new Float64Array(
    patches.reduce((sum, patch) => sum + 9 * patch.members.length, 0),
  );
  let at = 0;
  for (const { members } of patches) {
    for (const triangle of members) {
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        for (let axis = 0; axis < 3; axis++) points[at++] = vertices[3 * triangles[corner] + axis];
      }
    }
  }
  return boundingBox(points);
}
