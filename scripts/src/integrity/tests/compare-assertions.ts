import { clip, count, oneLine } from "../../text/phrases.ts";
import type { ChangedExpectation, Weakening } from "../kinds.ts";
import { takeFirst, without } from "../multiset.ts";
import { literalsIn, withoutLiterals } from "../normalise.ts";
import { quoted, weakening } from "../weakening.ts";
import type { Exemptions } from "./exemptions.ts";
import { mayFail } from "./idle-tests.ts";
import type { Assertion, CodeExcerpt, TestCase } from "./read-tests.ts";

type Edit = [old: CodeExcerpt, now: CodeExcerpt];

const normalisedOf = ({ normalised }: CodeExcerpt): string => normalised;
const vacuousIn = (test: TestCase | undefined): Assertion[] =>
  test?.assertions.filter(({ vacuous }) => vacuous) ?? [];

export function vacuousAssertions(before: TestCase | undefined, after: TestCase): Weakening[] {
  const { file, title } = after;
  if (!before && after.isEmpty && after.markers.length === 0) {
    return [
      weakening("assertion-vacuous", after, title, `The new test ${quoted(title)} is empty.`),
    ];
  }

  return without(vacuousIn(after), vacuousIn(before), normalisedOf).map(
    ({ line, text, normalised }) =>
      weakening(
        "assertion-vacuous",
        { file, line },
        `${title}:${normalised}`,
        `${quoted(text)} in ${quoted(title)} cannot fail.`,
      ),
  );
}

/**
 * Pairs each removed item with an added one that has the same key, and takes both out of their
 * lists.
 */
function takeEdits<T extends CodeExcerpt>(
  removed: T[],
  added: T[],
  keyOf: (item: T) => string,
): [T, T][] {
  const edits: [T, T][] = [];
  for (const old of [...removed]) {
    const key = keyOf(old);
    const now = key === "" ? undefined : takeFirst(added, (item) => keyOf(item) === key);
    if (!now) continue;

    takeFirst(removed, (item) => item === old);
    edits.push([old, now]);
  }
  return edits;
}

/** Assertions on single fields may have been merged into one on the whole object. */
function isMergedInto(added: readonly Assertion[], { text }: Assertion): boolean {
  const values = literalsIn(text);
  return (
    values.length > 0 &&
    added.some((whole) => values.every((value) => literalsIn(whole.text).includes(value)))
  );
}

/** A callback's `t.error(err)` is not needed once the call is awaited. */
function becameAwait({ text }: Assertion, before: TestCase, after: TestCase): boolean {
  const awaitsIn = ({ normalised }: TestCase): number => normalised.split(" await ").length;
  return /\.(?:error|ifError)\(/.test(text) && awaitsIn(after) > awaitsIn(before);
}

/**
 * An exact comparison became a check that there is any value. `toBe(true)` loses nothing by that.
 */
function isWeaker([old, now]: [Assertion, Assertion]): boolean {
  return (
    old.strength === "exact" &&
    now.strength === "exists" &&
    !/\btrue\b/i.test(old.normalised) &&
    !now.vacuous
  );
}

/** Edits to values such as `want: 3`, paired by their name. */
function expectedValueEdits(before: TestCase, after: TestCase): Edit[] {
  const nameOf = ({ normalised }: CodeExcerpt): string => normalised.split(" ")[0] ?? "";
  return takeEdits(
    without(before.expectedValues, after.expectedValues, normalisedOf),
    without(after.expectedValues, before.expectedValues, normalisedOf),
    nameOf,
  );
}

/** The edit changed a literal value, or added or removed a negation. */
function changesExpectation([old, now]: Edit): boolean {
  const valuesOf = ({ text }: CodeExcerpt): string => literalsIn(text).join();
  const isNegated = ({ normalised }: CodeExcerpt): boolean => /\bnot\b|!/.test(normalised);
  return valuesOf(old) !== valuesOf(now) || isNegated(old) !== isNegated(now);
}

/** The assertions that one test lost or weakened, and those whose expected value changed. */
export function compareAssertions(
  before: TestCase,
  after: TestCase,
  exemptions: Exemptions,
): { findings: Weakening[]; changed: ChangedExpectation[] } {
  const { file, title } = after;
  const removed = without(before.assertions, after.assertions, normalisedOf).filter(
    (assertion) => !assertion.vacuous && !becameAwait(assertion, before, after),
  );
  const added = without(after.assertions, before.assertions, normalisedOf);
  const shape = ({ text }: CodeExcerpt): string => withoutLiterals(text);
  const edits = [
    ...takeEdits(removed, added, shape),
    ...takeEdits(removed, added, ({ subject }) => subject),
  ];

  const findings = edits.filter(isWeaker).map(([old, { line, text }]) => {
    const message = `${quoted(old.text)} in ${quoted(title)} became the weaker ${quoted(text)}.`;
    return weakening("assertion-removed", { file, line }, `${title}:${old.normalised}`, message);
  });

  const lost = removed.filter(
    (assertion) =>
      !exemptions.isStillChecked(assertion, after) &&
      !after.assertions.some(({ normalised }) => normalised === assertion.normalised) &&
      !isMergedInto(added, assertion),
  );
  const netLoss = lost.length - added.length;
  if (lost[0] && netLoss > 0 && !exemptions.callsNewHelper(before, after)) {
    const message = `${quoted(title)} lost ${count(netLoss, "assertion")}, such as ${quoted(lost[0].text)}.`;
    const finding = weakening("assertion-removed", after, `${title}:${netLoss}`, message);
    findings.push({
      ...finding,
      final: !mayFail(after) && lost.some(({ strength }) => strength === "exact"),
    });
  }

  // An assertion that was replaced outright leaves the count the same, so the reviewer sees it.
  const replacements: Edit[] = [];
  for (const [at, old] of lost.entries()) {
    const now = added[at];
    if (now && !now.vacuous) replacements.push([old, now]);
  }

  const otherEdits = edits.filter((edit) => !isWeaker(edit) && !edit[1].vacuous);
  const changed = [...otherEdits, ...replacements, ...expectedValueEdits(before, after)]
    .filter(changesExpectation)
    .map(([old, now]) => ({
      file,
      line: now.line,
      before: clip(oneLine(old.text), 300),
      after: clip(oneLine(now.text), 300),
    }));

  return { findings, changed };
}
