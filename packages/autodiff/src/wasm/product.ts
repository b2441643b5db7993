import { bytesOf } from "../core/dtype.ts";
import { range } from "../core/shape.ts";
import type { LaneType } from "../fusion/fuse.ts";
import { VECTOR_BYTES } from "../fusion/tile.ts";
import { type Code, doWhile, i32, ModuleWriter, type Procedure, when } from "./binary.ts";
import { writeBlock } from "./fold.ts";
import { type Lanes, lanesOf, SCALARS, v128 } from "./simd.ts";

/** A matrix in the heap; the strides are in elements. */
export interface Matrix<Address> {
  readonly address: Address;
  /** From one row of the left operand, or one column of the right, to the next. */
  readonly stride: number;
  /** Along the inner axis. */
  readonly inner: number;
}

/** target[rows × columns] = left · right. */
export interface Product<Address> {
  readonly dtype: LaneType;
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  readonly left: Matrix<Address>;
  readonly right: Matrix<Address>;
  readonly target: Address;
  readonly targetStride: number;
  /** Makes it += or −= instead. */
  readonly mode?: "add" | "subtract";
  /** `"only"` may skip what lies below the diagonal; `"mirror"` then copies it from above. */
  readonly upper?: "only" | "mirror";
}

/** The block of results in registers, in rows and vectors. */
const BLOCK = { rows: 3, vectors: 3 };
/** The packed part of the right operand, which stays in the L2 cache. */
const PACKED = { depth: 192, columns: 240 };
const PACKED_BYTES = PACKED.depth * PACKED.columns * 8;
const PANEL_BYTES = PACKED.depth * BLOCK.rows * 8;
export const PRODUCT_SCRATCH =
  PACKED_BYTES + PANEL_BYTES + BLOCK.rows * BLOCK.vectors * VECTOR_BYTES;

/** With fewer multiplications, waking a thread costs more than it saves. */
const WORK_A_THREAD = 250_000;

const FRAME = [
  "rows",
  "depth",
  "firstColumn",
  "endColumn",
  "left",
  "leftStride",
  "leftInner",
  "right",
  "rightStride",
  "rightInner",
  "target",
  "targetStride",
  "subtract",
  "replace",
  "upper",
  "mirror",
] as const;
type Frame<Word> = Record<(typeof FRAME)[number], Word>;

/** One frame for each thread. They take runs of columns with equal work. */
export function productFrames<Address>(
  product: Product<Address>,
  threads: number,
): (Address | number)[][] {
  const { rows, columns, depth, left, right, mode, upper } = product;
  const bytes = bytesOf(product.dtype);
  const workBefore = (column: number): number => {
    const triangle = upper ? Math.min(column, rows) : 0;
    return triangle ** 2 / 2 + (column - triangle) * rows;
  };
  const parts = Math.max(
    1,
    Math.min(threads, Math.floor((workBefore(columns) * depth) / WORK_A_THREAD)),
  );
  const cuts = range(parts + 1).map((part) => {
    let column = 0;
    while (column < columns && workBefore(column) * parts < workBefore(columns) * part) column += 8;
    return part === parts ? columns : Math.min(column, columns);
  });
  return range(parts).map((part) => {
    const frame: Frame<Address | number> = {
      rows,
      depth,
      firstColumn: cuts[part],
      endColumn: cuts[part + 1],
      left: left.address,
      leftStride: left.stride * bytes,
      leftInner: left.inner * bytes,
      right: right.address,
      rightStride: right.stride * bytes,
      rightInner: right.inner * bytes,
      target: product.target,
      targetStride: product.targetStride * bytes,
      subtract: Number(mode === "subtract"),
      replace: Number(!mode),
      upper: Number(!!upper),
      mirror: Number(upper === "mirror"),
    };
    return FRAME.map((name) => frame[name]);
  });
}

function readFrame(procedure: Procedure): Frame<Code> {
  const words = FRAME.map((name, i) => [
    name,
    procedure.hoist("i32", i32.load(procedure.parameters[0], 4 * i)),
  ]);
  return Object.fromEntries(words);
}

