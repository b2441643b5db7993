import { InputError } from "@jumpcut/geometry";
import type { Output } from "../../problem/model.ts";
import type { Solved } from "../solver/solved.ts";
import { extremeOf } from "./extremes.ts";
import { type Flows, numbersOf } from "./flows.ts";
import { integralOf } from "./integrals.ts";
import type { Measurement } from "./measurement.ts";
import { addDerivativeAt, siteOfPoint, U, valueAt, valuesAt } from "./sites.ts";

/** An output on one grid. `size` is the root mean square of u. */
export function measure(solved: Solved, flows: Flows, output: Output, size: number): Measurement {
  const measurement = find(solved, flows, output, size);
  if (measurement) return measurement;
  const where = "in" in output && !output.on ? "in that region" : "there";
  throw new InputError(`${output.key} has no value: no material was found ${where}`, {
    key: output.key,
  });
}

function find(solved: Solved, flows: Flows, output: Output, size: number): Measurement | undefined {
  if (output.kind === "flow") {
    const isTouched = numbersOf(output.through).some((number) => flows.isTouched[number]);
    return isTouched ? flows.through(output.through) : undefined;
  }
  if (output.kind === "mean" || output.kind === "integral") return integralOf(solved, output);
  if (output.kind !== "at") return extremeOf(solved, output);
  const sites = siteOfPoint(solved, output.at);
  if (!sites) return undefined;
  const atPoint = (): number => valuesAt(solved, U, sites)[0];
  const places = [{ medium: sites.medium, at: output.at }];
  return {
    value: atPoint(),
    places,
    readOn: (other) => valueAt(other, U, places[0]),
    atPoint,
    typical: size,
    addTo: (adjoint, on = solved) => addDerivativeAt(on, U, places, adjoint),
  };
}
