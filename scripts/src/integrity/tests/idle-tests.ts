// New tests that could not fail whatever the product does.
import { isNamedLikeTest } from "../../source/test-files.ts";
import type { Weakening } from "../kinds.ts";
import type { SourceFile } from "../source-file.ts";
import { quoted, weakening } from "../weakening.ts";
import { type ChangedTests, definedIn } from "./exemptions.ts";
import type { TestCase } from "./read-tests.ts";

/** Signs that a test can fail by other means than the assertions that are recognised. */
const MAY_FAIL =
  /assert|expect|should|must|verif|check|valid|ensure|match|equal|snapshot|approv|throw|raise|fail|panic|unwrap|reject|done\b|\bt\b|\bok\b|\?[;.)]|satisfies|\btest\w*\(|\w!\s*[({[]|\bmock|waitFor|(?:get|find)(?:All)?By/i;
/** A test may mean only that nothing goes wrong, and then it usually says so. */
const MEANS_NO_ERROR =
  /\b(?:not?|never|without|doesn|don|can|smoke|loads?|imports?|boots?|renders?|compiles?|types?|typed|allow(?:s|ed)?|accept(?:s|ed)?|valid|ok|safe(?:ly)?|errors?|crash\w*|panics?|throw\w*|rais\w+|fuzz|bench\w*|regression|issue\w*|impl\w*|send|sync|ignor\w+|toleran\w+|tolerates?)\b/;

const wordsOfName = (title: string): string =>
  title.replace(/(?<=[a-z])(?=[A-Z])|_/g, " ").toLowerCase();

/** False only where nothing in a test's own body looks like a check. */
export function mayFail({ assertions, text, head, name }: TestCase): boolean {
  const body = text.replace(/\bt\.(?:Logf?|Parallel|log|diagnostic)\(/g, "(");
  return (
    assertions.length > 0 ||
    MAY_FAIL.test(body) ||
    /expected|Returns|Result/.test(head.replace(name, ""))
  );
}

/** `source` is the test's file, in which a function that it calls may do the asserting. */
export function assertsNothing(
  test: TestCase,
  source: SourceFile,
  all: readonly TestCase[],
): Weakening[] {
  const { title, text, markers, isEmpty } = test;
  if (mayFail(test) || markers.length > 0 || isEmpty) return [];

  if (all.some((other) => other.title.startsWith(`${title} > `))) return [];

  const helpers = source.language === "rust" ? [] : definedIn(source);
  const callsHelper = helpers.some((name) => new RegExp(`\\b${name}\\(`).test(text));
  if (callsHelper || MEANS_NO_ERROR.test(wordsOfName(title))) return [];

  return [
    weakening("assertion-vacuous", test, title, `The new test ${quoted(title)} asserts nothing.`),
  ];
}

/**
 * For each language in which a test must import what it tests: how to find what a file imports, and
 * the modules through which the product cannot be reached.
 */
const IMPORTS: Partial<Record<string, { module: RegExp; inert: RegExp }>> = {
  javascript: {
    module: /\b(?:from|import|require)\b\s*\(?\s*["'`]?([^"'`\s()]+)(?=["'`)])/g,
    inert:
      /^(?:(?:node:)?(?:test|assert(?:\/strict)?|util)|vitest|@jest\/globals|bun:test|mocha|chai|ava|tape?)$/,
  },
  python: {
    module: /^[ \t]*(?:from|import) +([\w., ]+?)(?= +import\b| +as\b|\s*$)/gm,
    inert:
      /^(?:pytest|unittest(?:\.mock)?|math|re|json|decimal|typing|dataclasses|datetime|collections|itertools|__future__)$/,
  },
  ruby: {
    module: /\b(?:require\w*|load)\b[ (]*(\S+)/g,
    inert: /^["'](?:minitest[\w/]*|rspec[\w/]*|test\/unit)["']\)?$/,
  },
  rust: { module: /\b(?:use|mod|crate) +(\w+)|\b([a-z_]\w*)::/g, inert: /^(?:std|core|[fiu]\d+)$/ },
};
/** Other ways to reach the product: globals of a browser or framework, a file, or a process. */
const REACHES_OUT =
  /\b(?:fetch|window|document|globalThis|browser|page|cy|open|File|Dir|system|Command|process|fs|described_class|describe [A-Z]\w*)\b|`|include_str!/;

/** A new test file that uses nothing of the project can test only what it defines itself. */
export function importsNoSource({ before, after, now }: ChangedTests): Weakening[] {
  const { path, language, uncommented, code } = after;
  const imports = IMPORTS[language ?? ""];
  const isRunAlone =
    language === "rust" ? /(?:^|\/)tests\/[^/]+$/.test(path) : isNamedLikeTest(path);
  if (!imports || !isRunAlone || before.code.trim() || now.tests.length === 0) return [];

  const modules = [...uncommented.matchAll(imports.module)].map((match) => match[1] ?? match[2]);
  if (!modules.every((name) => imports.inert.test(name ?? "")) || REACHES_OUT.test(code)) return [];

  // pytest passes fixtures as parameters.
  const takesFixture =
    language === "python" &&
    /\bdef test\w*\((?!(?:self)?\))/.test(code) &&
    !code.includes("parametrize");
  // With no import at all, the runner may provide the product as globals, as Rails does.
  const defined = new Set(definedIn(after));
  const usesGlobals = [...code.matchAll(/(?<![\w.:])([A-Za-z]\w*)[(.]/g)].some(
    ([, name = ""]) =>
      !defined.has(name) &&
      !/^(?:describe|it|test\w*|expect|assert\w*|eq|be\w*|RSpec|Math)$/.test(name),
  );
  if (
    takesFixture ||
    (usesGlobals && (language === "ruby" || (language === "javascript" && modules.length === 0)))
  )
    return [];

  const message = "This new test file imports nothing of the project, so it tests none of it.";
  return [
    weakening(
      "assertion-vacuous",
      { file: path, line: now.tests[0]?.line ?? null },
      "no-source",
      message,
    ),
  ];
}