const { of, add, sub, mul, min } = i32;

/** base + Σ index · stride. */
function at(base: Code, ...terms: [Code, Code][]): Code {
  return terms.reduce((address: Code, [index, stride]) => add(address, mul(index, stride)), base);
}

/** Runs `body` `times` times (at least once), moving each pointer on by its step. */
function walk(
  procedure: Procedure,
  times: Code,
  cursors: [Code, Code][],
  body: (pointers: Code[]) => Code,
): Code {
  const left = procedure.local("i32");
  const pointers = cursors.map(() => procedure.local("i32"));
  const advance = pointers.map((pointer, i) => pointer.set(add(pointer.get, cursors[i][1])));
  return [
    left.set(times),
    pointers.map((pointer, i) => pointer.set(cursors[i][0])),
    doWhile(
      [body(pointers.map(({ get }) => get)), advance, left.set(sub(left.get, of(1)))],
      left.get,
    ),
  ];
}

/** Copies `count` lines into a panel `width` wide. Past `count` it repeats the last line. */
function writePack(procedure: Procedure, lanes: Lanes, width: number): Code {
  const [from, stride, inner, count, depth, to] = procedure.parameters;
  const { load, store } = SCALARS[lanes.dtype];
  const lines = range(width).map((i) =>
    procedure.hoist("i32", mul(min(of(i), sub(count, of(1))), stride)),
  );
  return walk(
    procedure,
    depth,
    [
      [from, inner],
      [to, of(width * lanes.bytes)],
    ],
    ([source, panel]) =>
      lines.map((line, i) => store(panel, load(add(source, line)), i * lanes.bytes)),
  );
}

/** Multiplies two panels into a block in scratch memory. */
function writeMultiply(procedure: Procedure, lanes: Lanes): Code {
  const [left, right, depth, block] = procedure.parameters;
  const panels = [
    {
      base: left,
      offset: 0,
      strides: [],
      load: lanes.splat,
      count: BLOCK.rows,
      pitch: lanes.bytes,
    },
    {
      base: right,
      offset: 0,
      strides: [],
      load: v128.load,
      count: BLOCK.vectors,
      pitch: VECTOR_BYTES,
    },
  ];
  const cursors = panels.map(({ base, count, pitch }): [Code, Code] => [base, of(count * pitch)]);
  return writeBlock(
    procedure,
    lanes,
    "add",
    panels,
    (turn) =>
      walk(procedure, depth, cursors, (pointers) =>
        turn(pointers.map((base) => ({ base, offset: 0 }))),
      ),
    (sum, i, j) => v128.store(block, sum, (i * BLOCK.vectors + j) * VECTOR_BYTES),
  );
}

/** Sets, adds or subtracts the part of a block that lies within the target. */
function writeDeliver(procedure: Procedure, lanes: Lanes): Code {
  const [block, target, stride, rows, columns, subtract, fresh] = procedure.parameters;
  const scalar = SCALARS[lanes.dtype];
  const eachRow = (body: (pointers: Code[]) => Code): Code =>
    walk(
      procedure,
      rows,
      [
        [block, of(BLOCK.vectors * VECTOR_BYTES)],
        [target, stride],
      ],
      body,
    );
  const combine = (
    vector: (old: Code, sum: Code) => Code,
    single: (old: Code, sum: Code) => Code,
  ): Code =>
    when(
      i32.equal(columns, of(BLOCK.vectors * lanes.count)),
      eachRow(([from, to]) =>
        range(BLOCK.vectors).map((j) =>
          v128.store(
            to,
            vector(v128.load(to, j * VECTOR_BYTES), v128.load(from, j * VECTOR_BYTES)),
            j * VECTOR_BYTES,
          ),
        ),
      ),
      eachRow((row) =>
        walk(
          procedure,
          columns,
          row.map((pointer) => [pointer, of(lanes.bytes)]),
          ([from, to]) => scalar.store(to, single(scalar.load(to), scalar.load(from))),
        ),
      ),
    );
  const replace = (_: Code, sum: Code): Code => sum;
  return when(
    subtract,
    combine(lanes.sub, scalar.sub),
    when(fresh, combine(replace, replace), combine(lanes.add, scalar.add)),
  );
}

