import { trace } from "../core/trace.ts";
import type { Node, Window } from "../graph/graph.ts";
import { graphOf } from "../graph/simplify.ts";
import { showNumber, showSpec } from "./show-tensor.ts";

/** What `jit` would compile for these arguments: the simplified graph, one operation a line. */
export function showGraph<Args extends unknown[]>(
  fn: (...args: Args) => unknown,
  ...args: Args
): string {
  const { nodes, outputs } = graphOf(trace("showGraph", fn, args));
  const names: string[] = [];
  const lines: string[] = [];
  for (const node of nodes) {
    const inputs = node.inputs.map((input) => names[input]);
    // A single number reads best in place, whatever shape it has been given.
    if (node.kind === "constant" && node.values.length === 1) {
      names.push(showNumber(node.values[0]));
    } else if (["reshape", "broadcast"].includes(node.kind) && !inputs[0].startsWith("%")) {
      names.push(inputs[0]);
    } else {
      names.push(`%${lines.length}`);
      lines.push(`%${lines.length}: ${showSpec(node)} = ${[operation(node), ...inputs].join(" ")}`);
    }
  }
  return [...lines, `return ${outputs.map((output) => names[output]).join(", ")}`].join("\n");
}

function operation(node: Node): string {
  const letters = (labels: readonly number[]): string =>
    String.fromCharCode(...labels.map((label) => "i".charCodeAt(0) + label));
  const window = ({ starts, steps }: Window): string =>
    `from ${starts}${steps.every((step) => step === 1) ? "" : ` by ${steps}`}`;
  switch (node.kind) {
    case "input":
      return `input ${node.index}`;
    case "map":
      return node.fn;
    case "reduce":
      return `${node.fn === "add" ? "sum" : "max"}(axes ${node.axes})`;
    case "transpose":
      return `transpose(axes ${node.axes})`;
    case "slice":
      return `slice(${window(node)})`;
    case "overlay":
      return `overlay(${node.windows.map(window).join("; ")})`;
    case "algorithm":
      return node.name;
    case "scan":
      return `scan(${node.length} steps of ${node.body.nodes.length} nodes)`;
    case "result":
      return `result ${node.index} of`;
    case "concat":
      return `concat(axis ${node.axis})`;
    case "contract":
      return `contract(${letters(node.left)},${letters(node.right)}->${letters(node.out)})`;
    default:
      return node.kind;
  }
}
