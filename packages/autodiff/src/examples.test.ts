import { beforeAll, describe, expect, it, vi } from "vitest";
import { checkGradient } from "./index.ts";

describe("examples", () => {
  beforeAll(() => void vi.spyOn(console, "log").mockImplementation(() => {}));

  it("the curve fit recovers the wave", async () => {
    const { fitted } = await import("../examples/curve-fit.ts");
    const found = Object.values(fitted).map((value) => value.item());
    expect(found).toEqual([2, 0.5, 3].map((value) => expect.closeTo(value, 1.5)));
  });

  it("the classifier is right on new points", async () => {
    expect((await import("../examples/classifier.ts")).accuracy).toBeGreaterThan(0.98);
  });

  it("the throw hits its target, by gradients that match differences", async () => {
    const { flight, launch } = await import("../examples/projectile.ts");
    expect(flight(launch).toArray()).toEqual([expect.closeTo(20, 6), expect.closeTo(3, 6)]);
    expect(() => checkGradient((velocity) => flight(velocity).at(0), launch)).not.toThrow();
  });
});
