import { range } from "../core/shape.ts";
import { at, type Int, int, load, set, store, type Vector } from "../kernels/code.ts";
import type { Binary } from "../runtime/binaries.ts";
import { ARGUMENTS, CHUNK, Kernel } from "./kernel.ts";
import type { Workspace } from "./workspace.ts";

/** For each of three axes, the coefficients of a cubic, from the constant up. */
export type Factors = readonly (readonly number[])[];

/** The count of functions is a multiple of this, which every vector width divides. */
const TILE = 8;
/** A record is a point, the weights of the value and of the three slopes there, and its own weight. */
const RECORD = 8;
/** So many records wait for the kernels, and their values then fit in the cache. */
const BATCH = 128;
/** For each axis, the table has four coefficients of each factor and three of its derivative. */
const COEFFICIENTS = 7;

/**
 * Sums over linear functionals of a basis whose functions are products of three cubics: all that
 * the integrals of a weak form are. A functional of two sides has a record for each, and its vector
 * is theirs, end to end.
 */
export class Functionals {
  readonly size: number;
  private readonly addresses: Record<"table" | "records" | "vectors" | "total", number>;
  private readonly frame: number;
  private readonly memory: number;
  private readonly binaries: Record<"evaluate" | "sum" | "squares", Binary>;
  private floats: Float64Array;
  private kind: "sum" | "squares" = "sum";
  private sides = 1;
  private count = 0;

  constructor(
    private readonly workspace: Workspace,
    basis: readonly Factors[],
  ) {
    const size = basis.length;
    if (size === 0 || size % TILE !== 0)
      throw new RangeError(`A basis must have a multiple of ${TILE} functions, but has ${size}`);
    this.size = size;
    this.addresses = {
      table: workspace.takeLines(8 * 3 * COEFFICIENTS * size),
      records: workspace.takeLines(8 * RECORD * BATCH),
      vectors: workspace.takeLines(8 * size * BATCH),
      total: workspace.takeLines(8 * 4 * size * size),
    };
    this.frame = workspace.takeLines(CHUNK.bytes);
    this.memory = workspace.takeLines(ARGUMENTS.bytes);
    this.binaries = { evaluate: EVALUATE.binary, sum: SUM.binary, squares: SQUARES.binary };
    this.floats = workspace.floats;
    basis.forEach((factors, i) => {
      const slopes = (cubic: readonly number[]): number[] => [1, 2, 3].map((n) => n * cubic[n]);
      for (const [row, value] of factors.flatMap((own) => [...own, ...slopes(own)]).entries())
        this.floats[this.addresses.table / 8 + row * size + i] = value;
    });
    const { table, records, vectors, total } = this.addresses;
    workspace.words.set([table, records, vectors, total, 8 * size], this.memory / 4);
  }

  /** Begins Σ weight · vector, or the lower triangle of Σ weight · vector vectorᵀ. */
  start(kind: "sum" | "squares", sides: 1 | 2 = 1): this {
    this.kind = kind;
    this.sides = sides;
    this.count = 0;
    this.floats = this.workspace.floats;
    const first = this.addresses.total / 8;
    this.floats.fill(0, first, first + this.length);
    return this;
  }

  /** Adds v ↦ value · v + (a, b, c) · ∇v at `points[at…]`. Of two sides, the first one's weight counts. */
  add(
    points: Float64Array,
    at: number,
    value: number,
    a: number,
    b: number,
    c: number,
    weight: number,
  ): void {
    if (this.count === BATCH) this.flush();
    const { floats } = this;
    const next = (this.addresses.records >>> 3) + RECORD * this.count++;
    floats[next] = points[at];
    floats[next + 1] = points[at + 1];
    floats[next + 2] = points[at + 2];
    floats[next + 3] = value;
    floats[next + 4] = a;
    floats[next + 5] = b;
    floats[next + 6] = c;
    floats[next + 7] = weight;
  }

  /** The result, by rows. The heap must not have grown since `start`, nor may it before this is read. */
  finish(): Float64Array {
    this.flush();
    const first = this.addresses.total / 8;
    return this.floats.subarray(first, first + this.length);
  }

  private get length(): number {
    return (this.sides * this.size) ** (this.kind === "sum" ? 1 : 2);
  }

