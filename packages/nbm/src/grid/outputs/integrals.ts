import type { Reduction } from "../../problem/model.ts";
import { VolumeRule } from "../form/volume.ts";
import { roughnessOf, spread } from "../functions/roughness.ts";
import { SurfaceRule } from "../mesh/facets.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Solved } from "../solver/solved.ts";
import { type Batch, elementsIn, facetsIn } from "./domains.ts";
import type { Measurement } from "./measurement.ts";
import { addDerivative, type Sites, valuesAt } from "./sites.ts";

type Rule = Sites & { readonly weights: Float64Array };

function inVolume(mesh: Mesh, { medium, members }: Batch): Rule {
  const { local, weights } = new VolumeRule(mesh, members);
  const elements = new Int32Array(weights.length);
  for (let at = 0; at < elements.length; at++) elements[at] = members[at >> 3];
  return { medium, elements, local, weights };
}

function onSurface(mesh: Mesh, { medium, members }: Batch): Rule {
  const { local, weights, starts } = new SurfaceRule(mesh, members);
  const elements = new Int32Array(weights.length);
  for (let i = 0; i < members.length; i++)
    elements.fill(mesh.facets.inner[members[i]], starts[i], starts[i + 1]);
  return { medium, elements, local: local.view(), weights: weights.view() };
}

/** An integral or a mean, unless there is nothing to take it over. */
export function integralOf(solved: Solved, output: Reduction): Measurement | undefined {
  const { mesh } = solved.grid;
  const [batches, ruleOf] = output.on
    ? [facetsIn(mesh, output), onSurface]
    : [elementsIn(mesh, output), inVolume];
  if (batches.length === 0) return undefined;
  const [shares, measures] = [new Float64Array(mesh.count), new Float64Array(mesh.count)];
  let [sum, gross, measure] = [0, 0, 0];
  for (const batch of batches) {
    const rule = ruleOf(mesh, batch);
    const values = valuesAt(solved, output.integrand, rule);
    for (let at = 0; at < values.length; at++) {
      const term = rule.weights[at] * values[at];
      shares[rule.elements[at]] += term;
      measures[rule.elements[at]] += rule.weights[at];
      sum += term;
      gross += Math.abs(term);
      measure += rule.weights[at];
    }
  }
  const divisor = output.kind === "mean" ? measure : 1;
  const mean = output.kind === "mean" ? sum / measure : 0;
  for (let i = 0; i < shares.length; i++) shares[i] = (shares[i] - mean * measures[i]) / divisor;
  return {
    value: sum / divisor,
    typical: gross / divisor,
    shares,
    steps() {
      const steps = new Float64Array(mesh.count);
      const size = output.on ? 4 : 8;
      for (const { medium, members } of batches) {
        // The corners of a cut element's rule lie outside it, where the formula need not hold.
        const isWhole = (member: number): boolean =>
          mesh.shapeAt[output.on ? mesh.facets.inner[member] : member] === 0;
        const rule = ruleOf(mesh, { medium, members: members.filter(isWhole) });
        const local = spread(rule.local, size);
        const [values, wider] = [rule, { ...rule, local }].map((sites) =>
          valuesAt(solved, output.integrand, sites),
        );
        roughnessOf(values, wider, rule.weights, size).forEach((rough, group) => {
          steps[rule.elements[size * group]] += rough / divisor;
        });
      }
      return steps;
    },
    addTo(adjoint) {
      for (const batch of batches) {
        const rule = ruleOf(mesh, batch);
        addDerivative(solved, output.integrand, rule, rule.weights, 1 / divisor, adjoint);
      }
    },
  };
}
