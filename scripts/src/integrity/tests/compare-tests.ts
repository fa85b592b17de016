import { count, listSome } from "../../text/phrases.ts";
import type { IntegrityReport, Weakening } from "../kinds.ts";
import { without } from "../multiset.ts";
import type { SourceChange } from "../source.ts";
import { quoted, weakening } from "../weakening.ts";
import { compareAssertions, vacuousAssertions } from "./compare-assertions.ts";
import { type ChangedTests, type Excuses, excusesFor } from "./excuses.ts";
import { matchTests } from "./match-tests.ts";
import { isTestFile, readTests, type TestCase } from "./read-tests.ts";

function newMarkers(before: TestCase | undefined, after: TestCase): Weakening[] {
  const wasAlways = (kind: string): boolean =>
    before?.markers.some((old) => old.kind === kind && !old.conditional) ?? false;
  return without(
    after.markers,
    before?.markers ?? [],
    ({ kind, conditional }) => `${kind}${conditional}`,
  )
    .filter(({ kind, conditional }) => !wasAlways(kind) && (before !== undefined || !conditional))
    .map(({ kind, line, owner, conditional }) => {
      const skipped = conditional ? "may now be skipped, or fail without counting" : "is skipped";
      const effect =
        kind === "test-focused" ? "is focused, so that other tests do not run" : skipped;
      return weakening(kind, { file: after.file, line }, owner, `${quoted(owner)} ${effect}.`);
    });
}

function isLoss(test: TestCase, all: readonly TestCase[], excuses: Excuses): boolean {
  const isChild = ({ home, title }: TestCase): boolean =>
    home === test.home && title.startsWith(`${test.title} > `);
  // A test that only groups others is judged through them.
  if (test.assertions.length === 0 && all.some(isChild)) return false;

  const neverRan =
    test.isEmpty ||
    test.markers.some(({ kind, conditional }) => kind === "test-skipped" && !conditional);
  const livesOn =
    test.assertions.length > 0 &&
    test.assertions.every((assertion) => excuses.livesOn(assertion, test));

  return !neverRan && !livesOn && !excuses.wentWithItsCode(test);
}

/** One finding for each file, so that a deleted file of fifty tests is one question. */
function deletions(lost: readonly TestCase[]): Weakening[] {
  return [...new Set(lost.map(({ home }) => home))].map((file) => {
    const titles = lost.filter(({ home }) => home === file).map(({ title }) => title);
    const message = `${count(titles.length, "test")} deleted: ${listSome(titles.map(quoted), 5)}.`;
    return weakening("test-deleted", { file, line: null }, titles.toSorted().join("|"), message);
  });
}

/** A helper that no longer asserts weakens every test that calls it. */
function hollowedHelpers({ after, old, now }: ChangedTests, excuses: Excuses): Weakening[] {
  const countIn = ({ tests, helperAssertions }: typeof old): number =>
    tests.reduce((sum, { assertions }) => sum + assertions.length, helperAssertions.length);
  const dropped = without(old.helperAssertions, now.helperAssertions, ({ normal }) => normal);
  const [lost] = dropped.filter((assertion) => !excuses.standsElsewhere(assertion));
  const fell =
    now.helperAssertions.length < old.helperAssertions.length && countIn(now) < countIn(old);
  if (
    !lost ||
    !fell ||
    !isTestFile(after) ||
    !after.code.trim() ||
    now.tests.length < old.tests.length
  ) {
    return [];
  }

  const message = `A helper lost the assertion ${quoted(lost.text)}.`;
  return [weakening("assertion-removed", { file: after.path, line: null }, lost.normal, message)];
}

/** What became of the tests in the changed files. */
export function compareTests(
  sources: readonly SourceChange[],
): Omit<IntegrityReport, "deviations"> {
  const changes = sources.map(({ before, after }) => {
    return { before, after, old: readTests(before, after.path), now: readTests(after, after.path) };
  });
  const excuses = excusesFor(changes);
  const oldTests = changes.flatMap(({ old }) => old.tests);
  const { pairs, gone, added } = matchTests(
    oldTests,
    changes.flatMap(({ now }) => now.tests),
  );
  const edited = pairs.map(({ before, after }) => compareAssertions(before, after, excuses));
  const findings = [
    ...deletions(gone.filter((test) => isLoss(test, oldTests, excuses))),
    ...pairs.flatMap(({ before, after }) => [
      ...newMarkers(before, after),
      ...vacuousAssertions(before, after),
    ]),
    ...added.flatMap((test) => [
      ...newMarkers(undefined, test),
      ...vacuousAssertions(undefined, test),
    ]),
    ...edited.flatMap((edit) => edit.findings),
    ...changes.flatMap((change) => hollowedHelpers(change, excuses)),
  ];

  return { findings, changedExpectations: edited.flatMap(({ changed }) => changed) };
}
