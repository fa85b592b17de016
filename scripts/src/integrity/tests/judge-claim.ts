import { normalise, withoutLiterals } from "../source.ts";
import type { ParsedAssertion } from "./dialect.ts";

const EQUALITY = /(?:^|\.)(?:toBe|to(?:Strict)?Equal|is|same|eql?)$|equals?$|assert_eq$|assertIs$/i;
const TRUTH =
  /^(?:assert|(?:assert|require|\w?t)\.?(?:ok|true|truthy|isTrue)|toBeTruthy|toBeDefined|to\.be\.(?:true|ok))$/i;
const NEGATED = /not|never|_ne$/i;
const ALWAYS_TRUE =
  /^(?:true|True|[1-9]\d*|" [^"]+ ")$|(?:\| \||\bor) (?:true|True|1)$|^(?:true \| \||True or) /;
const NEVER_NEGATIVE = /^(?:len [\w. ]+|[\w. ]+ \. (?:length|size|len))$/;
const ONLY_EXISTS =
  /^(?:toBeDefined|toBeTruthy|not\.toBe(?:Null|Undefined)|to\.(?:exist|be\.ok)|assertIsNotNone|(?:assert|require)\.Not(?:Nil|Empty))$/;

const isConstant = (operand: string): boolean =>
  !/[\p{L}_$]|\$\{/u.test(withoutLiterals(operand)) && !operand.includes("${");

/** Two calls may well differ, and two constants that differ are a way to say "fail here". */
function cannotDiffer(left: string, right: string): boolean {
  const isPlain = !/[\w>\]]\s*\(|\+\+/.test(left.trim());
  return normalise(left) === normalise(right) && (isConstant(left) || isPlain);
}

function alwaysHolds(condition: string): boolean {
  const [left = "", right, ...more] = condition.split(/===?| is (?!not)/);
  if (right !== undefined && more.length === 0 && cannotDiffer(left, right)) return true;
  const text = normalise(condition);
  return (
    ALWAYS_TRUE.test(text) || (text.endsWith(" > = 0") && NEVER_NEGATIVE.test(text.slice(0, -6)))
  );
}

/** Whether an assertion passes whatever the code under test does. */
export function cannotFail({ verb, operands: [first, second] }: ParsedAssertion): boolean {
  if (first === undefined) return false;
  // `expect(x)` with no matcher.
  if (verb === "") return true;
  if (verb === "if") {
    const [left = "", right] = first.split("!=");
    return (
      /^false(?: & &|$)|& & false$/.test(normalise(first)) ||
      (right !== undefined && cannotDiffer(left, right))
    );
  }
  if (NEGATED.test(verb)) return false;
  if (TRUTH.test(verb)) return alwaysHolds(first);
  if (second === undefined) return false;
  if (/GreaterThanOrEqual$|GreaterEqual$/.test(verb)) return alwaysHolds(`${first} >= ${second}`);

  return (
    EQUALITY.test(verb) &&
    (cannotDiffer(first, second) || (normalise(second) === "true" && alwaysHolds(first)))
  );
}

/** What an assertion is about: its first operand that is not a constant, or the left of its comparison. */
export function subjectOf({ operands }: ParsedAssertion): string {
  const operand = operands.find((text) => !isConstant(text)) ?? "";
  return normalise(operand.split(/[!=]==?| is /)[0] ?? "");
}

/** What an assertion says, whichever library words it and whatever message it has. */
export function essenceOf({ verb, operands }: ParsedAssertion): string {
  return operands.length === 0
    ? verb
    : `${NEGATED.test(verb)} ${normalise(operands.slice(0, 2).join(","))}`;
}

/** Whether an assertion pins a value, only asks that there be one, or does something else. */
export function strengthOf({
  verb,
  operands: [first = ""],
}: ParsedAssertion): "exact" | "exists" | "other" {
  if (ONLY_EXISTS.test(verb)) return "exists";
  if (!TRUTH.test(verb)) return EQUALITY.test(verb) && !NEGATED.test(verb) ? "exact" : "other";
  if (/==(?!=?\s*(?:true|True)\b)/.test(first) && !first.includes("!=")) return "exact";
  return "exists";
}
