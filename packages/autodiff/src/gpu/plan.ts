import type { Values } from "../core/dtype.ts";
import { offsetsOf, range, type Shape, showShape, sizeOf, stridesOf } from "../core/shape.ts";
import { type Graph, type Labels, type Node, placeWindow } from "../graph/graph.ts";
import { MAP_SOURCES } from "./functions.ts";
import { type Expression, type Program, ProgramBuilder } from "./program.ts";
import { MAX_ELEMENTS, type Shader, STAGE } from "./shader.ts";

/** Turns a graph into kernels. Whatever one kernel alone reads, once, is computed inside it. */
export function plan(graph: Graph): Program {
  graph.nodes.forEach(checkOperation);
  checkFloat32(graph);
  graph.nodes.forEach(checkSize);
  const program = new ProgramBuilder();
  const shared = sharedNodes(graph);
  const expressions: Expression[] = [];
  for (const [place, node] of graph.nodes.entries()) {
    const operands = node.inputs.map((input) => expressions[input]);
    const shapes = node.inputs.map((input) => graph.nodes[input].shape);
    const expression = render(node, operands, shapes, program);
    expressions.push(shared.has(place) ? program.stored(expression) : expression);
  }
  return program.finish(graph.outputs.map((output) => expressions[output]));
}

const CPU_ONLY = {
  scan: "scan",
  argsort: "sort and argsort",
  threefry: "random keys",
  solve: "solve",
  cholesky: "cholesky",
};

function checkOperation(node: Node): void {
  const name = node.kind === "algorithm" ? node.name : node.kind;
  if (!Object.hasOwn(CPU_ONLY, name)) return;
  const what = CPU_ONLY[name as keyof typeof CPU_ONLY];
  throw new Error(`The GPU cannot run ${what}. Do that part on the CPU, and pass its result in.`);
}

function checkFloat32({ nodes, outputs }: Graph): void {
  // Arithmetic on indices is float64 by name, but on whole numbers that float32 holds exactly.
  const results = new Set(outputs);
  for (const place of results) {
    if (nodes[place].dtype !== "int32") for (const input of nodes[place].inputs) results.add(input);
  }
  const loses = (node: Node, place: number): boolean =>
    results.has(place) ||
    node.kind === "input" ||
    (node.kind === "constant" && node.values.some((value) => Math.fround(value) !== value));
  const wide = nodes.find((node, place) => node.dtype === "float64" && loses(node, place));
  if (!wide) return;
  throw new TypeError(
    `The GPU computes in float32 only, but the function has a float64 ${wide.kind} of shape ` +
      `${showShape(wide.shape)}. Make its tensors with { dtype: "float32" }, or run it on the CPU.`,
  );
}

function checkSize({ shape }: Node): void {
  if (sizeOf(shape) > MAX_ELEMENTS) {
    throw new RangeError(
      `The GPU takes tensors of up to 2^24 elements, but the function has one of shape ` +
        `${showShape(shape)}. Split the batch into shards.`,
    );
  }
}

/** The computed nodes whose elements would otherwise be computed more than once. */
function sharedNodes({ nodes, outputs }: Graph): Set<number> {
  const MANY = -1;
  const readers = new Map(outputs.map((output) => [output, MANY]));
  const shared = new Set<number>();
  for (let place = nodes.length - 1; place >= 0; place--) {
    const { kind, inputs } = nodes[place];
    const computes = kind === "map" || kind === "gather" || kind === "concat";
    if (computes && readers.get(place) === MANY) shared.add(place);
    let kernel = readers.get(place) ?? MANY;
    if (shared.has(place) || ["reduce", "scatter", "overlay", "algorithm"].includes(kind))
      kernel = place;
    if (kind === "broadcast" || kind === "contract" || kind === "gather") kernel = MANY;
    for (const input of inputs) {
      readers.set(input, (readers.get(input) ?? kernel) === kernel ? kernel : MANY);
    }
  }
  return shared;
}

function render(
  node: Node,
  operands: readonly Expression[],
  shapes: readonly Shape[],
  program: ProgramBuilder,
): Expression {
  const size = sizeOf(node.shape);
  const strides = stridesOf(shapes[0] ?? []);
  const view = (steps: readonly number[], start = 0): Expression =>
    program.combine(size, operands, (shader, index, [source]) =>
      source.at(shader, shader.locate(index, node.shape, steps, shader.number(start))),
    );
  switch (node.kind) {
    case "input":
      return program.load(size, { kind: "input", index: node.index });
    case "constant":
      return constant(node.values, program);
    case "map":
      return program.combine(size, operands, (shader, index, sources) => {
        const [a, b, c] = sources.map((source) => source.at(shader, index));
        return shader.name(MAP_SOURCES[node.fn](a, b, c));
      });
    case "cast":
      if (node.dtype !== "int32") return operands[0];
      return program.combine(size, operands, (shader, index, [source]) =>
        shader.name(`whole(${source.at(shader, index)})`),
      );
    case "reshape":
      return operands[0];
    case "broadcast":
      return view(strides.map((stride, axis) => (shapes[0][axis] === 1 ? 0 : stride)));
    case "transpose":
      return view(node.axes.map((axis) => strides[axis]));
    case "slice": {
      const window = placeWindow(node, strides);
      return view(window.strides, window.offset);
    }
    case "overlay": {
      const places = node.windows.flatMap((window, i) => {
        const { offset, strides: steps } = placeWindow(window, stridesOf(node.shape));
        return [...offsetsOf(shapes[i], steps, offset)];
      });
      return program.scatter(
        concat(operands, 1, program),
        constant(Int32Array.from(places), program),
        size,
      );
    }
    case "concat":
      return concat(operands, sizeOf(node.shape.slice(0, node.axis)), program);
    case "reduce":
      return reduce(node.fn, operands[0], shapes[0], node.axes, program);
    case "contract":
      return contract(node, operands, shapes, program);
    case "gather":
      return gather(operands[0], operands[1], shapes[0][0], program);
    case "scatter":
      return program.scatter(operands[0], operands[1], node.shape[0]);
    default:
      // Of the rest, `checkOperation` has left only this.
      return runningSums(operands[0], node.shape[node.shape.length - 1], program);
  }
}

