import { tensor } from "@jumpcut/autodiff";
import { describe, expect, it, vi } from "vitest";
import type { SolverOptions } from "../../options/schema.ts";
import { resolveSettings } from "../../options/settings.ts";
import { prepare } from "../../problem/prepare.ts";
import type { Problem } from "../../problem/problem.ts";
import { type BySide, bySide } from "../../problem/sides.ts";
import type { Frame } from "../../training/models/pair.ts";
import { createPointSet } from "../points/point-set.ts";
import type { Block, Networks } from "../residuals/scheme.ts";
import { TrainingSet } from "./training-set.ts";

const domain = { min: [1, -2, 0], max: [3, -0.5, 2] };
const frames: BySide<Frame> = {
  inside: { centre: [2, -1, 1], scale: [1, 0.5, 2], offset: 3, amplitude: 2 },
  outside: { centre: [1.5, -1.5, 0], scale: [2, 1, 1], offset: -1, amplitude: 5 },
};

/** Every scheme is exact for this: linear on each side of a plane. */
const linear: Problem = {
  domain,
  interface: "0.3 * (x - 2) + 0.5 * (y + 1.2) + z - 1.03",
  inside: { mu: 20, exact: "1 + 2 * x - y + z" },
  outside: { mu: 0.5, exact: "x + 3 * y - 2 * z" },
};

const curved: Problem = {
  domain,
  interface: "(x - 2)^2 + (y + 1.2)^2 + (z - 1)^2 - 0.3",
  inside: { mu: "2 + x * z", k: "1 + z", nonlinear: "sinh(u)", exact: "sin(x + y) * z" },
  outside: { mu: "exp(y)", exact: "cos(x * z) + y^2" },
};

function setOf(problem: Problem, options: SolverOptions): TrainingSet {
  const { equation } = prepare(problem);
  const settings = resolveSettings({ resolution: options.cellSize ? undefined : 8, ...options });
  const points = createPointSet(equation, settings);
  return new TrainingSet(
    { equation, settings, frames, unit: 2, cell: points.cell, dtype: "float64" },
    points,
    2,
  );
}

async function partsOf(set: TrainingSet): Promise<(readonly Block[])[]> {
  const parts = [];
  for await (const part of set.partsOf(0)) parts.push(part);
  return parts;
}

/** The residuals of stand-in networks that give the exact solution of `truth`. */
async function residualsOf(set: TrainingSet, truth: Problem): Promise<number[]> {
  const blocks = [...(await partsOf(set)).flat(), ...set.common];
  const { exact } = prepare(truth);
  const networks: Networks = bySide((side) => (inputs) => {
    const { centre, scale, offset, amplitude } = frames[side];
    const u = exact?.[side].expression?.(inputs.mul(tensor(scale)).add(tensor(centre)));
    if (!u) throw new Error("the exact solution must be a formula");
    return u.sub(offset).div(amplitude);
  });
  return blocks.flatMap((block) => [...block.residuals(networks, block.data).data()]);
}

const largest = (values: readonly number[]): number => Math.max(...values.map(Math.abs));

