// `ulimit -v` caps the addresses that a process may reserve, and Node reserves far more than it uses.
import { addressCap } from "./quotas.node.ts";

/** Without this flag, Node reserves 10 GB of addresses for each WebAssembly memory. */
const SPARING_FLAG = "--disable-wasm-trap-handler";
/** This has room for two such memories, and for the work. */
const ROOMY_BYTES = 32 * 2 ** 30;

/** The flag that Node needs under a tight cap, if it was started without. */
export function missingNodeFlag(): string | undefined {
  if (addressCap() >= ROOMY_BYTES) return undefined;
  const given = [...process.execArgv, process.env.NODE_OPTIONS ?? ""];
  return given.some((flags) => flags.includes(SPARING_FLAG)) ? undefined : SPARING_FLAG;
}

/** Memory was refused, and a tight cap is the likely cause. */
export class OutOfAddresses extends RangeError {}

/** Blames a tight cap, if there is one, for a failure to get memory. */
export function blameCap(cause: unknown): void {
  if (addressCap() >= ROOMY_BYTES) return;
  const [gigabytes, flag] = [(addressCap() / 2 ** 30).toFixed(1), missingNodeFlag()];
  const remedy = flag ? `Raise it, or start Node with ${flag}` : "Raise it";
  throw new OutOfAddresses(
    `ulimit -v allows ${gigabytes} GB of address space, which is too little. ${remedy}.`,
    { cause },
  );
}
