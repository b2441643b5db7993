import { field } from "@jumpcut/geometry";
import fc from "fast-check";
import { expect, it } from "vitest";
import { latticeOf } from "../../problem/lattice.ts";
import { CUBE } from "../../testing/paper-problems.ts";
import { labelBrick, recallLabels } from "./labels.ts";

const lattice = latticeOf(CUBE, 80);
const levelSet = field("hypot(x - 0.6, y, z) - 0.5");

it("recalls any brick's labels from its memo, also where a run outgrows one character", () => {
  const triple = (min, max) => fc.tuple(...Array(3).fill(fc.integer({ min, max })));
  const property = fc.property(triple(0, 40), triple(1, 40), (start, shape) => {
    const brick = { lattice, block: { start, shape } };
    const { labels, memo } = labelBrick(levelSet, brick);
    expect(Buffer.compare(recallLabels(memo, brick), labels)).toBe(0);
  });
  // Only the last planes of this brick meet the interface.
  const mostlyPlain = [
    [38, 20, 1],
    [40, 40, 22],
  ];
  fc.assert(property, { examples: [mostlyPlain] });
});