/** Each pass adds the element a distance back, and the distance doubles (Hillis and Steele). */
function runningSums(lines: Expression, length: number, program: ProgramBuilder): Expression {
  let sums = lines;
  for (let distance = 1; distance < length; distance *= 2) {
    sums = program.combine(lines.size, [program.stored(sums)], (shader, index, [source]) => {
      const [[, column], back] = [shader.divide(index, length), shader.number(distance)];
      const earlier = source.at(shader, shader.name(`Math.max(${index} - ${back}, 0)`));
      return shader.name(
        `${source.at(shader, index)} + choose(isLess(${column}, ${back}), 0, ${earlier})`,
      );
    });
  }
  return sums;
}

function constant(values: Values, program: ProgramBuilder): Expression {
  if (values.length !== 1) return program.load(values.length, { kind: "constant", values });
  return program.combine(1, [], (shader) => shader.number(values[0]));
}

/** Joins parts that each have `rows` rows, two at a time so that no kernel reads too many. */
function concat(parts: readonly Expression[], rows: number, program: ProgramBuilder): Expression {
  if (parts.length === 1) return parts[0];
  const middle = parts.length >> 1;
  const halves = [parts.slice(0, middle), parts.slice(middle)].map((half) =>
    concat(half, rows, program),
  );
  const [leftWidth, rightWidth] = halves.map(({ size }) => size / rows);
  return program.combine(
    rows * (leftWidth + rightWidth),
    halves,
    (shader, index, [left, right]) => {
      const [row, column] = shader.divide(index, leftWidth + rightWidth);
      const border = shader.number(leftWidth);
      // Both halves are read, so each index is kept within its own half.
      const before = shader.name(`Math.min(${column}, ${border} - 1)`);
      const after = shader.name(`Math.max(${column} - ${border}, 0)`);
      const a = left.at(shader, shader.advance(before, row, leftWidth));
      const b = right.at(shader, shader.advance(after, row, rightWidth));
      return shader.name(`choose(isLess(${column}, ${border}), ${a}, ${b})`);
    },
  );
}

function gather(
  table: Expression,
  indices: Expression,
  length: number,
  program: ProgramBuilder,
): Expression {
  const width = table.size / length;
  const operands = [table, program.checkedIndices(indices, length)];
  return program.combine(indices.size * width, operands, (shader, index, [values, rows]) => {
    const [position, column] = shader.divide(index, width);
    return values.at(shader, shader.advance(column, rows.at(shader, position), width));
  });
}

function reduce(
  fn: "add" | "max",
  operand: Expression,
  shape: Shape,
  axes: readonly number[],
  program: ProgramBuilder,
): Expression {
  const left = range(shape.length);
  const out = left.filter((axis) => !axes.includes(axis));
  return fold(fn, [{ operand, shape, labels: left }], out, program);
}

function contract(
  { left, right, out }: Labels,
  operands: readonly Expression[],
  shapes: readonly Shape[],
  program: ProgramBuilder,
): Expression {
  const factors = [left, right].map((labels, i) => ({
    operand: operands[i],
    shape: shapes[i],
    labels,
  }));
  return fold("add", factors, out, program);
}

interface Factor {
  readonly operand: Expression;
  readonly shape: Shape;
  readonly labels: readonly number[];
}

/**
 * The sum or maximum of a product of factors, over the labels that `out` lacks. Each thread folds
 * a short part, and the parts are folded in turn: that is parallel, rounds less, and ends no loop early.
 */
function fold(
  fn: "add" | "max",
  factors: readonly Factor[],
  out: readonly number[],
  program: ProgramBuilder,
): Expression {
  const lengths = new Map(
    factors.flatMap(({ shape, labels }) => labels.map((label, axis) => [label, shape[axis]])),
  );
  const folded = [...lengths.keys()].filter((label) => !out.includes(label));
  const shapeOf = (labels: readonly number[]): Shape => labels.map((l) => lengths.get(l) ?? 1);
  const [size, count] = [sizeOf(shapeOf(out)), sizeOf(shapeOf(folded))];
  // With fewer parts than wished for, a loop still has at most 2·√MAX_ELEMENTS turns.
  const parts = Math.min(Math.ceil(count / STAGE), Math.floor(MAX_ELEMENTS / size));

  const write = (shader: Shader, index: string, sources: readonly Expression[]): string => {
    const locate = (
      factor: Factor,
      at: string,
      over: readonly number[],
      start?: string,
    ): string => {
      const strides = stridesOf(factor.shape);
      const steps = over.map((label) => strides[factor.labels.indexOf(label)] ?? 0);
      return shader.locate(at, shapeOf(over), steps, start);
    };
    const [part, result] = shader.divide(index, size);
    const starts = factors.map((factor) => locate(factor, result, out));
    return shader.fold(
      (total, term) => MAP_SOURCES[fn](total, term, ""),
      fn === "add" ? 0 : -Infinity,
      [part, shader.number(count), shader.number(parts)],
      (k) =>
        factors
          .map((each, i) => sources[i].at(shader, locate(each, k, folded, starts[i])))
          .join(" * "),
    );
  };
  const operands = factors.map(({ operand }) => operand);
  const partial = program.stored(program.combine(parts * size, operands, write));
  return parts === 1 ? partial : reduce(fn, partial, [parts, size], [0], program);
}
