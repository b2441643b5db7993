// Runs machine code from Node, through the optional package koffi and the C library.

import type { Values } from "../../core/dtype.ts";
import { LIBRARY } from "../../kernels/code.ts";
import type { Target } from "../machine.ts";
import { encode, type Library } from "./encode.ts";

type Foreign = (...args: unknown[]) => number | bigint;

/** The part of koffi that we use. Its own types would make it a required package. */
export interface Koffi {
  load(path: null): { func(declaration: string): Foreign };
  proto(result: string, parameters: string[]): unknown;
  decode(address: bigint, prototype: unknown): Foreign;
}

/** What a worker thread needs to call kernels: `gate(code, heap, frame, scratch)`. */
export interface Gate {
  readonly koffiPath: string;
  readonly address: number;
  readonly parameters: string[];
  readonly heap: number;
}

/** From the C calling convention to that of the kernels. */
export const GATE = [
  [0x53, 0x41, 0x54, 0x41, 0x55, 0x41, 0x56, 0x41, 0x57], // push rbx, r12, r13, r14, r15
  [0x49, 0x89, 0xf7], // mov r15, rsi
  [0x51, 0x52, 0xff, 0xd7, 0x5a, 0x59], // push rcx, rdx; call rdi; pop rdx, rcx
  [0x41, 0x5f, 0x41, 0x5e, 0x41, 0x5d, 0x41, 0x5c, 0x5b], // pop r15, r14, r13, r12, rbx
  [0xc5, 0xf8, 0x77, 0xc3], // vzeroupper; ret
].flat();
const GATE_PARAMETERS = ["uint64_t", "uint64_t", "int32_t", "int32_t"];

/** Functions of a leaf, which give one register of the processor's answer. */
export const QUESTIONS = {
  // mov eax, edi; xor ecx, ecx; push rbx; cpuid; mov eax, that register; pop rbx; ret
  eax: [0x89, 0xf8, 0x31, 0xc9, 0x53, 0x0f, 0xa2, 0x89, 0xc0, 0x5b, 0xc3],
  ebx: [0x89, 0xf8, 0x31, 0xc9, 0x53, 0x0f, 0xa2, 0x89, 0xd8, 0x5b, 0xc3],
  ecx: [0x89, 0xf8, 0x31, 0xc9, 0x53, 0x0f, 0xa2, 0x89, 0xc8, 0x5b, 0xc3],
  // mov ecx, edi; xgetbv; ret
  savedState: [0x89, 0xf9, 0x0f, 0x01, 0xd0, 0xc3],
};

export type Ask = (question: keyof typeof QUESTIONS, leaf: number) => number;

/** The widest vectors, in bytes, that the processor has and the system saves for each thread. */
export function widestVectors(ask: Ask): number {
  const has = (word: number, bits: number[]): boolean => bits.every((bit) => (word >>> bit) & 1);
  const [fma, osxsave, avx] = [12, 27, 28];
  if (ask("eax", 0) < 7 || !has(ask("ecx", 1), [fma, osxsave, avx])) return 16;
  const [extensions, saved] = [ask("ebx", 7), ask("savedState", 0)];
  const [avx2, avx512f, avx512dq, avx512vl] = [5, 16, 17, 31];
  if (!has(extensions, [avx2]) || !has(saved, [1, 2])) return 16;
  return has(extensions, [avx512f, avx512dq, avx512vl]) && has(saved, [5, 6, 7]) ? 64 : 32;
}

const [READ, WRITE, EXECUTE, PRIVATE_ANONYMOUS] = [1, 2, 4, 0x22];
const [PAGE, DONT_NEED] = [4096, 4];

/** The process's own C library, and pages of code made with it. */
class System {
  readonly vectorBytes: number;
  readonly library: Library;
  readonly gate: Foreign;
  private readonly gateAddress: number;
  readonly c: Record<"mmap" | "mprotect" | "munmap" | "madvise" | "copyIn" | "move", Foreign>;
  private readonly collector = new FinalizationRegistry<number[]>((pages) =>
    this.c.munmap(...pages),
  );

