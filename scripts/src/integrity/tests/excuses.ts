import { without } from "../multiset.ts";
import { literalsIn, type SourceChange, type SourceFile } from "../source.ts";
import { type Assertion, isTestFile, type TestCase, type TestFile } from "./read-tests.ts";

const DEFINITION =
  /\b(?:function\*?|def|fn|class|struct|func(?: \([^)]*\))?|export (?:const|let)) +(\w+)|^const (\w+) =/gm;
const TABLE = /\.(?:each|for)\b|parametrize|subTest|\bfor\b|forEach|#\[(?:test_)?case/g;

export interface ChangedTests extends SourceChange {
  old: TestFile;
  now: TestFile;
}

/** Innocent reasons for a test or an assertion to be gone. */
export interface Excuses {
  /** It was moved to another test, or its values became a row of a table. */
  livesOn(assertion: Assertion, test: TestCase): boolean;
  /** For an assertion of a helper, which may have moved to another. */
  standsElsewhere(assertion: Assertion): boolean;
  callsNewHelper(before: TestCase, after: TestCase): boolean;
  /** What it called has left its file, and no test calls that any more. */
  wentWithItsCode(test: TestCase): boolean;
}

const definedIn = ({ code }: SourceFile): string[] =>
  [...code.matchAll(DEFINITION)].map((match) => match[1] ?? match[2] ?? "");
const wordsOf = ({ normal }: TestCase): string[] => normal.split(" ");
const same = (text: string): string => text;

/** What was in the lists before and is not now. */
function missing(
  changes: readonly ChangedTests[],
  listOf: (file: TestFile) => Assertion[],
): Set<string> {
  const on = (side: "old" | "now"): string[] =>
    changes.flatMap((change) =>
      listOf(change[side]).flatMap(({ vacuous, essence }) => (vacuous ? [] : essence)),
    );
  return new Set(without(on("old"), on("now"), same));
}

function helperNames({ after, old, now }: ChangedTests): string[] {
  // Outside test files, assertions may be the product's own.
  const known = isTestFile(after) ? 0 : old.helperAssertions.length;
  return now.helperAssertions.length > known ? definedIn(after) : [];
}

function departedNames({ before, after, old, now }: ChangedTests): string[] {
  if (isTestFile(before)) return [];

  const namesIn = (source: SourceFile, { tests }: TestFile): string[] =>
    without(
      definedIn(source),
      tests.map(({ name }) => name),
      same,
    );

  const had = namesIn(before, old);
  const has = before.path === after.path ? namesIn(after, now) : [];
  // Where names came as others went, it may be a rename, and the tests are still needed.
  return without(has, had, same).length > 0 ? [] : had.filter((name) => !has.includes(name));
}

/** The values in a file's new lines, where it has gained a table or a loop. */
function tableValues({ before, after }: ChangedTests): Set<string> {
  const tables = ({ code }: SourceFile): number => code.match(TABLE)?.length ?? 0;
  if (tables(after) <= tables(before)) return new Set();
  const lines = without(after.uncommented.split("\n"), before.uncommented.split("\n"), (line) =>
    line.trim(),
  );
  return new Set(literalsIn(lines.join("\n")));
}

export function excusesFor(changes: readonly ChangedTests[]): Excuses {
  const inTests = ({ tests }: TestFile): Assertion[] =>
    tests.flatMap(({ assertions }) => assertions);
  const lost = missing(changes, inTests);
  const lostAnywhere = missing(changes, (file) => [...inTests(file), ...file.helperAssertions]);
  const tables = new Map(changes.map((change) => [change.after.path, tableValues(change)]));
  const helpers = new Set(changes.flatMap(helperNames));
  const stillCalled = new Set(changes.flatMap(({ now }) => now.tests.flatMap(wordsOf)));
  const departed = new Set(changes.flatMap(departedNames).filter((name) => !stillCalled.has(name)));

  return {
    livesOn({ essence, text }, { home }) {
      const values = literalsIn(text);
      return (
        !lost.has(essence) ||
        (values.length > 0 && values.every((value) => tables.get(home)?.has(value)))
      );
    },
    standsElsewhere: ({ essence }) => !lostAnywhere.has(essence),
    callsNewHelper: (before, after) =>
      wordsOf(after).some((word) => helpers.has(word) && !wordsOf(before).includes(word)),
    wentWithItsCode: ({ text }) =>
      [...text.matchAll(/(\w+)\s*(?:[({.]|::|\/>)/g)].some(([, name = ""]) => departed.has(name)),
  };
}