/** Copies this thread's columns above the diagonal to the rows below it. */
function writeMirror(procedure: Procedure, lanes: Lanes): Code {
  const { firstColumn, endColumn, target, targetStride } = readFrame(procedure);
  const { load, store } = SCALARS[lanes.dtype];
  const element = (i: Code, j: Code): Code => at(target, [i, targetStride], [j, of(lanes.bytes)]);
  return procedure.count(firstColumn, endColumn, 1, (j) =>
    procedure.count(of(0), j, 1, (i) => store(element(j, i), load(element(i, j)))),
  );
}

/** A module whose `run(frame, scratch)` is a packed, blocked matrix product. */
export function writeProduct(dtype: LaneType): ModuleWriter {
  const module = new ModuleWriter();
  const lanes = lanesOf(dtype);
  const width = BLOCK.vectors * lanes.count;
  const packLeft = module.define(6, (procedure) => writePack(procedure, lanes, BLOCK.rows));
  const packRight = module.define(6, (procedure) => writePack(procedure, lanes, width));
  const multiply = module.define(4, (procedure) => writeMultiply(procedure, lanes));
  const deliver = module.define(7, (procedure) => writeDeliver(procedure, lanes));
  const mirror = module.define(1, (procedure) => writeMirror(procedure, lanes));

  const slab = module.define(6, (procedure) => {
    const [, scratch, first, end, k, depth] = procedure.parameters;
    const frame = readFrame(procedure);
    const [panel, block] = [
      add(scratch, of(PACKED_BYTES)),
      add(scratch, of(PACKED_BYTES + PANEL_BYTES)),
    ];
    const packed = (j: Code): Code => at(scratch, [sub(j, first), mul(depth, of(lanes.bytes))]);
    const columnsAt = (j: Code): Code => min(sub(end, j), of(width));
    const rowsAt = (i: Code): Code => min(sub(frame.rows, i), of(BLOCK.rows));
    const needed = (i: Code, endColumn: Code): Code =>
      i32.or(i32.isZero(frame.upper), i32.below(i, endColumn));
    return [
      procedure.count(first, end, width, (j) => {
        const from = at(frame.right, [j, frame.rightStride], [k, frame.rightInner]);
        return packRight(from, frame.rightStride, frame.rightInner, columnsAt(j), depth, packed(j));
      }),
      procedure.count(of(0), frame.rows, BLOCK.rows, (i) => {
        const from = at(frame.left, [i, frame.leftStride], [k, frame.leftInner]);
        return when(needed(i, end), [
          packLeft(from, frame.leftStride, frame.leftInner, rowsAt(i), depth, panel),
          procedure.count(first, end, width, (j) => {
            const to = at(frame.target, [i, frame.targetStride], [j, of(lanes.bytes)]);
            return when(needed(i, add(j, of(width))), [
              multiply(panel, packed(j), depth, block),
              deliver(
                block,
                to,
                frame.targetStride,
                rowsAt(i),
                columnsAt(j),
                frame.subtract,
                i32.and(frame.replace, i32.isZero(k)),
              ),
            ]);
          }),
        ]);
      }),
    ];
  });

  module.define(2, (procedure) => {
    const frame = readFrame(procedure);
    return [
      procedure.count(frame.firstColumn, frame.endColumn, PACKED.columns, (j) =>
        procedure.count(of(0), frame.depth, PACKED.depth, (k) => {
          const end = min(add(j, of(PACKED.columns)), frame.endColumn);
          return slab(procedure.parameters, j, end, k, min(sub(frame.depth, k), of(PACKED.depth)));
        }),
      ),
      when(frame.mirror, mirror(procedure.parameters[0])),
    ];
  });
  return module;
}
