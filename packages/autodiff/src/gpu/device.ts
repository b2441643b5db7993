import type { Tensor } from "../core/tensor.ts";
import { treeLeaves } from "../core/tree.ts";
import type { Graph } from "../graph/graph.ts";
import { errorOf } from "../kernels/faults.ts";
import type { Device } from "../transforms/device.ts";
import { connect } from "./adapter.ts";
import { Memory } from "./memory.ts";
import { plan } from "./plan.ts";
import type { Program } from "./program.ts";
import { type GpuBuffer, Session } from "./session.ts";

/** A device for `jit` and `pmap`. It computes in float32, and uploads each tensor only once. */
export interface Gpu extends Device {
  /** The same device, but results stay on it: pass them to further calls, or `read` them. */
  readonly resident: Device;
  /** Makes the tensors of a tree readable, and gives the tree back. */
  read<Tree>(tree: Tree): Promise<Tree>;
  /** @internal Running totals, to see what a step costs. */
  readonly counts: Readonly<Record<"kernels" | "uploads" | "downloads", number>>;
}

let opened: Promise<Gpu> | undefined;

/**
 * The GPU, through the optional package gpu.js: WebGPU, or else WebGL2. Its `name` tells which
 * adapter. Without one this rejects with what to install, and never falls back to the CPU.
 */
export function openGpu(): Promise<Gpu> {
  opened ??= open();
  return opened;
}

async function open(): Promise<Gpu> {
  const connection = await connect();
  const session = new Session(connection);
  const memory = new Memory(session);

  const read: Gpu["read"] = (tree) =>
    session.exclusively(async () => {
      await Promise.all(treeLeaves(tree).map((tensor) => memory.read(tensor)));
      return tree;
    });

  const compile = (graph: Graph): ((inputs: readonly Tensor[]) => Promise<Tensor[]>) => {
    const program = plan(graph);
    return async (inputs) => {
      const buffers = await session.exclusively(() => run(program, inputs, session, memory));
      return buffers.map((buffer, i) => memory.resident(buffer, graph.nodes[graph.outputs[i]]));
    };
  };

  return {
    name: connection.name,
    counts: session.counts,
    read,
    resident: { name: connection.name, keepsResults: true, compile },
    compile(graph) {
      const call = compile(graph);
      return async (inputs) => read(await call(inputs));
    },
  };
}

/** Runs the steps in order, and frees each intermediate buffer after its last reader. */
async function run(
  { steps, outputs }: Program,
  inputs: readonly Tensor[],
  session: Session,
  memory: Memory,
): Promise<GpuBuffer[]> {
  const lastReader = new Map(steps.flatMap(({ reads }, slot) => reads.map((read) => [read, slot])));
  const buffers: GpuBuffer[] = [];
  const temporary = new Set<number>();
  try {
    for (const [slot, step] of steps.entries()) {
      const operands = step.reads.map((read) => buffers[read]);
      if (step.kind === "check") {
        if ((await memory.lengthFor(operands[0])) > step.length) throw errorOf(step.length);
      } else if (step.kind === "input") {
        buffers[slot] = await memory.ofTensor(inputs[step.index]);
      } else if (step.kind === "constant") {
        buffers[slot] = await memory.ofValues(step.values);
      } else {
        buffers[slot] = await (step.kind === "kernel"
          ? session.launch(step.kernel, operands)
          : memory.scatter(operands[0], operands[1], step.length));
        if (outputs.includes(slot)) memory.collected(buffers[slot]);
        else temporary.add(slot);
      }
      for (const read of step.reads) {
        if (lastReader.get(read) === slot && temporary.delete(read)) buffers[read].handle.delete();
      }
    }
    return outputs.map((output) => buffers[output]);
  } finally {
    for (const slot of temporary) buffers[slot].handle.delete();
  }
}
