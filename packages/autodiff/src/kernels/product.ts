// A large matrix product, after Goto and van de Geijn: a slab of the right operand is packed into the
// L2 cache, a panel of the left one into L1, and a block of results stays in registers.

import type { LaneType } from "../core/dtype.ts";
import { range } from "../core/shape.ts";
import type { Machine } from "../targets/machine.ts";
import { writeBlock } from "./block.ts";
import {
  type Address,
  at,
  type Code,
  type Int,
  type IntLike,
  int,
  load,
  Module,
  type Procedure,
  store,
  type Vector,
  when,
} from "./code.ts";
import { type Lanes, lanesOf } from "./lanes.ts";
import { type Adjacent, packAcross, packAlong } from "./pack.ts";

/** What a product's code depends on. The rest is in its frame. */
export interface ProductForm {
  readonly dtype: LaneType;
  readonly left: Adjacent;
  readonly right: Adjacent;
  /** The block of results, in rows and vectors. */
  readonly height: number;
  readonly vectors: number;
  /** The vectors of the block at the right edge, which is the only one that may be narrower. */
  readonly lastVectors: number;
  /** The number of axes along which the product is repeated. */
  readonly batchAxes: number;
  readonly subtracts: boolean;
  /** `"only"` may skip what lies below the diagonal; `"mirror"` then copies it from above. */
  readonly upper?: "only" | "mirror";
}

/** Strides are in bytes. `BATCH_FRAME` follows for each batch axis. */
export const PRODUCT_FRAME = [
  ...(["firstRow", "endRow", "firstColumn", "endColumn", "depth", "slabDepth", "keeps"] as const),
  ...(["left", "leftStride", "leftInner", "right", "rightStride", "rightInner"] as const),
  ...(["target", "targetStride"] as const),
] as const;
const BATCH_FRAME = ["first", "end", "left", "right", "target"] as const;

/** The most steps along the inner axis, and bytes across, in a slab. */
export const SLAB = { depth: 192, bytes: 2560 };
/** Packing may run on for a vector's length, which also staggers the panels in the cache. */
const SPARE_STEPS = 16;
const PACKED_BYTES = (SLAB.depth + SPARE_STEPS) * SLAB.bytes;
export const TALLEST_BLOCK = 12;
const PANEL_BYTES = (SLAB.depth + SPARE_STEPS) * TALLEST_BLOCK * 8;
const BLOCK_BYTES = 32 * 64;
export const PRODUCT_SCRATCH = PACKED_BYTES + PANEL_BYTES + BLOCK_BYTES;

/** The distance between packed rows of a left operand whose numbers are adjacent. */
const linePitch = ({ bytes }: Lanes): number => (SLAB.depth + SPARE_STEPS) * bytes;

/** Multiplies two panels, and delivers the rows and columns of the block that exist. */
function writeMultiply(
  procedure: Procedure,
  lanes: Lanes,
  form: ProductForm,
  vectors: number,
): Code {
  const [left, right, depth, target, stride, rows, columns, keeps] = procedure.parameters;
  const { vectorBytes } = lanes.machine;
  const [pitch, step] =
    form.left === "inner"
      ? [linePitch(lanes), lanes.bytes]
      : [lanes.bytes, form.height * lanes.bytes];
  const panels = [
    { load: lanes.splat, count: form.height, pitch },
    { load, count: vectors, pitch: vectorBytes },
  ];
  const cursors: [Int, number][] = [
    [left, step],
    [right, form.vectors * vectorBytes],
  ];
  const join = (old: Vector, sum: Vector): Vector =>
    lanes[form.subtracts ? "sub" : "add"](old, sum);
  const byKeeping = (deliver: (value: (to: Address, sum: Vector) => Vector) => Code): Code =>
    when(
      int.unequal(keeps, 0),
      deliver((to, sum) => join(load(to), sum)),
      deliver((_, sum) => sum),
    );
  const whole = (sums: Vector[][]): Code =>
    byKeeping((value) =>
      procedure.let([target], (row) =>
        sums.map((line) => [
          line.map((sum, j) =>
            store(at(row, j * vectorBytes), value(at(row, j * vectorBytes), sum)),
          ),
          int.increase(row, stride),
        ]),
      ),
    );
  // At an edge the block waits behind the left panel, and goes out row by row.
  const edge = (sums: Vector[][]): Code => [
    sums.flat().map((sum, i) => store(at(left, PANEL_BYTES + i * vectorBytes), sum)),
    procedure.letVector(lanes.ofInt(columns), (width) => {
      const exists = lanes.less(lanes.numbered((vectors - 1) * lanes.count), width);
      const lines: [Int, IntLike][] = [
        [left, vectors * vectorBytes],
        [target, stride],
      ];
      return byKeeping((value) =>
        procedure.walk(rows, lines, (from, row) =>
          range(vectors).map((j) => {
            const to = at(row, j * vectorBytes);
            return procedure.letVector(
              value(to, load(at(from, PANEL_BYTES + j * vectorBytes))),
              (x) => (j < vectors - 1 ? store(to, x) : lanes.storeWhere(exists, to, x)),
            );
          }),
        ),
      );
    }),
  ];
  const isWhole = int.equal(int.mul(rows, columns), form.height * vectors * lanes.count);
  return writeBlock(
    procedure,
    lanes,
    "add",
    panels,
    (turn) => procedure.walk(depth, cursors, (a, b) => turn([at(a), at(b)])),
    (sums) => when(isWhole, whole(sums), edge(sums)),
  );
}

