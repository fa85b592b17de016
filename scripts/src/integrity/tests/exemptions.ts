import { without } from "../multiset.ts";
import { literalsIn } from "../normalise.ts";
import type { SourceChange, SourceFile } from "../source-file.ts";
import { type Assertion, isTestFile, type TestCase, type TestFile } from "./read-tests.ts";

const DEFINITION =
  /\b(?:function\*?|def|fn|class|struct|func(?: \([^)]*\))?|export (?:const|let)|void) +(?:self\.)?(\w+)|^const (\w+) =/gm;
/** Signs of a table-driven test. */
const TABLE =
  /\.(?:each|for)\b|parametrize|subTest|\bfor\b|forEach|#\[(?:test_)?case|InlineData|TestCase\(|Source\(/;

export interface ChangedTests extends SourceChange {
  old: TestFile;
  now: TestFile;
}

/** Harmless reasons for a test or an assertion to be gone. */
export interface Exemptions {
  /** The assertion moved to another test, or its values became a row of a table. */
  isStillChecked(assertion: Assertion, test: TestCase): boolean;
  /** A helper's assertion moved to another helper or into a test. */
  wasMoved(assertion: Assertion): boolean;
  /** The test now calls a helper that asserts, so its assertions may have moved there. */
  callsNewHelper(before: TestCase, after: TestCase): boolean;
  /** The code that the test called was removed, and no remaining test calls it. */
  testedRemovedCode(test: TestCase): boolean;
}

export const definedIn = ({ code }: SourceFile): string[] =>
  [...code.matchAll(DEFINITION)].map((match) => match[1] ?? match[2] ?? "");
const wordsOf = ({ normalised }: TestCase): string[] => normalised.split(" ");
const same = (text: string): string => text;

/** The meanings of the assertions that existed before the change and no longer do. */
function missing(
  changes: readonly ChangedTests[],
  listOf: (file: TestFile) => Assertion[],
): Set<string> {
  const on = (side: "old" | "now"): string[] =>
    changes
      .flatMap((change) => listOf(change[side]))
      .filter(({ vacuous }) => !vacuous)
      .map(({ meaning }) => meaning);
  return new Set(without(on("old"), on("now"), same));
}

/** The names that a file defines, if it has assertions outside its tests. */
function helperNames({ after, old, now }: ChangedTests): string[] {
  // Outside test files, the assertions that were there before may be the product's own.
  const known = isTestFile(after) ? 0 : old.helperAssertions.length;
  return now.helperAssertions.length > known ? definedIn(after) : [];
}

/** The names that a file of the product no longer defines. */
function removedNames({ before, after, old, now }: ChangedTests): string[] {
  if (isTestFile(before)) return [];

  const namesIn = (source: SourceFile, { tests }: TestFile): string[] =>
    without(
      definedIn(source),
      tests.map(({ name }) => name),
      same,
    );

  const had = namesIn(before, old);
  const has = before.path === after.path ? namesIn(after, now) : [];
  // If names were added as others went, it may be a rename, and then the tests are still needed.
  return without(has, had, same).length > 0 ? [] : had.filter((name) => !has.includes(name));
}

/** The values in a file's new lines, where it has a table or a loop. */
function tableValues({ before, after }: ChangedTests): Set<string> {
  if (!TABLE.test(after.code)) return new Set();

  const lines = without(after.uncommented.split("\n"), before.uncommented.split("\n"), (line) =>
    line.trim(),
  );
  return new Set(literalsIn(lines.join("\n")));
}

export function exemptionsFor(changes: readonly ChangedTests[]): Exemptions {
  const inTests = ({ tests }: TestFile): Assertion[] =>
    tests.flatMap(({ assertions }) => assertions);
  const lost = missing(changes, inTests);
  const lostAnywhere = missing(changes, (file) => [...inTests(file), ...file.helperAssertions]);
  const tables = new Map(changes.map((change) => [change.after.path, tableValues(change)]));
  const helpers = new Set(changes.flatMap(helperNames));
  const stillCalled = new Set(changes.flatMap(({ now }) => now.tests.flatMap(wordsOf)));
  const removed = new Set(changes.flatMap(removedNames).filter((name) => !stillCalled.has(name)));

  return {
    isStillChecked({ meaning, text }, { currentPath }) {
      if (!lost.has(meaning)) return true;

      const values = literalsIn(text);
      return values.length > 0 && values.every((value) => tables.get(currentPath)?.has(value));
    },
    wasMoved: ({ meaning }) => !lostAnywhere.has(meaning),
    callsNewHelper: (before, after) =>
      wordsOf(after).some((word) => helpers.has(word) && !wordsOf(before).includes(word)),
    testedRemovedCode: ({ text }) =>
      [...text.matchAll(/(\w+)\s*(?:[({.]|::|\/>)/g)].some(([, name = ""]) => removed.has(name)),
  };
}
