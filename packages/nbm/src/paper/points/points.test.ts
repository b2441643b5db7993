import { pointAt } from "@jumpcut/geometry/internal";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { SolverOptions } from "../../options/schema.ts";
import { resolveSettings } from "../../options/settings.ts";
import { latticeOf } from "../../problem/lattice.ts";
import { prepare } from "../../problem/prepare.ts";
import { bulk, sphere } from "../../testing/paper-problems.ts";
import { centresOf, partition } from "./partition.ts";
import { createPointSet, latticeSet } from "./point-set.ts";
import { shuffle } from "./shuffle.ts";

const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);

describe("shuffle", () => {
  it("is a permutation", () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 500 }), fc.nat(), (count, seed) => {
        const sorted = upTo(count)
          .map(shuffle(count, seed))
          .sort((a, b) => a - b);
        expect(sorted).toEqual(upTo(count));
      }),
    );
  });

  it("spreads a run of indices evenly, also past 2³¹", () => {
    const count = 4096 ** 3;
    const order = shuffle(count, 1);
    const values = upTo(8000).map((i) => order(2 ** 33 + i));
    expect(new Set(values).size).toBe(8000);
    for (const eighth of upTo(8)) {
      const hits = values.filter((value) => Math.floor((8 * value) / count) === eighth).length;
      expect(Math.abs(hits - 1000)).toBeLessThan(120);
    }
  });
});

describe("partition", () => {
  const box = { min: [0, 0, 0], max: [1, 2, 3] } as const;

  it("holds each node once, whatever the batches and workers", () => {
    const batchSizes = fc.option(fc.integer({ min: 20, max: 3000 }), { nil: undefined });
    const workers = fc.integer({ min: 1, max: 9 });
    fc.assert(
      fc.property(
        fc.integer({ min: 4, max: 22 }),
        batchSizes,
        workers,
        (nodes, batchSize, workers) => {
          const points = latticeSet(latticeOf(box, nodes));
          const parts = partition(points, { batchSize, seed: 0 }, workers);
          const seen = upTo(parts.batches).flatMap((batch) => {
            const centres = upTo(parts.partsPerBatch).flatMap((i) => [
              ...centresOf(parts.part(batch, i)),
            ]);
            expect(centres.length / 3).toBe(parts.pointsIn(batch));
            expect(centres.length / 3).toBeLessThanOrEqual(batchSize ?? Infinity);
            return upTo(centres.length / 3).map((i) => `${pointAt(centres, i)}`);
          });
          expect([seen.length, new Set(seen).size]).toEqual([points.count, points.count]);
        },
      ),
      { numRuns: 30 },
    );
  });

  it("reaches the last node of a lattice of 2³³", () => {
    const points = latticeSet({ box, shape: [2048, 2048, 2048] });
    expect([...points.at(Float64Array.of(2 ** 33 - 1))]).toEqual([1, 2, 3]);
    const bricks = partition(points, { seed: 0 }, 2);
    expect([...centresOf(bricks.part(0, bricks.partsPerBatch - 1)).slice(-3)]).toEqual([1, 2, 3]);
  });
});

describe("points off a lattice", () => {
  const pointsOf = (
    problem: typeof sphere,
    options: SolverOptions,
  ): ReturnType<typeof createPointSet> =>
    createPointSet(prepare(problem).equation, resolveSettings(options));

  it("puts the counts that were asked for in each region", () => {
    const counts = { insidePoints: 100, outsidePoints: 200, wallPoints: 50, interfacePoints: 300 };
    const set = pointsOf(sphere, { points: "random", cellSize: 0.01, ...counts });
    const list = set.at(Float64Array.from(upTo(set.count)));
    const found = { insidePoints: 0, outsidePoints: 0, wallPoints: 0, interfacePoints: 0 };
    for (const point of upTo(set.count).map((i) => pointAt(list, i))) {
      const height = Math.hypot(...point) - 0.5;
      if (point.some((x) => Math.abs(x) === 1)) found.wallPoints++;
      else if (Math.abs(height) < 1e-12) found.interfacePoints++;
      else found[height < 0 ? "insidePoints" : "outsidePoints"]++;
    }
    expect(found).toEqual(counts);
    expect(set.cell).toEqual([0.01, 0.01, 0.01]);
  });

  it("refuses points in a region that does not exist, or outside the box", () => {
    expect(() => pointsOf(bulk, { points: "random", resolution: 6, insidePoints: 5 })).toThrow(
      /no such region/,
    );
    expect(() =>
      pointsOf(bulk, {
        points: [
          [0, 0, 0],
          [0, 2, 0],
        ],
      }),
    ).toThrow(/entry 2, \(0, 2, 0\)/);
  });
});
