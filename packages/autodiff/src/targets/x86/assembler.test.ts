import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { requires } from "../../../../../test/requirements.ts";
import { Assembler, Label } from "./assembler.ts";
import { GATE, QUESTIONS } from "./native.node.ts";
import { GENERAL, IMMEDIATE, JUMPS, UNTYPED, VECTOR } from "./opcodes.ts";

const hasObjdump = `${spawnSync("objdump", ["--info"]).stdout}`.includes("i386");

/** Each instruction as binutils reads it, in Intel's syntax, without the sizes of memory operands. */
function disassemble(code) {
  const folder = mkdtempSync(join(tmpdir(), "jumpcut-"));
  writeFileSync(join(folder, "code"), Uint8Array.from(code));
  const flags = "-D -b binary -m i386:x86-64 -M intel --no-show-raw-insn code".split(" ");
  const text = execFileSync("objdump", flags, { cwd: folder, encoding: "utf8" });
  rmSync(folder, { recursive: true });
  return [...text.matchAll(/^ *[0-9a-f]+:\t(.*)$/gm)].map(([, line]) =>
    line
      .replace(/\w+ PTR |\{evex\} /g, "")
      .replace(/\[rip\+\w+\](.*?) +# (\w+)/, "[$2]$1")
      .replace(/ +/, " ")
      .trim(),
  );
}

const WORDS = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"];
const r32 = (n) => (n < 8 ? `e${WORDS[n]}` : `r${n}d`);
const r64 = (n) => (n < 8 ? `r${WORDS[n]}` : `r${n}`);
const hex = (n) => `0x${(n >>> 0).toString(16)}`;
const showMemory = ({ base, index, offset }) =>
  `[${r64(base)}${index === undefined ? "" : `+${r64(index)}*1`}${offset < 0 ? "-" : "+"}${hex(Math.abs(offset))}]`;

const offsets = fc.oneof(
  fc
    .tuple(fc.integer({ min: -130, max: 130 }), fc.constantFrom(1, 4, 8, 16, 32, 64))
    .map(([a, b]) => a * b),
  fc.integer({ min: -(2 ** 30), max: 2 ** 30 }),
);
const memories = fc.oneof(
  fc.record({ base: fc.constantFrom(4, 12), offset: offsets }),
  fc.record({ base: fc.nat(15), index: fc.nat(15).filter((n) => n !== 4), offset: offsets }),
);
const cases = (registers) =>
  fc.sample(
    fc.record({
      reg: fc.nat(registers - 1),
      extra: fc.nat(registers - 1),
      rm: fc.nat(registers - 1),
      memory: memories,
      inMemory: fc.boolean(),
      immediate: fc.integer(),
    }),
    30,
  );

// The operands of each vector instruction, from Intel's manual: the fields in their order, where a
// capital is a vector of the target's width, and x, g and k are 128-bit, general and mask registers.
const SYNTAX = {
  "R,M": ["load", "sqrt"],
  "M,R": ["store"],
  "xr,m": ["loadFirst"],
  "m,xr": ["storeFirst"],
  "R,xm": ["spread"],
  "R,E,M": [
    ...["and", "or", "xor", "add", "mul", "sub", "quickMin", "div", "quickMax"],
    ...["scaleAndAdd", "addProduct", "addBits", "subBits"],
  ],
  "R,E,M,i": ["shuffle", "shuffleHalves", "shuffleQuarters"],
  "R,M,i": ["round"],
  "E,N,i": ["left", "right"],
  "xr,xm": ["convert", "intToFloat64"],
  "xr,gm": ["fromGeneral"],
  "gr,xm": ["float64ToInt"],
  "R,E,M,s": ["blendBySigns"],
  "m,E,R": ["storeBySigns"],
  "R,N": ["testSigns"],
  "R{k1},E,M": ["blendByMask"],
  "k,N": ["maskOfSigns"],
  "k,k": ["testMask"],
  "c,E,M": ["compare"],
};

/** The fields to encode for a case, and the text that they should come back as. */
function instance(key, opcode, vectorBytes, { reg, extra, rm, memory, inMemory, immediate }) {
  const evex = vectorBytes === 64;
  const vector = (n) => `${evex ? "z" : "y"}mm${n}`;
  const fields = {};
  const field = (name, value, text) => {
    fields[name] = value;
    return text;
  };
  const inRm = (register, n = rm) =>
    inMemory ? field("rm", memory, showMemory(memory)) : field("rm", n, register(n));
  const operands = {
    R: () => field("reg", reg, vector(reg)),
    "R{k1}": () => field("masked", "merge", `${operands.R()}{k1}`),
    E: () => field("extra", extra, vector(extra)),
    M: () => inRm(vector),
    N: () => field("rm", rm, vector(rm)),
    m: () => field("rm", memory, showMemory(memory)),
    xr: () => field("reg", reg, `xmm${reg}`),
    xm: () => inRm((n) => `xmm${n}`),
    gr: () => field("reg", reg & 15, r32(reg & 15)),
    gm: () => inRm(r32, rm & 15),
    k: () => field("reg" in fields ? "rm" : "reg", 1, "k1"),
    c: () => field("immediate", 0x11, evex ? operands.k() : operands.R()),
    i: () => field("immediate", immediate & 15, hex(immediate & 15)),
    s: () => field("immediate", (immediate & 15) << 4, vector(immediate & 15)),
  };
  const syntax = Object.keys(SYNTAX).find((each) => SYNTAX[each].includes(key));
  const text = syntax.split(",").map((operand) => operands[operand]());
  const name = opcode.name
    .replace("vcmp", "vcmplt_oq")
    .replace("vround", evex ? "vrndscale" : "vround");
  return { fields, text: `${name} ${text}` };
}

describe.runIf(requires(hasObjdump, "binutils for x86"))("the disassembler reads back", () => {
  test.each([32, 64])("every vector instruction, on %i bytes", (vectorBytes) => {
    const assembler = new Assembler(vectorBytes);
    const expected = [];
    const all = [VECTOR.float32, VECTOR.float64, UNTYPED].flatMap(Object.entries);
    for (const [key, opcode] of all) {
      const encoding = vectorBytes === 64 ? "evex" : "vex";
      if (key !== "testMask" && (opcode.only ?? encoding) !== encoding) continue;
      for (const each of cases(vectorBytes / 2)) {
        const { fields, text } = instance(key, opcode, vectorBytes, each);
        assembler.emit(opcode, fields);
        expected.push(text);
      }
    }
    expect(disassemble(assembler.finish())).toEqual(expected);
  });

  test("every general instruction", () => {
    const assembler = new Assembler(32);
    const expected = [];
    for (const opcode of [GENERAL, IMMEDIATE].flatMap(Object.values)) {
      for (const { reg, rm, memory, inMemory, immediate: word } of cases(16)) {
        const immediate = { 1: word & 31, 4: word }[opcode.immediateBytes];
        assembler.emit(opcode, { reg, rm: inMemory ? memory : rm, immediate });
        const place = inMemory ? showMemory(memory) : r32(rm);
        const other = immediate === undefined ? r32(reg) : hex(immediate);
        const placeFirst = immediate !== undefined || opcode === GENERAL.store;
        expected.push(`${opcode.name} ${placeFirst ? [place, other] : [other, place]}`);
      }
    }
    expect(disassemble(assembler.finish())).toEqual(expected);
  });

  test("labels, masks, padding and a procedure's frame", () => {
    const assembler = new Assembler(64);
    const [top, end] = [new Label(), new Label()];
    assembler.place(top);
    assembler.enter(4096);
    assembler.emit(VECTOR.float64.load, { reg: 17, rm: end, masked: "zero" });
    assembler.emit(VECTOR.float32.shuffle, { reg: 1, extra: 2, rm: end, immediate: 5 });
    assembler.emit(VECTOR.float32.store, { reg: 9, rm: { base: 4, offset: 64 }, masked: "merge" });
    for (const condition of Object.values(JUMPS)) assembler.jump(top, condition);
    assembler.jump(end);
    assembler.call(end);
    assembler.callAbsolute(0x7f12_89ab_cdef);
    assembler.align(128);
    assembler.place(end);
    assembler.leave();
    expect(disassemble(assembler.finish()).filter((line) => !line.startsWith("nop"))).toEqual([
      ...["push rbp", "mov rbp,rsp", "sub rsp,0x1000", "and rsp,0xffffffffffffffc0"],
      ...[
        "vmovupd zmm17{k1}{z},[0x80]",
        "vshufps zmm1,zmm2,[0x80],0x5",
        "vmovups [rsp+0x40]{k1},zmm9",
      ],
      ...["jb 0x0", "jae 0x0", "je 0x0", "jne 0x0", "jmp 0x80", "call 0x80"],
      ...["vzeroupper", "movabs rax,0x7f1289abcdef", "call rax", "leave", "ret"],
    ]);
  });

  test("the gate, and the questions to the processor", () => {
    const saved = ["rbx", "r12", "r13", "r14", "r15"];
    expect(disassemble(GATE)).toEqual([
      ...saved.map((name) => `push ${name}`),
      ...["mov r15,rsi", "push rcx", "push rdx", "call rdi", "pop rdx", "pop rcx"],
      ...saved.toReversed().map((name) => `pop ${name}`),
      ...["vzeroupper", "ret"],
    ]);
    for (const name of ["eax", "ebx", "ecx"]) {
      expect(disassemble(QUESTIONS[name]).join("; ")).toBe(
        `mov eax,edi; xor ecx,ecx; push rbx; cpuid; mov eax,${name}; pop rbx; ret`,
      );
    }
    expect(disassemble(QUESTIONS.savedState)).toEqual(["mov ecx,edi", "xgetbv", "ret"]);
  });
});
