// The primitive behind `scan`. It has several results, so it gives a bundle, from which a second
// primitive takes each. To the interpreter a bundle is all their numbers, end to end, in float64.

import { apply, type Primitive, valuesOf } from "../core/apply.ts";
import { wrap, zeros } from "../core/create.ts";
import type { Values } from "../core/dtype.ts";
import { interpreted, isPendingView } from "../core/evaluate.ts";
import { range, sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import { replay, stepsTo, type Trace, trace } from "../core/trace.ts";
import type { Spec } from "../graph/graph.ts";
import { graphOf } from "../graph/simplify.ts";
import { linearize } from "../transforms/grad.ts";
import { vmap } from "../transforms/vmap.ts";
import { batchAll, moveAxis } from "./layout.ts";

/** From the carries and a row of each scanned tensor: the next carries, then what to stack. */
type Step = (carries: readonly Tensor[], rows: readonly Tensor[]) => Tensor[];

interface Course {
  readonly carries: readonly Tensor[];
  readonly scanned: readonly Tensor[];
  readonly length: number;
  readonly reverse: boolean;
}

/** A traced step, whose inputs are the carries, the rows, and then all that it closed over. */
type Body = Omit<Trace<unknown>, "result">;

/** Interpreting an operation costs as much as this many elements, whatever its size. */
const OVERHEAD = 300;

/** The last carries, and then each further output of the step, stacked. */
export function loop(step: Step, course: Course): Tensor[] {
  const body = traceStep(step, course);
  const specs = resultSpecs(body, course);
  if (course.length === 0)
    return specs.map(({ shape, dtype }, i) => course.carries[i] ?? zeros(shape, { dtype }));
  const bundle = bundleOf(body, course);
  let end = 0;
  return specs.map((spec, index) => {
    end += sizeOf(spec.shape);
    return resultOf(bundle, index, end - sizeOf(spec.shape), spec, index >= course.carries.length);
  });
}

function traceStep(step: Step, { carries, scanned }: Course): Body {
  const rows = scanned.map(({ shape, dtype }) => ({ shape: shape.slice(1), dtype }));
  const traced = trace("scan", step, [carries, scanned], [...carries, ...rows]);
  const { outputs } = traced;
  // Views of what it closes over stay inside, or each number would come in as a whole tensor.
  const own = new Set([...traced.inputs, ...traced.steps.map(({ output }) => output)]);
  const steps = stepsTo(outputs, (x) => own.has(x) || isPendingView(x));
  const made = new Set(steps.map(({ output }) => output));
  const read = [...steps.flatMap(({ inputs }) => inputs), ...outputs].filter((x) => !made.has(x));
  return { inputs: [...new Set([...traced.inputs, ...read])], outputs, steps };
}

function resultSpecs({ outputs }: Body, { carries, length }: Course): Spec[] {
  return outputs.map(({ shape, dtype }, i) => ({
    shape: carries[i] ? shape : [length, ...shape],
    dtype,
  }));
}

function run(body: Body, args: readonly Tensor[]): Tensor[] {
  return body.outputs.map(replay(body, args, (step, inputs) => apply(inputs, step.primitive)));
}

function bundleOf(body: Body, course: Course): Tensor {
  const { length, reverse } = course;
  const [carries, scanned] = [course.carries.length, course.scanned.length];
  const closed = body.inputs.slice(carries + scanned);
  const split = <T>(list: readonly T[]): [T[], T[], T[]] => [
    list.slice(0, carries),
    list.slice(carries, carries + scanned),
    list.slice(carries + scanned),
  ];
  const primitive: Primitive = {
    operation: { kind: "scan", body: graphOf(body), carries, scanned, length, reverse },
    shape: [resultSpecs(body, course).reduce((size, { shape }) => size + sizeOf(shape), 0)],
    dtype: "float64",
    work: length * body.steps.reduce((sum, { output }) => sum + OVERHEAD + output.size, OVERHEAD),
    evaluate: (inputs, out) => interpretLoop(body, course, inputs, out),
    reverse: () => [],
    reverseResults: (cotangents, inputs, wanted) => {
      const [first, xs, constants] = split(inputs);
      const forward = { carries: first, scanned: xs, length, reverse };
      return reverseLoop(body, forward, constants, cotangents, wanted);
    },
    batch: (inputs, batched, size) => {
      const [[first, xs, constants], [firstVary, xsVary]] = [split(inputs), split(batched)];
      const inAxes = batched.map((varies, i) => (varies || i < carries ? 0 : null));
      const all = vmap((...args: Tensor[]) => run(body, args), { inAxes });
      const wider = {
        carries: batchAll(first, firstVary, size),
        scanned: xs.map((x, i) => (xsVary[i] ? moveAxis(x, 0, 1) : x)),
        length,
        reverse,
      };
      return bundleOf(
        traceStep((now, rows) => all(...now, ...rows, ...constants), wider),
        wider,
      );
    },
  };
  return apply([...course.carries, ...course.scanned, ...closed], primitive);
}

function resultOf(
  bundle: Tensor,
  index: number,
  offset: number,
  spec: Spec,
  isStacked: boolean,
): Tensor {
  const { shape, dtype } = spec;
  return apply([bundle], {
    operation: { kind: "result", index },
    shape,
    dtype,
    evaluate: ([all], out) => out.set(all.subarray(offset, offset + out.length)),
    reverse: (values) => (dtype === "int32" ? [] : [() => ({ values, result: index })]),
    batch: ([wider], _, size) => {
      const axis = Number(isStacked);
      const batch = { shape: shape.toSpliced(axis, 0, size), dtype };
      return moveAxis(resultOf(wider, index, offset * size, batch, isStacked), axis, 0);
    },
  });
}

function interpretLoop(body: Body, course: Course, inputs: readonly Values[], out: Values): void {
  const { carries, scanned, length, reverse } = course;
  let state = inputs.slice(0, carries.length);
  for (let turn = 0; turn < length; turn++) {
    const row = reverse ? length - 1 - turn : turn;
    const args = body.inputs.map(({ shape, dtype, size }, i) => {
      const isRow = i >= carries.length && i < carries.length + scanned.length;
      const values = isRow ? inputs[i].subarray(row * size, (row + 1) * size) : inputs[i];
      return wrap(state[i] ?? values, { shape, dtype });
    });
    const outputs = interpreted(() => run(body, args).map(valuesOf));
    state = outputs.slice(0, carries.length);
    let offset = 0;
    for (const [i, values] of outputs.entries()) {
      out.set(values, offset + (state[i] ? 0 : row * values.length));
      offset += (state[i] ? 1 : length) * values.length;
    }
  }
}

/**
 * The outputs of a step through which a cotangent flows. The rest get none, and not zeros, which
 * would turn an infinite slope of some unused figure into NaN.
 */
function activeOutputs(body: Body, carries: number, cotangents: readonly unknown[]): number[] {
  const active = new Set(range(body.outputs.length).filter((i) => cotangents[i]));
  for (let count = 0; count < active.size; ) {
    count = active.size;
    const needed = new Set([...active].map((i) => body.outputs[i]));
    for (const { output, inputs } of body.steps.toReversed())
      if (needed.has(output) && output.dtype !== "int32") for (const x of inputs) needed.add(x);
    for (const i of range(carries))
      if (needed.has(body.inputs[i]) && body.inputs[i].dtype !== "int32") active.add(i);
  }
  return [...active].sort((a, b) => a - b);
}

/** Runs the loop again to keep each carry, and then a loop the other way that pulls back each step. */
function reverseLoop(
  body: Body,
  forward: Course,
  constants: readonly Tensor[],
  cotangents: readonly (Tensor | undefined)[],
  wanted: readonly boolean[],
): (Tensor | undefined)[] {
  const { carries, scanned, length, reverse } = forward;
  const [rowsFrom, constantsFrom] = [carries.length, carries.length + scanned.length];
  const history = loop(
    (now, rows) => [...run(body, [...now, ...rows, ...constants]).slice(0, rowsFrom), ...now],
    forward,
  ).slice(rowsFrom);

  // Positions among the step's outputs and inputs, which both start with the carries.
  const active = activeOutputs(body, rowsFrom, cotangents);
  const [carried, stacked] = [
    active.filter((i) => i < rowsFrom),
    active.filter((i) => i >= rowsFrom),
  ];
  const asked = range(wanted.length).filter((i) => wanted[i] && body.inputs[i].dtype !== "int32");
  const summed = asked.filter((i) => i >= constantsFrom);
  const varied = [
    ...carried,
    ...summed,
    ...asked.filter((i) => i >= rowsFrom && i < constantsFrom),
  ];
  if (varied.length === 0) return [];

  const back: Step = (later, rows) => {
    const args = [...rows.slice(0, constantsFrom), ...constants];
    const step = (...own: Tensor[]): Tensor[] =>
      run(
        body,
        args.map((x, i) => own[varied.indexOf(i)] ?? x),
      );
    const [, pullBack] = linearize(
      "grad",
      step,
      varied.map((i) => args[i]),
    );
    const seeds = [...later.slice(0, carried.length), ...rows.slice(constantsFrom)];
    const slopes = pullBack(active.map((output, i) => [output, seeds[i]]));
    return slopes.map((slope, i) => (summed.includes(varied[i]) ? later[i].add(slope) : slope));
  };
  const none = (i: number): Tensor => zeros(body.inputs[i].shape, body.inputs[i]);
  const results = loop(back, {
    carries: [...carried.map((i) => cotangents[i] ?? none(i)), ...summed.map(none)],
    scanned: [...history, ...scanned, ...stacked.map((i) => cotangents[i] as Tensor)],
    length,
    reverse: !reverse,
  });
  return wanted.map((_, i) => results[varied.indexOf(i)]);
}
