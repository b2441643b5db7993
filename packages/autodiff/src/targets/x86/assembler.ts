import { type GeneralOpcode, MAPS, type Opcode, PREFIXES, type VectorOpcode } from "./opcodes.ts";

export const [RAX, RSP, RBP, R11, R15] = [0, 4, 5, 11, 15];

/** A position in the code, which jumps may name before it is known. */
export class Label {
  position = -1;
}

/** base + index + offset, or the bytes at a label. */
export type Memory =
  | { readonly base: number; readonly index?: number; readonly offset: number }
  | Label;

/** An instruction's operands, by the field that encodes each. Registers go by number. */
export interface Fields {
  readonly reg?: number;
  /** The extra register that VEX and EVEX add. */
  readonly extra?: number;
  readonly rm: number | Memory;
  readonly immediate?: number;
  /** Under EVEX, mask register 1 picks the lanes; with `"zero"` the others are cleared. */
  readonly masked?: "merge" | "zero";
}

const bit = (n: number, place: number): number => (n >> place) & 1;
const fitsByte = (n: number): boolean => Number.isInteger(n) && n >= -128 && n < 128;

/** Writes x86-64 machine code, with vectors of 32 or 64 bytes. */
export class Assembler {
  private readonly bytes: number[] = [];
  /** Four bytes at `position` are the distance from `from` to the label. */
  private readonly distances: { label: Label; position: number; from: number }[] = [];

  constructor(readonly vectorBytes: number) {}

  raw(...bytes: number[]): void {
    for (const byte of bytes) this.bytes.push(byte);
  }

  word(n: number): void {
    this.bytes.push(n & 0xff, (n >> 8) & 0xff, (n >> 16) & 0xff, n >>> 24);
  }

  /** Pads with instructions that do nothing, each of up to eight bytes. */
  align(bytes: number): void {
    for (let gap = -this.bytes.length & (bytes - 1); gap > 0; ) {
      const nop =
        gap >= 8 ? [0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0] : gap >= 3 ? [0x0f, 0x1f, 0] : [0x90];
      this.raw(...nop);
      gap -= nop.length;
    }
  }

  place(label: Label): void {
    label.position = this.bytes.length;
  }

  jump(label: Label, condition?: number): void {
    if (condition === undefined) this.raw(0xe9);
    else this.raw(0x0f, 0x80 | condition);
    this.distance(label, 0);
  }

  call(label: Label): void {
    this.raw(0xe8);
    this.distance(label, 0);
  }

  /** Calls a function of the C library, which expects the upper lanes of all registers clear. */
  callAbsolute(address: number): void {
    this.raw(0xc5, 0xf8, 0x77); // vzeroupper
    this.raw(0x48, 0xb8); // movabs rax, address
    this.word(address % 2 ** 32);
    this.word(Math.floor(address / 2 ** 32));
    this.raw(0xff, 0xd0); // call rax
  }

  /** Starts a procedure with this much room on the stack, aligned for any vector. */
  enter(bytes: number): void {
    this.raw(0x55, 0x48, 0x89, 0xe5); // push rbp; mov rbp, rsp
    this.raw(0x48, 0x81, 0xec); // sub rsp, bytes
    this.word(bytes);
    this.raw(0x48, 0x83, 0xe4, 0xc0); // and rsp, -64
  }

  leave(): void {
    this.raw(0xc9, 0xc3); // leave; ret
  }

  emit(opcode: Opcode, fields: Fields): void {
    const { rm, immediate } = fields;
    const reg = opcode.digit ?? fields.reg ?? 0;
    // The bits that extend the index and the base. EVEX lends the first to registers above 15.
    let [x, b] = [0, 0];
    if (typeof rm === "number") [x, b] = [bit(rm, 4), bit(rm, 3)];
    else if (!(rm instanceof Label)) [x, b] = [bit(rm.index ?? 0, 3), bit(rm.base, 3)];
    const extensions = (bit(reg, 3) << 2) | (x << 1) | b;

    const isGeneral = "bytes" in opcode;
    const scale = isGeneral
      ? this.general(opcode, extensions)
      : this.vector(opcode, extensions, reg, fields);
    const immediateBytes = immediate === undefined ? 0 : (isGeneral && opcode.immediateBytes) || 1;
    this.operands(reg & 7, rm, scale, immediateBytes);
    if (immediate === undefined) return;
    if (immediateBytes === 4) this.word(immediate);
    else this.bytes.push(immediate);
  }

  finish(): Uint8Array {
    const code = Uint8Array.from(this.bytes);
    const view = new DataView(code.buffer);
    for (const { label, position, from } of this.distances)
      view.setInt32(position, label.position - from, true);
    return code;
  }

  /** Writes the prefix and the opcode. Returns the unit of a one-byte displacement. */
  private general({ bytes }: GeneralOpcode, extensions: number): number {
    if (extensions) this.bytes.push(0x40 | extensions);
    for (const byte of bytes) this.bytes.push(byte);
    return 1;
  }

  private vector(opcode: VectorOpcode, extensions: number, reg: number, fields: Fields): number {
    const { extra = 0, masked } = fields;
    const first = ((~extensions & 7) << 5) | MAPS[opcode.map];
    const second = ((~extra & 15) << 3) | PREFIXES[opcode.prefix];
    if (this.vectorBytes === 32 || opcode.only === "vex") {
      const [wide, length] = [opcode.wide === "always" ? 0x80 : 0, opcode.short ? 0 : 4];
      this.bytes.push(0xc4, first, wide | second | length, opcode.code);
      return 1;
    }
    const mask = masked === undefined ? 0 : masked === "zero" ? 0x81 : 0x01;
    this.bytes.push(
      0x62,
      first | (bit(~reg, 4) << 4),
      (opcode.wide ? 0x80 : 0) | second | 4,
      mask | (opcode.short ? 0 : 0x40) | (bit(~extra, 4) << 3),
      opcode.code,
    );
    return opcode.memoryBytes ?? (opcode.short ? 16 : 64);
  }

  /** The ModRM byte, and for memory the SIB byte and the displacement. */
  private operands(reg: number, rm: number | Memory, scale: number, bytesAfter: number): void {
    if (typeof rm === "number") {
      this.bytes.push(0xc0 | (reg << 3) | (rm & 7));
    } else if (rm instanceof Label) {
      this.bytes.push((reg << 3) | 5);
      this.distance(rm, bytesAfter);
    } else {
      const { base, index = RSP, offset } = rm;
      const short = fitsByte(offset / scale);
      this.bytes.push((short ? 0x44 : 0x84) | (reg << 3), ((index & 7) << 3) | (base & 7));
      if (short) this.bytes.push((offset / scale) & 0xff);
      else this.word(offset);
    }
  }

  private distance(label: Label, bytesAfter: number): void {
    const position = this.bytes.length;
    this.distances.push({ label, position, from: position + 4 + bytesAfter });
    this.word(0);
  }
}
