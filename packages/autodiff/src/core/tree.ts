import { Tensor } from "./tensor.ts";

// A tree is tensors nested in arrays and plain objects. Anything else in it is carried along.

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Maps over the tensors of a tree, with those at the same places in further trees. */
export function treeMap<Tree>(
  fn: (leaf: Tensor, ...others: Tensor[]) => Tensor,
  tree: Tree,
  ...others: NoInfer<Tree>[]
): Tree {
  const visit = (node: unknown, peers: unknown[], path: string): unknown => {
    if (node instanceof Tensor) {
      if (peers.every((peer) => peer instanceof Tensor)) return fn(node, ...peers);
    } else if (Array.isArray(node)) {
      if (
        peers.every((peer): peer is unknown[] => Array.isArray(peer) && peer.length === node.length)
      ) {
        return node.map((child, i) =>
          visit(
            child,
            peers.map((peer) => peer[i]),
            `${path}[${i}]`,
          ),
        );
      }
    } else if (!isRecord(node)) {
      return node;
    } else if (peers.every(isRecord)) {
      const children = Object.entries(node).map(([key, child]) => [
        key,
        visit(
          child,
          peers.map((peer) => peer[key]),
          `${path}.${key}`,
        ),
      ]);
      return Object.fromEntries(children);
    }
    throw new TypeError(`Trees that must match differ at tree${path}`);
  };
  return visit(tree, others, "") as Tree;
}

/** The tensors of a tree, in order. */
export function treeLeaves(tree: unknown): Tensor[] {
  const leaves: Tensor[] = [];
  const visit = (node: unknown): void => {
    if (node instanceof Tensor) leaves.push(node);
    else if (Array.isArray(node)) node.forEach(visit);
    else if (isRecord(node)) Object.values(node).forEach(visit);
  };
  visit(tree);
  return leaves;
}

/** The names of a tree's tensors, in order, such as "layers.0.bias". */
export function treePaths(node: unknown, keys: readonly string[] = []): string[] {
  if (node instanceof Tensor) return [keys.join(".")];
  if (!Array.isArray(node) && !isRecord(node)) return [];
  return Object.entries(node).flatMap(([key, child]) => treePaths(child, [...keys, key]));
}

/** A tree like `template` that holds `leaves`. */
export function treeFrom<Tree>(template: Tree, leaves: readonly Tensor[]): Tree {
  let next = 0;
  return treeMap(() => leaves[next++], template);
}

/** A template for `treeFrom` that keeps no values or graph alive. */
export function treeSkeleton<Tree>(tree: Tree): Tree {
  return treeMap((leaf) => new Tensor(leaf, {}), tree);
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** Equal for trees that trace alike: the same structure, shapes, dtypes and carried values. */
export function treeSignature(node: unknown): string {
  if (node instanceof Tensor) return `${node.dtype}(${node.shape})`;
  if (Array.isArray(node)) return `[${node.map(treeSignature)}]`;
  if (isRecord(node)) {
    return `{${Object.keys(node).map((key) => `${key.length}:${key}${treeSignature(node[key])}`)}}`;
  }
  if (ArrayBuffer.isView(node)) {
    throw new TypeError(
      "A compiled function cannot see changes to a typed array: pass tensor(array)",
    );
  }
  if (typeof node === "function" || (typeof node === "object" && node !== null)) {
    if (!identities.has(node)) identities.set(node, identityCount++);
    return `#${identities.get(node)}`;
  }
  if (typeof node === "string") return JSON.stringify(node);
  return Object.is(node, -0) ? "-0" : String(node);
}
