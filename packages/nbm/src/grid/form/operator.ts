import { List } from "../lists.ts";

/**
 * A symmetric matrix, as a block for each element, and one for each pair of elements that a facet
 * couples. Elements that are alike share a block.
 */
export class Operator {
  /** How many numbers a block has. */
  readonly area: number;
  /** Each by rows. */
  readonly blocks: List<Float64Array>;
  readonly blockOf: Int32Array;
  /** What each element's block is multiplied by. */
  readonly scales: Float64Array;
  /** Whether an element's block is its own. */
  private readonly isOwn: Uint8Array;
  /** Whether an element is cut or bears a penalty, so that its nodes must be relaxed together. */
  readonly isRough: Uint8Array;
  /** Three numbers for each: the element of the rows, that of the columns, and the block. */
  readonly couplings = new List(Int32Array);

  /** An element has `size` dofs. */
  constructor(
    readonly size: number,
    elements: number,
    expectedBlocks: number,
  ) {
    this.area = size * size;
    this.blocks = new List(Float64Array, this.area * (expectedBlocks + 64));
    this.newBlock();
    this.blockOf = new Int32Array(elements);
    this.scales = new Float64Array(elements).fill(1);
    this.isOwn = new Uint8Array(elements);
    this.isRough = new Uint8Array(elements);
  }

  /** A block of zeros. */
  newBlock(): number {
    return this.blocks.extend(this.area) / this.area;
  }

  /** Where an element's block starts, once it shares it with no other. It may move `blocks.data`. */
  own(element: number): number {
    const { area } = this;
    if (!this.isOwn[element]) {
      const shared = area * this.blockOf[element];
      const at = this.blocks.extend(area);
      const { data } = this.blocks;
      for (let i = 0; shared > 0 && i < area; i++)
        data[at + i] = this.scales[element] * data[shared + i];
      this.blockOf[element] = at / area;
      this.scales[element] = 1;
      this.isOwn[element] = 1;
    }
    return area * this.blockOf[element];
  }

  /** Where the block of a new coupling starts. Its transpose is implied. */
  couple(rows: number, columns: number): number {
    const block = this.newBlock();
    this.couplings.push(rows);
    this.couplings.push(columns);
    this.couplings.push(block);
    return this.area * block;
  }

  /** Adds a symmetric matrix, of which `sums` has the lower triangle from `first`, in rows of `pitch`. */
  addSymmetric(
    at: number,
    sums: Float64Array,
    first: number,
    pitch: number,
    scales: Float64Array,
  ): void {
    const { size } = this;
    const { data } = this.blocks;
    for (let row = 0; row < size; row++) {
      const from = first + pitch * row;
      for (let column = 0; column <= row; column++) {
        const entry = at + size * row + column;
        data[entry] += scales[row] * scales[column] * sums[from + column];
        data[at + size * column + row] = data[entry];
      }
    }
  }

  /** Writes a block, or its transpose, times some dofs. */
  multiply(block: number, isTransposed: boolean, dofs: Float64Array, out: Float64Array): void {
    const { size } = this;
    const { data } = this.blocks;
    const down = isTransposed ? 1 : size;
    const along = isTransposed ? size : 1;
    for (let row = 0, at = this.area * block; row < size; row++, at += down) {
      let even = 0;
      let odd = 0;
      for (let i = 0; i < size; i += 2) {
        even += data[at + along * i] * dofs[i];
        odd += data[at + along * (i + 1)] * dofs[i + 1];
      }
      out[row] = even + odd;
    }
  }

  /** Writes an element's own block times its dofs. */
  apply(element: number, dofs: Float64Array, out: Float64Array): void {
    this.multiply(this.blockOf[element], false, dofs, out);
    for (let row = 0; row < this.size; row++) out[row] *= this.scales[element];
  }

  /** The sum of two opposite corners' entries on the diagonal of an element's block. */
  stiffnessOf(element: number): number {
    const at = this.area * this.blockOf[element];
    return (
      this.scales[element] * (this.blocks.data[at] + this.blocks.data[at + 7 * (this.size + 1)])
    );
  }

  /** The operator on each element's first eight functions. */
  trilinearPart(): Operator {
    const { size, area, blocks } = this;
    const part = new Operator(8, this.blockOf.length, blocks.length / area);
    for (let from = area; from < blocks.length; from += area) {
      const to = 64 * part.newBlock();
      for (let i = 0; i < 64; i++)
        part.blocks.data[to + i] = blocks.data[from + size * (i >> 3) + (i & 7)];
    }
    part.blockOf.set(this.blockOf);
    part.scales.set(this.scales);
    part.isRough.set(this.isRough);
    for (const number of this.couplings.view()) part.couplings.push(number);
    return part;
  }
}
