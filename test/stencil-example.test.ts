import { expect, it, vi } from "vitest";

it("bootstraps a fourth-order stencil from outside the library", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await import("../examples/fourth-order-stencil.ts");
  const errors = log.mock.calls.map(([line]) => Number(line.split("RMSE ")[1]));
  log.mockRestore();
  const [, builtIn, coarse, fine] = errors;
  expect(Math.log2(coarse / fine)).toBeGreaterThan(3.5);
  expect(fine).toBeLessThan(builtIn / 100);
});
