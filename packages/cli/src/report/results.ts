/** How well a problem was answered, and the numbers that it asked for. */

import type { Problem, SolveResult, Summary } from "@jumpcut/nbm";
import type { ErrorNorms } from "@jumpcut/nbm/internal";
import { estimateCells, NO_DERIVATIVE, NOT_CONVERGING } from "../estimates.ts";
import { counted } from "../output.ts";
import type { FactGroup, Headline, History, OutputRow } from "./data.ts";
import { typeset, typesetNumbers } from "./numbers.ts";
import { outputText } from "./statement.ts";

const HISTORY_POINTS = 1000;

function errorHeadline(label: string, { rmse, max, relativeL2 }: ErrorNorms): Headline {
  return {
    label,
    text: typeset(rmse),
    note: `max ${typeset(max)} · relative ${typeset(relativeL2)}`,
  };
}

export function runHeadlines(summary: Summary): Headline[] {
  const { method, steps, seconds, parameters, estimatedError, error, adapter } = summary;

  const [step, parameter] = method === "grid" ? ["iteration", "unknown"] : ["step", "weight"];
  const notes = [counted(steps, step), counted(parameters, parameter), adapter];
  return [
    ...(summary.effective ? [] : [errorHeadline("estimated RMSE", estimatedError)]),
    ...(error ? [errorHeadline("true RMSE", error)] : []),
    {
      label: `${method} method`,
      text: `${seconds < 100 ? typeset(seconds) : Math.round(seconds).toLocaleString("en")} s`,
      note: notes.filter(Boolean).join(" · "),
    },
  ];
}

export function outputRows(problem: Problem, { outputs }: Summary): OutputRow[] {
  return Object.entries(outputs).map(([name, output]) => {
    const [value, error] = estimateCells(output).map(typesetNumbers);
    return {
      name,
      meaning: outputText(problem, name),
      value,
      error,
      remark: output.converges === false ? NOT_CONVERGING : undefined,
    };
  });
}

/** For each output, its parameters, by how much 1% more of each moves it. The one that matters most is first. */
export function sensitivityGroups({ parameters = {} }: Problem, { outputs }: Summary): FactGroup[] {
  return Object.entries(outputs).flatMap(([name, { derivatives }]) => {
    if (!derivatives) return [];
    const facts = Object.entries(derivatives)
      .map(([label, { value, estimatedError, exists }]) => {
        const percent = Math.abs(parameters[label]) / 100;
        const step = percent === 0 ? " for each unit" : "";
        const [change, error] = [value, estimatedError].map((own) => own * (percent || 1));
        const text =
          exists === false ? NO_DERIVATIVE : `${typeset(change, 3)} ± ${typeset(error, 1)}${step}`;
        return { label, text, size: exists === false ? 0 : Math.abs(value * percent) };
      })
      .sort((a, b) => b.size - a.size)
      .map(({ label, text }) => ({ label, text }));
    return { title: `change in ${name}, for 1% more of`, facts };
  });
}

/** The flows that are more than rounding beside the largest. */
export function flowGroups({ flows }: Summary): FactGroup[] {
  const largest = Math.max(...Object.values(flows).map(Math.abs));
  const facts = Object.entries(flows)
    .filter(([, flow]) => Math.abs(flow) > 1e-9 * largest)
    .map(([label, flow]) => ({ label, text: typeset(flow, 4) }));
  return facts.length > 0 ? [{ title: "flows in", facts }] : [];
}

/** The curves of convergence, the more telling one first. */
export function historiesOf({ history, summary }: SolveResult): History[] {
  const isDrawable = ([, value]: [number, number]): boolean => value > 0 && value < Infinity;
  const stride = Math.ceil(history.length / HISTORY_POINTS);
  const points: History["points"] = [];
  history.forEach((loss, index) => {
    if (index % stride === 0 || index === history.length - 1) points.push([index + 1, loss]);
  });
  const [stepLabel, valueLabel] =
    summary.method === "grid" ? ["iteration", "relative residual"] : ["step", "loss"];
  const steps = { name: `${stepLabel}s`, stepLabel, valueLabel, points: points.filter(isDrawable) };
  const grids: History = {
    name: "grids",
    stepLabel: "unknowns",
    valueLabel: "estimated relative error",
    logarithmic: true,
    points: summary.refinements
      .map(({ unknowns, error }): [number, number] => [unknowns, error])
      .filter(isDrawable),
  };
  return grids.points.length > 1 && summary.stop !== "resolution" ? [grids, steps] : [steps];
}
