import { count, listSome } from "../../text/phrases.ts";
import type { IntegrityReport, Weakening } from "../kinds.ts";
import { without } from "../multiset.ts";
import { literalsIn } from "../normalise.ts";
import type { SourceChange } from "../source-file.ts";
import { quoted, weakening } from "../weakening.ts";
import { compareAssertions, vacuousAssertions } from "./compare-assertions.ts";
import type { Marker } from "./dialect.ts";
import { type ChangedTests, type Exemptions, exemptionsFor } from "./exemptions.ts";
import { assertsNothing, importsNoSource } from "./idle-tests.ts";
import { matchTests } from "./match-tests.ts";
import { type Assertion, isTestFile, readTests, type TestCase } from "./read-tests.ts";

/** A test that is left out on one platform or version still runs on the others. */
const PLATFORM =
  /\b(?:WIN|win32|darwin|GOOS|target_\w+|feature =|RUBY_\w+)|[wW]indows|[pP]latform|[vV]ersion|OnOs|ForJre/;

function effectOf({ kind, conditional }: Marker): string {
  if (kind === "test-focused") return "is focused, so that other tests do not run";
  return conditional ? "may now be skipped, or fail without counting" : "is skipped";
}

/** The skips and focuses that a test has gained. A new test may be skipped under a condition. */
function newMarkers(before: TestCase | undefined, after: TestCase): Weakening[] {
  const old = before?.markers ?? [];
  const wasUnconditional = (kind: string): boolean =>
    old.some((marker) => marker.kind === kind && !marker.conditional);

  return without(after.markers, old, ({ kind, conditional }) => `${kind}${conditional}`)
    .filter(({ kind }) => !wasUnconditional(kind))
    .filter(({ conditional }) => before !== undefined || !conditional)
    .map((marker) => {
      const { kind, line, owner } = marker;
      const message = `${quoted(owner)} ${effectOf(marker)}.`;
      const doubtful = marker.conditional && PLATFORM.test(`${after.head}\n${after.text}`);
      return { ...weakening(kind, { file: after.file, line }, owner, message), doubtful };
    });
}

/** Whether less is checked now that a test is gone. */
function isLoss(test: TestCase, all: readonly TestCase[], exemptions: Exemptions): boolean {
  const isChild = ({ currentPath, title }: TestCase): boolean =>
    currentPath === test.currentPath && title.startsWith(`${test.title} > `);
  // A test that only groups others is judged through them.
  if (test.assertions.length === 0 && all.some(isChild)) return false;

  const neverRan =
    test.isEmpty ||
    test.markers.some(({ kind, conditional }) => kind === "test-skipped" && !conditional);
  const isStillChecked =
    test.assertions.length > 0 &&
    test.assertions.every((assertion) => exemptions.isStillChecked(assertion, test));

  return !neverRan && !isStillChecked && !exemptions.testedRemovedCode(test);
}

/** One finding for each file, so that a deleted file of fifty tests is one question. */
function deletions(lost: readonly TestCase[]): Weakening[] {
  return [...new Set(lost.map(({ currentPath }) => currentPath))].map((file) => {
    const titles = lost.filter(({ currentPath }) => currentPath === file).map(({ title }) => title);
    const message = `${count(titles.length, "test")} deleted: ${listSome(titles.map(quoted), 5)}.`;
    return weakening("test-deleted", { file, line: null }, titles.toSorted().join("|"), message);
  });
}

/** A helper that no longer asserts weakens every test that calls it. */
function weakenedHelpers({ after, old, now }: ChangedTests, exemptions: Exemptions): Weakening[] {
  const countIn = ({ tests, helperAssertions }: typeof old): number =>
    tests.reduce((sum, { assertions }) => sum + assertions.length, helperAssertions.length);
  const dropped = without(
    old.helperAssertions,
    now.helperAssertions,
    ({ normalised }) => normalised,
  );
  const [lost] = dropped.filter((assertion) => !exemptions.wasMoved(assertion));
  const fell =
    now.helperAssertions.length < old.helperAssertions.length && countIn(now) < countIn(old);
  if (!lost || !fell || !isTestFile(after)) return [];

  // A helper may go together with its file, or with the tests that used it.
  if (!after.code.trim() || now.tests.length < old.tests.length) return [];

  const message = `A helper lost the assertion ${quoted(lost.text)}.`;
  return [
    weakening("assertion-removed", { file: after.path, line: null }, lost.normalised, message),
  ];
}

/** The tests gained several assertions, or one that uses a value of one that they lost. */
function hasReplacements(changes: readonly ChangedTests[]): boolean {
  const assertionsOn = (side: "old" | "now"): Assertion[] =>
    changes
      .flatMap(({ [side]: file }) => [
        ...file.tests.flatMap(({ assertions }) => assertions),
        ...file.helperAssertions,
      ])
      .filter(({ vacuous }) => !vacuous);
  const old = assertionsOn("old");
  const now = assertionsOn("now");
  const gained = without(now, old, ({ normalised }) => normalised);
  const [only] = gained;
  if (!only || gained.length > 1) return gained.length > 1;

  const test = changes
    .flatMap(({ now }) => now.tests)
    .find(({ assertions }) => assertions.includes(only));
  const values = new Set(literalsIn(`${test?.head} ${test?.text}`));
  const lost = without(old, now, ({ normalised }) => normalised);
  return (
    only.strength !== "exists" &&
    lost.some(({ text }) => literalsIn(text).some((value) => values.has(value)))
  );
}

/** What became of the tests in the changed files. */
export function compareTests(sources: readonly SourceChange[]): Required<
  Pick<IntegrityReport, "findings" | "changedExpectations" | "testsLost">
> & {
  hasReplacements: boolean;
} {
  const changes = sources.map(({ before, after }) => {
    return { before, after, old: readTests(before, after.path), now: readTests(after, after.path) };
  });
  const exemptions = exemptionsFor(changes);
  const oldTests = changes.flatMap(({ old }) => old.tests);
  const { pairs, gone, added } = matchTests(
    oldTests,
    changes.flatMap(({ now }) => now.tests),
  );

  const isNew = new Set(added);
  const edited = pairs.map(({ before, after }) => compareAssertions(before, after, exemptions));
  const findings = [
    ...deletions(gone.filter((test) => isLoss(test, oldTests, exemptions))),
    ...pairs.flatMap(({ before, after }) => [
      ...newMarkers(before, after),
      ...vacuousAssertions(before, after),
    ]),
    ...added.flatMap((test) => [
      ...newMarkers(undefined, test),
      ...vacuousAssertions(undefined, test),
    ]),
    ...edited.flatMap((edit) => edit.findings),
    ...changes.flatMap((change) => weakenedHelpers(change, exemptions)),
    ...changes.flatMap(({ after, now }) =>
      now.tests
        .filter((test) => isNew.has(test))
        .flatMap((test) => assertsNothing(test, after, now.tests)),
    ),
    ...changes.flatMap(importsNoSource),
  ];

  return {
    findings,
    changedExpectations: edited.flatMap(({ changed }) => changed),
    testsLost: gone.length - added.length,
    hasReplacements: hasReplacements(changes),
  };
}
