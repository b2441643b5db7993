import fc from "fast-check";
import { expect, test } from "vitest";
import { excludedBySpheres } from "./excluded.ts";
import { type Sphere, unionOfSpheres } from "./spheres.ts";

const PROBE = 1.4;
const at = (spheres: Sphere[], ...point: number[]): number =>
  excludedBySpheres(spheres, PROBE).values(Float64Array.from(point))[0];

test("between two atoms the surface is the torus that the probe rolls along", () => {
  const pair: Sphere[] = [-2, 2].map((x) => ({ centre: [x, 0, 0], radius: 1.6 }));
  const waist = Math.sqrt(3 ** 2 - 2 ** 2) - PROBE;
  expect(at(pair, 0, 0.6 * waist, 0.8 * waist)).toBeCloseTo(0, 7);
  expect(at(pair, 3.6, 0, 0)).toBeCloseTo(0, 12);
  // An atom that is listed twice changes nothing.
  expect(at([...pair, ...pair], 0, waist, 0)).toBeCloseTo(0, 7);
});

test.each([
  [3.1, "solvent"],
  [2.95, "molecule"],
])("a cavity whose walls' centres are %d Å from its middle is %s", (distance, kind) => {
  const cage: Sphere[] = [0, 1, 2].flatMap((axis) =>
    [-distance, distance].map((x) => ({
      centre: [0, 1, 2].map((own) => (own === axis ? x : 0)),
      radius: 1.6,
    })),
  );
  const corners = [-1, 1].flatMap((x) => [-1, 1].flatMap((y) => [-1, 1].map((z) => [x, y, z])));
  cage.push(...corners.map((corner) => ({ centre: corner.map((x) => 2.2 * x), radius: 1.6 })));
  expect(at(cage, 0.1, 0, 0) > 0).toBe(kind === "solvent");
});

/** Places for the probe's centre that touch some atom, about 0.1 Å apart. */
function placesOf(spheres: Sphere[]): number[][] {
  const count = 12_000;
  const places = spheres.flatMap(({ centre, radius }) =>
    Array.from({ length: count }, (_, i) => {
      const [z, angle] = [1 - (2 * i + 1) / count, i * Math.PI * (3 - Math.sqrt(5))];
      const way = [
        Math.cos(angle) * Math.sqrt(1 - z * z),
        Math.sin(angle) * Math.sqrt(1 - z * z),
        z,
      ];
      return centre.map((x, axis) => x + (radius + PROBE) * way[axis]);
    }),
  );
  const room = unionOfSpheres(spheres).values(Float64Array.from(places.flat()));
  return places.filter((_, i) => room[i] > PROBE - 1e-9);
}

test("the level set is the distance to the nearest place that a search finds for the probe", () => {
  const point = fc.array(
    fc.integer({ min: -25, max: 25 }).map((n) => n / 10),
    { minLength: 3, maxLength: 3 },
  );
  const atom = fc.record({ centre: point, radius: fc.constantFrom(1, 1.5, 2) });
  fc.assert(
    fc.property(
      fc.array(atom, { minLength: 3, maxLength: 7 }),
      fc.array(point, { minLength: 12, maxLength: 12 }),
      (spheres, points) => {
        const [places, levelSet] = [placesOf(spheres), excludedBySpheres(spheres, PROBE)];
        for (const [x, y, z] of points.map((own) =>
          own.map((x, axis) => x + 0.0123 * (axis + 1) ** 2),
        )) {
          const here = Float64Array.of(x, y, z);
          const [level] = levelSet.values(here);
          if (level >= PROBE) continue;
          const nearest = places.reduce(
            (least, p) => Math.min(least, Math.hypot(p[0] - x, p[1] - y, p[2] - z)),
            9,
          );
          expect(level - (PROBE - nearest)).toBeGreaterThan(-1e-6);
          expect(level - (PROBE - nearest)).toBeLessThan(0.15);
          const [ahead] = levelSet.values(
            levelSet.gradients(here).map((slope, axis) => here[axis] + 1e-4 * slope),
          );
          expect((ahead - level) / 1e-4).toBeCloseTo(1, 4);
        }
      },
    ),
    { numRuns: 12 },
  );
});