describe("residuals", () => {
  const few = { insidePoints: 20, outsidePoints: 20, wallPoints: 20, interfacePoints: 20 };

  it.each<SolverOptions>([
    {},
    { bias: "fast", preconditioner: "jacobi" },
    { extrapolation: "neural" },
    { extrapolation: "neural", bias: "fast", levels: 3 },
    { method: "pinn" },
    { method: "pinn", bias: "fast" },
    { points: "random", cellSize: 0.01, ...few },
    { batchSize: 100, levels: 2, memory: 0 },
    {
      observations: [
        [1, -2, 0, 5],
        [3, -1, 2, -4],
      ],
    },
  ])("vanish for the true solution across a plane, and not for another: %j", async (options) => {
    const set = setOf(linear, options);
    expect(largest(await residualsOf(set, linear))).toBeLessThan(1e-9);
    expect(largest(await residualsOf(set, curved))).toBeGreaterThan(0.1);
  });

  it("of a PINN vanish off the interface for any true solution", async () => {
    const whole = { domain, outside: curved.inside };
    expect(largest(await residualsOf(setOf(whole, { method: "pinn" }), whole))).toBeLessThan(1e-12);
  });

  it("fall with the cells when there is a nonlinear term", async () => {
    const [coarse, fine] = await Promise.all(
      [8, 16].map(async (resolution) =>
        largest(await residualsOf(setOf(curved, { resolution, preconditioner: "jacobi" }), curved)),
      ),
    );
    expect(fine).toBeLessThan(coarse / 3);
  });

  it("see a wrong flux in tiny cells only when balanced", async () => {
    const wrongFlux = { ...linear, jump: { flux: 0 } };
    const [plain, balanced] = await Promise.all(
      (["jacobi", "balanced"] as const).map(async (preconditioner) =>
        largest(
          await residualsOf(setOf(wrongFlux, { preconditioner, cellSize: 1e-5, ...few }), linear),
        ),
      ),
    );
    expect(plain).toBeLessThan(1e-3);
    expect(balanced).toBeGreaterThan(1e-2);
  });
});

describe("streaming", () => {
  it.each<[Problem, SolverOptions]>([
    [curved, { resolution: 12 }],
    [curved, { levels: 2 }],
    [curved, { batchSize: 200 }],
    [{ ...curved, interface: "z - 0.3" }, { resolution: 12 }],
  ])(
    "gives the same residuals without stored coefficients, also when rebuilt: %#",
    async (problem, options) => {
      const [stored, streamed] = [1, 0].map((memory) => setOf(problem, { ...options, memory }));
      const sorted = async (set: TrainingSet): Promise<number[]> =>
        (await residualsOf(set, linear)).filter((residual) => residual !== 0).sort((a, b) => a - b);
      const expected = await sorted(stored);
      for (const found of [await sorted(streamed), await sorted(streamed)]) {
        expect(found).toHaveLength(expected.length);
        expect(largest(found.map((value, i) => value - expected[i]))).toBeLessThan(1e-11);
      }
    },
  );

  it("keeps the parts that fit the memory, and rebuilds the others", async () => {
    const kept = async (memory: string): Promise<boolean[]> => {
      const set = setOf(curved, { resolution: 16, memory });
      const [first, second] = [await partsOf(set), await partsOf(set)];
      return first.map((part, index) => part === second[index]);
    };
    expect(await Promise.all(["0MB", "0.2MB", "1MB"].map(kept))).toEqual([
      [false, false],
      [true, false],
      [true, true],
    ]);
  });

  it("builds a brick whose nodes are numbered past 2³¹", async () => {
    const problem = { ...linear, interface: "z - 1.9951" };
    const set = setOf(problem, { resolution: 2048 });
    vi.spyOn(set, "ownParts").mockImplementation(function* () {
      yield set.partition.partsPerBatch - 1;
    });
    expect((await partsOf(set)).flat()).toHaveLength(3);
    expect(largest(await residualsOf(set, problem))).toBeLessThan(1e-8);
  });

  it("refuses bad data in cells that the kernel evaluates", async () => {
    const dip = "1 - 2 * exp(-1e4 * ((x - 1 - 2 / 7)^2 + (y + 1.7)^2 + (z - 2 / 7)^2))";
    await expect(partsOf(setOf({ domain, outside: { mu: dip } }, { memory: 0 }))).rejects.toThrow(
      /outside.mu must be positive/,
    );
  });

  it("stores the rows of data that are plain functions", async () => {
    const problem = { domain, outside: { f: () => 0, exact: "x + y" } };
    expect(largest(await residualsOf(setOf(problem, { memory: 0 }), problem))).toBeLessThan(1e-12);
  });
});