  constructor(
    private readonly koffi: Koffi,
    private readonly koffiPath: string,
  ) {
    const libc = koffi.load(null);
    this.c = {
      mmap: libc.func("intptr_t mmap(void *, size_t, int, int, int, long)"),
      mprotect: libc.func("int mprotect(intptr_t, size_t, int)"),
      munmap: libc.func("int munmap(intptr_t, size_t)"),
      madvise: libc.func("int madvise(intptr_t, size_t, int)"),
      copyIn: libc.func("intptr_t memmove(intptr_t, void *, size_t)"),
      move: libc.func("intptr_t memmove(void *, void *, size_t)"),
    };
    const dlsym = libc.func("intptr_t dlsym(void *, const char *)");
    const addresses = LIBRARY.map((name) => [name, Number(dlsym(null, name))] as const);
    if (addresses.some(([, address]) => address === 0)) throw new Error("libm is not loaded");
    this.library = Object.fromEntries(addresses) as Library;
    this.vectorBytes = widestVectors((question, leaf) => {
      const address = this.install(Uint8Array.from(QUESTIONS[question]), {});
      return Number(this.functionAt(address, "int32_t", ["int32_t"])(leaf));
    });
    this.gateAddress = this.install(Uint8Array.from(GATE), this);
    this.gate = this.functionAt(this.gateAddress, "void", GATE_PARAMETERS);
  }

  /** Puts code in pages that are never writable and executable at once, for as long as `owner` lives. */
  install(code: Uint8Array, owner: object): number {
    const { mmap, mprotect, munmap, copyIn } = this.c;
    const address = Number(mmap(null, code.length, READ | WRITE, PRIVATE_ANONYMOUS, -1, 0));
    if (address === -1) throw new Error("the system has no memory for machine code");
    copyIn(address, code, code.length);
    if (mprotect(address, code.length, READ | EXECUTE) !== 0) {
      munmap(address, code.length);
      throw new Error("the system refuses executable memory");
    }
    this.collector.register(owner, [address, code.length]);
    return address;
  }

  /** A shared memory keeps its address as it grows, and `memmove` returns it. */
  gateTo(memory: WebAssembly.Memory): Gate {
    const view = new Uint8Array(memory.buffer, 0, 1);
    const heap = Number(this.c.move(view, view, 0));
    return {
      koffiPath: this.koffiPath,
      address: this.gateAddress,
      parameters: GATE_PARAMETERS,
      heap,
    };
  }

  discard(memory: WebAssembly.Memory, start: number, end: number): void {
    const [first, last] = [Math.ceil(start / PAGE), Math.floor(end / PAGE)];
    if (first >= last) return;
    this.c.madvise(this.gateTo(memory).heap + PAGE * first, PAGE * (last - first), DONT_NEED);
  }

  private functionAt(address: number, result: string, parameters: string[]): Foreign {
    return this.koffi.decode(BigInt(address), this.koffi.proto(result, parameters));
  }
}

function openSystem(): System | string {
  const { process } = globalThis;
  if (!process?.getBuiltinModule) return "machine code needs Node.js";
  if (process.arch !== "x64" || process.platform !== "linux")
    return `machine code needs Linux on x64, and this is ${process.platform} on ${process.arch}`;
  let koffi: [Koffi, path: string];
  try {
    const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
    koffi = [require("koffi"), require.resolve("koffi")];
  } catch {
    return "machine code needs an optional package (npm install koffi)";
  }
  try {
    return new System(...koffi);
  } catch (error) {
    return (error as Error).message;
  }
}

let opened: System | string | undefined;

/** A native target, or why it cannot run here. */
export function nativeTarget(name: "avx2" | "avx512"): Target | string {
  opened ??= openSystem();
  const system = opened;
  if (typeof system === "string") return system;
  const vectorBytes = name === "avx2" ? 32 : 64;
  if (system.vectorBytes < vectorBytes) return `the processor or the system lacks ${name}`;
  return {
    name,
    vectorBytes,
    registers: vectorBytes / 2,
    loadsFirst: false,
    fused: true,
    compile(module, memory) {
      const { heap } = system.gateTo(memory);
      const run = (frame: number, scratch: number): void =>
        void system.gate(address, heap, frame, scratch);
      const address = system.install(encode(module, vectorBytes, system.library), run);
      return { shared: address, run };
    },
  };
}

/** Hands a stretch's whole pages back to the system, where machine code runs. They then read as zeros. */
export function discardPages(memory: WebAssembly.Memory, start: number, end: number): void {
  if (typeof opened === "object") opened.discard(memory, start, end);
}

/** For workers. It exists once any machine code does. */
export function gateTo(memory: WebAssembly.Memory): Gate | undefined {
  return typeof opened === "object" ? opened.gateTo(memory) : undefined;
}

/** Copies between arrays of one type and length. False if the C library is not loaded. */
export function moveBytes(to: Values, from: Values): boolean {
  if (
    typeof opened !== "object" ||
    to.constructor !== from.constructor ||
    to.length !== from.length
  )
    return false;
  opened.c.move(to, from, from.byteLength);
  return true;
}
