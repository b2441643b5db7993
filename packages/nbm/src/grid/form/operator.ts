import { List } from "../lists.ts";

/**
 * A symmetric matrix, as an 8 × 8 block for each element, and one for each pair of elements that a
 * facet couples. Elements that are alike share a block.
 */
export class Operator {
  /** 64 numbers for each block, by rows. */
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

  constructor(elements: number, expectedBlocks: number) {
    this.blocks = new List(Float64Array, 64 * (expectedBlocks + 64));
    this.blocks.extend(64);
    this.blockOf = new Int32Array(elements);
    this.scales = new Float64Array(elements).fill(1);
    this.isOwn = new Uint8Array(elements);
    this.isRough = new Uint8Array(elements);
  }

  /** A block of zeros. */
  newBlock(): number {
    return this.blocks.extend(64) / 64;
  }

  /** Where an element's block starts, once it shares it with no other. It may move `blocks.data`. */
  own(element: number): number {
    if (!this.isOwn[element]) {
      const shared = 64 * this.blockOf[element];
      const at = this.blocks.extend(64);
      const { data } = this.blocks;
      for (let i = 0; i < 64; i++) data[at + i] = this.scales[element] * data[shared + i];
      this.blockOf[element] = at / 64;
      this.scales[element] = 1;
      this.isOwn[element] = 1;
    }
    return 64 * this.blockOf[element];
  }

  /** Where the block of a new coupling starts. Its transpose is implied. */
  couple(rows: number, columns: number): number {
    const block = this.newBlock();
    this.couplings.push(rows);
    this.couplings.push(columns);
    this.couplings.push(block);
    return 64 * block;
  }

  /** Writes an element's own block times its corner values. */
  apply(element: number, corners: Float64Array, out: Float64Array): void {
    const { data } = this.blocks;
    const scale = this.scales[element];
    for (let row = 0, at = 64 * this.blockOf[element]; row < 8; row++, at += 8) {
      let sum = 0;
      for (let column = 0; column < 8; column++) sum += data[at + column] * corners[column];
      out[row] = scale * sum;
    }
  }
}
