import { normalise, withoutLiterals } from "../normalise.ts";
import type { ParsedAssertion } from "./dialect.ts";

const EQUALITY =
  /(?:^|\.)(?:toBe|to(?:Strict)?Equal|is|same|eql?|be)$|equals?(?:To)?$|assert_eq$|assertIs$/i;
const TRUTH =
  /^(?:assert|(?:assert|require|\w?t)\.?(?:ok|true|truthy|isTrue)|toBeTruthy|toBeDefined|to\.be\.(?:true|ok)|to\.be_truthy|Should\.BeTrue|assertThat\.isTrue)$/i;
const NEGATED = /not|never|refute|wont|_ne$/i;
/** Tested on normalised code, in which `||` reads `| |` and `>=` reads `> =`. */
const ALWAYS_TRUE =
  /^(?:true|True|[1-9]\d*|" [^"]+ ")$|(?:\| \||\bor) (?:true|True|1)$|^(?:true \| \||True or) /;
const NEVER_NEGATIVE = /^(?:len [\w. ]+|[\w. ]+ \. (?:length|size|len))$/;
const ONLY_EXISTS =
  /^(?:toBeDefined|toBeTruthy|not\.toBe(?:Null|Undefined)|to\.(?:exist|be\.ok)|assertIsNotNone|(?:assert|require)\.Not(?:Nil|Empty)|assertNotNull|assertThat\.isNotNull|Assert\.(?:Is)?NotNull|Should\.NotBeNull|refute_nil|not_to\.be_nil)$/;

const isConstant = (operand: string): boolean =>
  !/[\p{L}_$]|\$\{/u.test(withoutLiterals(operand)) && !operand.includes("${");

/**
 * Whether both sides are the same expression with no call or increment in it. Two calls may return
 * different values, and two different constants are a deliberate way to fail.
 */
function cannotDiffer(left: string, right: string): boolean {
  const isPlain = !/[\w>\]]\s*\(|\+\+/.test(left.trim());
  return normalise(left) === normalise(right) && (isConstant(left) || isPlain);
}

function alwaysHolds(condition: string): boolean {
  const [left = "", right, ...more] = condition.split(/===?| is (?!not)/);
  if (right !== undefined && more.length === 0 && cannotDiffer(left, right)) return true;

  const text = normalise(condition);
  if (ALWAYS_TRUE.test(text)) return true;

  const atLeastZero = " > = 0";
  return text.endsWith(atLeastZero) && NEVER_NEGATIVE.test(text.slice(0, -atLeastZero.length));
}

/** For Go's `if got != want { t.Error() }`, where the condition describes the failure. */
function neverHolds(condition: string): boolean {
  if (/^false(?: & &|$)|& & false$/.test(normalise(condition))) return true;

  const [left = "", right] = condition.split("!=");
  return right !== undefined && cannotDiffer(left, right);
}

/** Whether an assertion passes whatever the code under test does. */
export function cannotFail({ verb, operands: [first, second] }: ParsedAssertion): boolean {
  if (first === undefined) return false;
  // `expect(x)` with no matcher.
  if (verb === "") return true;
  if (verb === "if") return neverHolds(first);
  if (NEGATED.test(verb)) return false;
  if (TRUTH.test(verb)) return alwaysHolds(first);
  if (second === undefined) return false;
  if (/GreaterThanOrEqual$|GreaterEqual$/.test(verb)) return alwaysHolds(`${first} >= ${second}`);

  return (
    EQUALITY.test(verb) &&
    (cannotDiffer(first, second) || (normalise(second) === "true" && alwaysHolds(first)))
  );
}

/**
 * What an assertion is about: its first operand that is not a constant, or the left of its
 * comparison.
 */
export function subjectOf({ operands }: ParsedAssertion): string {
  const operand = operands.find((text) => !isConstant(text)) ?? "";
  return normalise(operand.split(/[!=]==?| is /)[0] ?? "");
}

/**
 * What an assertion says, in a form that does not depend on the library or on the failure message.
 */
export function meaningOf({ verb, operands }: ParsedAssertion): string {
  if (operands.length === 0) return verb;

  const compared = normalise(operands.slice(0, 2).join(","));
  return `${NEGATED.test(verb)} ${compared}`;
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
