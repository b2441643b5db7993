import { InputError } from "@jumpcut/geometry";
import { isMaterial } from "../problem/model.ts";
import { checkByName, withParameters } from "../problem/parameters.ts";
import type { Problem } from "../problem/problem.ts";
import { lazyResult, type ResultDetails, type RunRecord, type SolveResult } from "../result.ts";
import { modelView } from "../solution/regions.ts";
import type { FamilySummary, Summary } from "../summary.ts";
import { type FamilyData, fieldReader } from "./data.ts";
import { type MemberOutputs, outputReader } from "./outputs.ts";
import { poseAt } from "./plan.ts";
import { type Assignment, memberValues, placeOf } from "./ranges.ts";

/** One member of a family of solutions, from which any other is had with no solve. */
export interface Family extends SolveResult {
  readonly summary: Omit<Summary, "outputs"> & {
    readonly outputs: MemberOutputs;
    readonly family: FamilySummary;
  };
  /** The member with other values of the parameters that vary. One outside its range throws. */
  member(set: Readonly<Record<string, number>>): Family;
}

export const isFamily = (result: SolveResult): result is Family => "member" in result;

/** The member that the record names. Shapes are built only when a field is first asked for. */
export function familyOf(problem: Problem, data: FamilyData, record: RunRecord): Family {
  const { ranges, places } = data;
  const { family, estimatedError } = record.summary;
  if (!family) throw new InputError("the stored family lacks its summary");
  const [outputsAt, fieldsAt] = [outputReader(data.outputs, ranges, places), fieldReader(data)];
  // Where a member errs is not known, only by how much.
  const error = (points: Float64Array): Float64Array =>
    new Float64Array(points.length / 3).fill(estimatedError.rmse);

  const detailsAt = (values: Assignment): ResultDetails => {
    const posed = poseAt(problem, values);
    const { model, exact } = posed;
    const materials = fieldsAt(model, placeOf(ranges, values)).map((u, i) =>
      u && isMaterial(model.regions[i]) ? { u, error, exact: exact?.[i] } : undefined,
    );
    return { problem: posed, representation: { family: data }, view: modelView(model, materials) };
  };
  const memberAt = (values: Assignment): Family => {
    const summary = {
      ...record.summary,
      outputs: outputsAt(values),
      family: { ...family, member: values },
    };
    const member = (set: Assignment = {}): Family => {
      checkByName("the member", set);
      refuseFixed(problem, family, set);
      return memberAt(memberValues(ranges, values, set));
    };
    return lazyResult(() => detailsAt(values), { ...record, summary, member });
  };
  return memberAt(family.member);
}

/** A parameter that does not vary may be set only to the value that it has. */
function refuseFixed(problem: Problem, { over }: FamilySummary, set: Assignment): void {
  for (const [name, value] of Object.entries(set)) {
    const own = problem.parameters?.[name];
    if (Object.hasOwn(over, name) || value === own) continue;
    withParameters(problem, { [name]: value });
    const varied = Object.keys(over).join(", ");
    throw new InputError(`${name} is ${own} throughout this family, which varies only ${varied}`);
  }
}
