import { valuesOf } from "../core/apply.ts";
import { allocate, convertInto, type Values } from "../core/dtype.ts";
import { Tensor } from "../core/tensor.ts";
import type { Spec } from "../graph/graph.ts";
import type { Handle } from "./adapter.ts";
import { scatterKernel, scatterPasses } from "./scatter.ts";
import type { GpuBuffer, Session } from "./session.ts";

/** A scatter's pass, on the device. */
interface StoredPass {
  readonly starts: GpuBuffer;
  readonly order: GpuBuffer;
}

/** The value under `key`, made on first use. */
async function remembered<Key extends object, Value>(
  map: WeakMap<Key, Value>,
  key: Key,
  make: () => Promise<Value>,
): Promise<Value> {
  const value = map.get(key) ?? (await make());
  map.set(key, value);
  return value;
}

/** Knows which numbers are on the device already, and frees them when their tensors are gone. */
export class Memory {
  private readonly uploaded = new WeakMap<Values, GpuBuffer>();
  private readonly results = new WeakMap<Tensor, { buffer: GpuBuffer; room: Values }>();
  private readonly copies = new WeakMap<GpuBuffer, Values>();
  private readonly bounds = new WeakMap<GpuBuffer, number>();
  private readonly passes = new WeakMap<GpuBuffer, Map<number, StoredPass[]>>();
  private readonly collector = new FinalizationRegistry<Handle>((handle) => handle.delete());

  constructor(private readonly session: Session) {}

  /** Uploads an array the first time that it is seen. */
  ofValues(values: Values): Promise<GpuBuffer> {
    return remembered(this.uploaded, values, async () => {
      const buffer = this.collected(await this.session.upload(values));
      this.copies.set(buffer, values);
      return buffer;
    });
  }

  async ofTensor(tensor: Tensor): Promise<GpuBuffer> {
    return this.results.get(tensor)?.buffer ?? this.ofValues(valuesOf(tensor));
  }

  /** Leaves a buffer to the garbage collector. */
  collected(buffer: GpuBuffer): GpuBuffer {
    this.collector.register(buffer, buffer.handle);
    return buffer;
  }

  /** A tensor whose numbers are on the device only. */
  resident(buffer: GpuBuffer, spec: Spec): Tensor {
    const tensor = new Tensor(spec, {});
    // The room for reading it is set aside now, which shows the collector how much it holds.
    this.results.set(tensor, { buffer, room: allocate(spec.dtype, buffer.size) });
    return tensor;
  }

  /** Makes a tensor readable. It stays on the device too. */
  async read(tensor: Tensor): Promise<void> {
    const result = this.results.get(tensor);
    if (!result || tensor.values) return;
    convertInto(result.room, await this.session.download(result.buffer));
    tensor.values = result.room;
  }

  /** The least length of a table that these indices fit; infinite if one is negative. */
  lengthFor(indices: GpuBuffer): Promise<number> {
    return remembered(this.bounds, indices, async () => {
      let length = 0;
      for (const index of await this.onHost(indices)) {
        length = index >= 0 ? Math.max(length, index + 1) : Infinity;
      }
      return length;
    });
  }

  /** Adds up updates by row. The indices are sorted once, however often they are used. */
  async scatter(updates: GpuBuffer, indices: GpuBuffer, length: number): Promise<GpuBuffer> {
    const width = updates.size / indices.size;
    let sums = updates;
    for (const { starts, order } of await this.passesFor(indices, length)) {
      const terms = sums;
      sums = await this.session.launch(scatterKernel(starts.size - 1, width), [
        starts,
        order,
        terms,
      ]);
      if (terms !== updates) terms.handle.delete();
    }
    return sums;
  }

  private async passesFor(indices: GpuBuffer, length: number): Promise<StoredPass[]> {
    const byLength = await remembered(this.passes, indices, async () => new Map());
    const passes: StoredPass[] = byLength.get(length) ?? [];
    if (passes.length > 0) return passes;
    for (const { starts, order } of scatterPasses(await this.onHost(indices), length)) {
      passes.push({ starts: await this.ofValues(starts), order: await this.ofValues(order) });
    }
    byLength.set(length, passes);
    return passes;
  }

  private onHost(buffer: GpuBuffer): Promise<Values> {
    return remembered(this.copies, buffer, () => this.session.download(buffer));
  }
}
