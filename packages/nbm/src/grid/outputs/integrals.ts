import type { Reduction } from "../../problem/model.ts";
import { LOBATTO, type Quadrature } from "../mesh/rules.ts";
import { sitesIn, sitesOn, type WeightedSites } from "../mesh/sites.ts";
import type { Solved } from "../solver/solved.ts";
import { domainOf } from "./domains.ts";
import type { Measurement } from "./measurement.ts";
import { addDerivative, valuesAt } from "./sites.ts";

/** An integral or a mean, unless there is nothing to take it over. */
export function integralOf(solved: Solved, output: Reduction): Measurement | undefined {
  const { mesh, basis } = solved.grid;
  const batches = (rules?: Quadrature): Iterable<WeightedSites> =>
    (output.on ? sitesOn : sitesIn)(mesh, domainOf(mesh, output), rules);
  const { sums, measures, sum, gross, measure } = sumsOf(solved, output, batches());
  if (measure === 0) return undefined;
  const divisor = output.kind === "mean" ? measure : 1;
  const mean = output.kind === "mean" ? sum / measure : 0;
  return {
    value: sum / divisor,
    typical: gross / divisor,
    measure,
    shares: sums.map((own, i) => (own - mean * measures[i]) / divisor),
    steps() {
      const others = sumsOf(solved, output, batches(LOBATTO[basis.order])).sums;
      return sums.map((own, i) => Math.abs(own - others[i]) / divisor);
    },
    addTo(adjoint) {
      for (const sites of batches())
        addDerivative(solved, output.integrand, sites, sites.weights, 1 / divisor, adjoint);
    },
  };
}

/** The integral and the measure: by element, and in all. `gross` is the integral of the size. */
interface Sums extends Record<"sum" | "gross" | "measure", number> {
  readonly sums: Float64Array;
  readonly measures: Float64Array;
}

function sumsOf(solved: Solved, { integrand }: Reduction, batches: Iterable<WeightedSites>): Sums {
  const [sums, measures] = [0, 1].map(() => new Float64Array(solved.grid.mesh.count));
  let [sum, gross, measure] = [0, 0, 0];
  for (const sites of batches) {
    const { weights, elements } = sites;
    const values = valuesAt(solved, integrand, sites);
    for (let at = 0; at < values.length; at++) {
      const term = weights[at] * values[at];
      sums[elements[at]] += term;
      measures[elements[at]] += weights[at];
      sum += term;
      gross += Math.abs(term);
      measure += weights[at];
    }
  }
  return { sums, measures, sum, gross, measure };
}
