import type { Mesh } from "./mesh.ts";

/** Triangles on the same three vertices, whichever way they face. */
interface Stack {
  readonly members: number[];
  /** How many of them stay. */
  kept?: 1 | 2;
}

/** An edge of some stacks. */
interface Seam {
  readonly stacks: Stack[];
  /** The single triangles along it. */
  singles: number;
}

/**
 * Drops the copies of a welded mesh's faces, such as the backs of a double-sided one. Where two parts
 * touch, both their faces stay. The two cases are told apart by the edges: an even number of faces
 * meets along each edge of a closed surface.
 */
export function withoutDoubles(mesh: Mesh): Mesh {
  const { vertices, triangles } = mesh;
  const stacks = stacksOf(mesh);
  if (stacks.length === 0) return mesh;
  const keysOf = (triangle: number): number[] =>
    [0, 1, 2].map((corner) => {
      const [from, to] = [corner, (corner + 1) % 3].map((own) => triangles[3 * triangle + own]);
      return Math.min(from, to) * vertices.length + Math.max(from, to);
    });
  const seams = new Map<number, Seam>();
  const isKept = new Uint8Array(triangles.length / 3).fill(1);
  for (const stack of stacks) {
    for (const member of stack.members) isKept[member] = 0;
    for (const key of keysOf(stack.members[0]))
      if (!seams.get(key)?.stacks.push(stack)) seams.set(key, { stacks: [stack], singles: 0 });
  }
  isKept.forEach((isSingle, triangle) => {
    for (const key of isSingle ? keysOf(triangle) : []) {
      const seam = seams.get(key);
      if (seam) seam.singles++;
    }
  });
  const seamsOf = ({ members }: Stack): Seam[] =>
    keysOf(members[0]).flatMap((key) => seams.get(key) ?? []);
  const spread = (open: Seam[]): void => {
    for (const { stacks: along, singles } of open) {
      const unsettled = along.filter(({ kept }) => !kept);
      const settled = along.reduce((sum, { kept = 0 }) => sum + kept, singles);
      if (unsettled.length !== 1 || settled === 0) continue;
      unsettled[0].kept = settled % 2 ? 1 : 2;
      open.push(...seamsOf(unsettled[0]));
    }
  };
  spread([...seams.values()]);
  // What is left is doubled all over, and where its parts touch the stacks are the highest.
  for (const stack of stacks.sort((a, b) => a.members.length - b.members.length)) {
    if (stack.kept) continue;
    stack.kept = 1;
    spread(seamsOf(stack));
  }
  for (const { members, kept } of stacks)
    for (const member of members.slice(0, kept)) isKept[member] = 1;
  return { vertices, triangles: triangles.filter((_, at) => isKept[Math.floor(at / 3)]) };
}

/** Those of more than one triangle, each in the order of the file. */
function stacksOf({ triangles }: Mesh): Stack[] {
  const count = triangles.length / 3;
  const sorted = new Uint32Array(triangles.length);
  const heads = new Int32Array(2 ** Math.ceil(Math.log2(count + 1))).fill(-1);
  const next = new Int32Array(count);
  const stacks = new Map<number, Stack>();
  for (let triangle = 0, at = 0; triangle < count; triangle++, at += 3) {
    const low = Math.min(triangles[at], triangles[at + 1], triangles[at + 2]);
    const high = Math.max(triangles[at], triangles[at + 1], triangles[at + 2]);
    const middle = triangles[at] + triangles[at + 1] + triangles[at + 2] - low - high;
    const bucket =
      (Math.imul(low, 73856093) ^ Math.imul(middle, 19349663) ^ Math.imul(high, 83492791)) &
      (heads.length - 1);
    let twin = heads[bucket];
    while (
      twin >= 0 &&
      (sorted[3 * twin] !== low || sorted[3 * twin + 1] !== middle || sorted[3 * twin + 2] !== high)
    )
      twin = next[twin];
    if (twin >= 0) {
      if (!stacks.get(twin)?.members.push(triangle))
        stacks.set(twin, { members: [twin, triangle] });
      continue;
    }
    sorted[at] = low;
    sorted[at + 1] = middle;
    sorted[at + 2] = high;
    next[triangle] = heads[bucket];
    heads[bucket] = triangle;
  }
  return [...stacks.values()];
}