  private flush(): void {
    const { frame, memory, count, sides } = this;
    if (count === 0) return;
    if (count % sides !== 0) throw new RangeError("A functional of two sides lacks its second");
    const { words } = this.workspace;
    words[frame / 4] = 0;
    words[frame / 4 + 1] = count;
    words[memory / 4 + PARAMETERS.indexOf("sides")] = sides;
    this.binaries.evaluate.run(frame, memory);
    words[frame / 4 + 1] = count / sides;
    this.binaries[this.kind].run(frame, memory);
    this.count = 0;
  }
}

/** `pitch` is the bytes of one side's vector. */
const PARAMETERS = ["table", "records", "vectors", "total", "pitch", "sides"] as const;
const WEIGHT = 8 * (RECORD - 1);

const EVALUATE = new Kernel("evaluate", PARAMETERS, ({ procedure, lanes, end }, args) => {
  const { table, records, vectors, pitch } = args;
  const { fma, mul } = lanes;
  return procedure.count(0, pitch, lanes.machine.vectorBytes, (byte) => {
    const rows = range(3 * COEFFICIENTS).map(() => procedure.variable("vector"));
    const horner = (first: number, count: number, x: Vector): Vector =>
      count === 1 ? rows[first] : fma(horner(first + 1, count - 1, x), x, rows[first]);
    const cursors = [[records, 8 * RECORD] as const, [int.add(vectors, byte), pitch] as const];
    return [
      rows.map((row, i) => set(row, load(at(int.add(int.offset(table, [pitch, i]), byte))))),
      procedure.walk(end, cursors, (record, out) => {
        const field = (i: number): Vector => lanes.splat(at(record, 8 * i));
        const factor = (axis: number): Vector => horner(COEFFICIENTS * axis, 4, field(axis));
        const slope = (axis: number): Vector =>
          mul(field(4 + axis), horner(COEFFICIENTS * axis + 4, 3, field(axis)));
        return procedure.letVector(factor(0), (x) =>
          procedure.letVector(factor(1), (y) => {
            const inPlane = fma(fma(field(3), x, slope(0)), y, mul(x, slope(1)));
            return store(at(out), fma(inPlane, factor(2), mul(mul(x, y), slope(2))));
          }),
        );
      }),
    ];
  });
});

const SUM = new Kernel("sum of functionals", PARAMETERS, ({ procedure, lanes, end }, args) =>
  procedure.let([int.mul(args.pitch, args.sides), int.mul(args.sides, 8 * RECORD)], (width, step) =>
    procedure.count(0, width, lanes.machine.vectorBytes, (byte) =>
      procedure.letVector(load(at(int.add(args.total, byte))), (sum) => [
        procedure.walk(
          end,
          [
            [args.records, step],
            [int.add(args.vectors, byte), width],
          ],
          (record, own) => set(sum, lanes.fma(lanes.splat(at(record, WEIGHT)), load(at(own)), sum)),
        ),
        store(at(int.add(args.total, byte)), sum),
      ]),
    ),
  ),
);

const SQUARES = new Kernel("squares of functionals", PARAMETERS, (writer, args) => {
  const { procedure, lanes, end } = writer;
  const tile = (width: Int, step: Int, down: Int, across: Int, corner: Int) => {
    const sums = range(TILE).map(() => procedure.variable("vector"));
    const places = sums.map((_, row) => at(int.offset(corner, [width, row])));
    const cursors = [
      [args.records, step],
      [int.add(args.vectors, down), width],
      [int.add(args.vectors, across), width],
    ] as const;
    return [
      sums.map((sum, row) => set(sum, load(places[row]))),
      procedure.walk(end, cursors, (record, rows, columns) =>
        procedure.letVector(lanes.mul(lanes.splat(at(record, WEIGHT)), load(at(columns))), (own) =>
          sums.map((sum, row) => set(sum, lanes.fma(lanes.splat(at(rows, 8 * row)), own, sum))),
        ),
      ),
      sums.map((sum, row) => store(places[row], sum)),
    ];
  };
  return procedure.let(
    [int.mul(args.pitch, args.sides), int.mul(args.sides, 8 * RECORD)],
    (width, step) =>
      procedure.count(0, width, 8 * TILE, (down) =>
        procedure.count(0, int.add(down, 8 * TILE), lanes.machine.vectorBytes, (across) =>
          procedure.let(
            [int.offset(int.add(args.total, across), [int.shiftRight(down, 3), width])],
            (corner) => tile(width, step, down, across, corner),
          ),
        ),
      ),
  );
});