/** Copies this thread's columns above the diagonal to the rows below it. */
function writeMirror(procedure: Procedure, lanes: Lanes, target: Int): Code {
  const { firstColumn, endColumn, targetStride } = procedure.readFrame(PRODUCT_FRAME);
  return procedure.count(firstColumn, endColumn, 1, (j) =>
    procedure.walk(
      int.add(j, 1),
      [
        [int.offset(target, [j, lanes.bytes]), procedure.hoistInt(targetStride)],
        [int.offset(target, [j, targetStride]), lanes.bytes],
      ],
      (above, below) => lanes.storeFirst(at(below), lanes.splat(at(above))),
    ),
  );
}

export function writeProduct(form: ProductForm, machine: Machine): Module {
  const module = new Module();
  const lanes = lanesOf(form.dtype, machine);
  const { height, upper } = form;
  const width = form.vectors * lanes.count;
  const packLeft = module.define(6, (procedure) =>
    form.left === "inner"
      ? packAlong(procedure, lanes, height, linePitch(lanes))
      : packAcross(procedure, lanes, form.left, height),
  );
  const packRight = module.define(6, (procedure) =>
    packAcross(procedure, lanes, form.right, width),
  );
  const [full, last = full] = [...new Set([form.vectors, form.lastVectors])].map((vectors) =>
    module.define(8, (procedure) => writeMultiply(procedure, lanes, form, vectors)),
  );
  const multiply = (columns: Int, args: Int[]): Code =>
    when(int.equal(columns, width), full(...args), last(...args));

  const slab = module.define(9, (procedure) => {
    const [, scratch, left, right, target, first, end, depth, keeps] = procedure.parameters;
    const frame = procedure.readFrame(PRODUCT_FRAME);
    const panel = int.add(scratch, PACKED_BYTES);
    const columnBytes = procedure.hoistInt(int.mul(int.add(depth, SPARE_STEPS), lanes.bytes));
    const packed = (j: Int): Int => int.offset(scratch, [int.sub(j, first), columnBytes]);
    const columnsAt = (j: Int): Int => int.min(int.sub(end, j), width);
    // Rows past these columns are another thread's to mirror into.
    const endRow = upper ? int.min(frame.endRow, end) : frame.endRow;
    const eachBlock = (i: Int, rows: Int): Code =>
      procedure.count(first, end, width, (j) => {
        const to = int.offset(target, [i, frame.targetStride], [j, lanes.bytes]);
        const block = procedure.let([columnsAt(j)], (columns) =>
          multiply(columns, [
            panel,
            packed(j),
            depth,
            to,
            frame.targetStride,
            rows,
            columns,
            keeps,
          ]),
        );
        return upper ? when(int.below(i, int.add(j, width)), block) : block;
      });
    return [
      procedure.count(first, end, width, (j) => {
        const from = int.offset(right, [j, frame.rightStride]);
        return packRight(from, frame.rightStride, frame.rightInner, columnsAt(j), depth, packed(j));
      }),
      procedure.count(frame.firstRow, endRow, height, (i) =>
        procedure.let([int.min(int.sub(endRow, i), height)], (rows) => {
          const from = int.offset(left, [i, frame.leftStride]);
          return [
            packLeft(from, frame.leftStride, frame.leftInner, rows, depth, panel),
            eachBlock(i, rows),
          ];
        }),
      ),
    ];
  });

  module.define(2, (procedure) => {
    const frame = procedure.readFrame(PRODUCT_FRAME);
    const slabWidth = Math.floor(SLAB.bytes / lanes.bytes / width) * width;
    const matrix = ([left, right, target]: Int[]): Code => [
      procedure.count(frame.firstColumn, frame.endColumn, slabWidth, (j) =>
        procedure.count(0, frame.depth, frame.slabDepth, (k) =>
          slab(
            ...procedure.parameters,
            int.offset(left, [k, frame.leftInner]),
            int.offset(right, [k, frame.rightInner]),
            target,
            j,
            int.min(int.add(j, slabWidth), frame.endColumn),
            int.min(int.sub(frame.depth, k), frame.slabDepth),
            int.or(frame.keeps, k),
          ),
        ),
      ),
      upper === "mirror" ? writeMirror(procedure, lanes, target) : [],
    ];
    const batch = (axis: number, addresses: Int[]): Code => {
      if (axis === form.batchAxes) return matrix(addresses);
      const [first, end, ...strides] = range(
        BATCH_FRAME.length,
        PRODUCT_FRAME.length + axis * BATCH_FRAME.length,
      ).map((word) => int.load(at(procedure.parameters[0], 4 * word)));
      return procedure.count(first, end, 1, (index) =>
        procedure.let(
          addresses.map((address, i) => int.offset(address, [index, strides[i]])),
          (...moved) => batch(axis + 1, moved),
        ),
      );
    };
    return batch(0, [frame.left, frame.right, frame.target]);
  });
  return module;
}
