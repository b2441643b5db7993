import jsep from "jsep";
import { InputError } from "../input/error.ts";

const MAX_FORMULA_LENGTH = 50_000;
const MAX_NESTING = 100;

/**
 * jsep drops parentheses, and then `(-x)^2` and `-x^2` look alike. So a group is handed to it as a
 * call of this name, which a formula cannot contain.
 */
export const GROUP = "$";

export const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u;
const NUMBER = /^\.?\d/;
const OPERATOR = /^(\*\*|[<>]=?|[-+*/^(),])$/;
const TOKEN = /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|[<>]=|\S/gu;

/** The syntax tree of a formula. jsep's own settings are global, so they are left as they are. */
export function parseSyntax(text: string): jsep.Expression {
  if (text.length > MAX_FORMULA_LENGTH) {
    throw new InputError(
      `the formula has ${text.length} characters; the limit is ${MAX_FORMULA_LENGTH}`,
    );
  }
  const tokens = plainSpelling(text).match(TOKEN) ?? [];
  if (tokens.length === 0) throw new InputError("the formula is empty");
  checkSequence(tokens);
  checkNesting(tokens);
  const respelt = tokens.map((token, at) => {
    if (token === "^") return "**";
    return token === "(" && !NAME.test(tokens[at - 1] ?? "") ? `${GROUP}(` : token;
  });
  return jsep(respelt.join(" "));
}

/** Replaces the typography of formulas pasted from papers. */
function plainSpelling(text: string): string {
  return text
    .replace(/⁻?[⁰¹²³⁴-⁹]+/g, (power) => `^(${power.normalize("NFKC")})`)
    .replace(/[−–‐‑]/g, "-")
    .replace(/[×·⋅∗]/g, "*")
    .replaceAll("÷", "/")
    .replaceAll("≤", "<=")
    .replaceAll("≥", ">=");
}

const isValue = (token: string): boolean => NUMBER.test(token) || NAME.test(token);
const isSign = (token: string): boolean => token === "-" || token === "+";

/** Values and operators must alternate. jsep would let `2 x` and `max(x y)` pass. */
function checkSequence(tokens: readonly string[]): void {
  let afterValue = false;
  tokens.forEach((token, at) => {
    if (!isValue(token) && !OPERATOR.test(token)) {
      throw syntaxError(`unexpected "${token}"`, tokens, at);
    }
    const opensCall = token === "(" && NAME.test(tokens[at - 1] ?? "");
    const startsValue = isValue(token) || token === "(";
    if (afterValue && startsValue && !opensCall) {
      const pair = `"${tokens[at - 1]}" and "${token}"`;
      throw syntaxError(`an operator such as * is missing between ${pair}`, tokens, at);
    }
    if (!afterValue && !startsValue && !isSign(token)) {
      throw syntaxError(`a value is missing before "${token}"`, tokens, at);
    }
    afterValue = isValue(token) || token === ")";
  });
  const last = tokens.length - 1;
  if (!afterValue) throw syntaxError(`a value is missing after "${tokens[last]}"`, tokens, last);
}

/** Parentheses must pair up. They and runs of signs are what jsep recurses on. */
function checkNesting(tokens: readonly string[]): void {
  const open: number[] = [];
  let signs = 0;
  tokens.forEach((token, at) => {
    if (token === "(") open.push(at);
    if (token === ")" && open.pop() === undefined) throw syntaxError('")" has no "("', tokens, at);
    if (token === "," && !NAME.test(tokens[(open.at(-1) ?? 0) - 1] ?? "")) {
      throw syntaxError('unexpected ","; write decimals with a point', tokens, at);
    }
    signs = isSign(token) ? signs + 1 : 0;
    if (signs > 3) throw syntaxError("too many signs in a row", tokens, at);
    if (open.length > MAX_NESTING) {
      throw new InputError(`the formula is nested too deeply; the limit is ${MAX_NESTING} levels`);
    }
  });
  if (open.length > 0) throw syntaxError('"(" is never closed', tokens, open[0]);
}

function syntaxError(cause: string, tokens: readonly string[], at: number): InputError {
  const near = tokens.slice(Math.max(0, at - 4), at + 5).join(" ");
  return new InputError(`${cause}, near "${near.slice(0, 80)}"`);
}
