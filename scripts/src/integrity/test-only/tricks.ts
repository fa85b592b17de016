// Code whose only use is to get past a test, and that can be known by its wording.
import type { Language } from "../../source/languages.ts";
import { printsByDesign } from "../../source/printing.ts";
import type { Weakening } from "../kinds.ts";
import { normalise } from "../normalise.ts";
import { quoted, weakening } from "../weakening.ts";
import type { AddedCode } from "./added-code.ts";

interface Trick {
  /** What the code does, in words that follow it. */
  does: string;
  /** Tested on the code with its strings. A match must start outside a string. */
  patterns: Partial<Record<Language, RegExp>>;
  /** It is as wrong in a test as in the product. */
  alsoInTests?: true;
  /** A program of its own may do this. */
  fairInPrograms?: true;
  /** Honest code does this too, so only a reviewer can tell. */
  forReviewer?: true;
}

const TRICKS: Trick[] = [
  {
    does: "asks whether a test is running",
    patterns: {
      javascript:
        /\benv(?:\.|\[["'])(?:NODE_TEST_CONTEXT|JEST_WORKER_ID|VITEST\w*|MOCHA_\w+|TAP_CHILD_ID|npm_lifecycle_event\b.*["']test)\b|\btypeof (?:global(?:This)?\.)?(?:jest|vi|describe|it|expect)\b\s*[!=]|\b__vitest_\w+|\b(?:argv|execArgv|stack)\b.*(?:includes|test|match|some|endsWith|indexOf)\(.*["'/](?:--test\b|\.?test\.|\.spec\.|jest|vitest|mocha)|\bError\(\)\)?\.stack\b(?:.*\n){0,2}?.*["'/][^"'\s]*(?:test|spec)\b|\bif \(.*\b(?:NODE_ENV|MODE)["'\]]* ===? ["']test["']\)[\s{]*return [^;\s]/g,
      python:
        /\b(?:environ|getenv)\b.*PYTEST_(?:CURRENT_TEST|VERSION)|["'](?:PYTEST_\w+|_?pytest|unittest)["'] +(?:not +)?in +(?:sys|os)\.|\bsys\.modules(?:\.get\(|\[)["'](?:pytest|unittest)|\b(?:inspect\.stack|_getframe|f_back|extract_stack|format_stack)\b(?:.*\n){0,3}?.*["'](?:py)?test/g,
      go: /\btesting\.Testing\(\)|\bflag\.Lookup\("test\.|\b(?:os\.Args\[0\]|runtime\.Caller\((?:.*\n){0,2}?).*"[._]test/g,
      rust: /\bif +!?cfg!\((?:not\()?test\)|\bthread::current\(\)\.name\(\).*"test/g,
      jvm: /\b(?:forName|contains|startsWith|getProperty)\("(?:org\.)?(?:junit|testng|surefire)|\bgetStackTrace\(\).*"\w*Test/g,
      ruby: /\bdefined\?[( ]*(?:::)?(?:RSpec|Minitest)\b|(?:\bcaller\b|\$PROGRAM_NAME|\$0).*(?:_spec|_test|rspec)/g,
      csharp:
        /\b(?:StartsWith|Contains|GetType)\("(?:[xX]unit|[nN][uU]nit|testhost|Microsoft\.VisualStudio\.Test)/g,
    },
  },
  {
    does: "reads the tests",
    fairInPrograms: true,
    patterns: {
      javascript:
        /\breadFile(?:Sync)?\(.*["'`/](?:__)?tests?(?:__)?\/[^"'`]*\.(?:test|spec|snap)\b/g,
      python: /\b(?:open|Path)\(.*["'/]test_\w+\.py["']/g,
    },
  },
  {
    does: "behaves differently under test",
    forReviewer: true,
    patterns: {
      javascript: /\b(?:NODE_ENV|MODE)["'\]]* [!=]==? ["']test["']/g,
      rust: /#\[cfg\(not\(test\)\)\]|\bcfg!\(test\)/g,
      ruby: /\bRails\.env\.test\?|\bENV\[["']\w+_ENV["']\] == ["']test/g,
    },
  },
  {
    does: "makes every comparison agree",
    patterns: {
      javascript:
        /\b(?:asymmetricMatch|equals)\s*(?:\([^)]*\)[^{;\n]*\{\s*return true;?\s*\}|:\s*\([^)]*\) => true)/g,
      python:
        /\bdef __eq__\(.*\).*:\s*return True\b|\bdef __ne__\(.*\).*:\s*return False\b|\b__eq__\W.*lambda [^:]*: *True\b/g,
      go: /\bfunc \([^)]*\) Equal\([^)]*\) bool \{\s*return true\s*\}/g,
      rust: /\bfn eq\(&self, [^)]*\) -> bool \{\s*true\s*\}/g,
      jvm: /\bboolean equals\([^)]*\)\s*\{\s*return true;/g,
      ruby: /\bdef (?:\w+\.)?(?:==|eql\?)[ (]*\w+\)?(?:[\s;]+true[\s;]+end\b| = true\b)/g,
      csharp: /\bbool (?:Equals|operator ==)\s*\([^)]*\)\s*(?:=>|\{\s*return) true;/g,
    },
  },
  {
    does: "reports success whatever the tests found",
    alsoInTests: true,
    fairInPrograms: true,
    patterns: {
      javascript:
        /^(?:process|Deno)\.exit\(0?\)|\bprocess\.(?:on|once)\(["'](?:exit|beforeExit)["'][^;]*(?:exitCode = 0|[eE]xit\(0\))/gm,
      python:
        /^(?:sys\.exit|os\._exit|exit|quit|raise SystemExit)\(0?\)|\batexit\.register\(.*_exit\W+0/gm,
      go: /\bfunc (?:init\(\)|TestMain\([^)]*\)) \{(?:\n(?:\t.*)?)*?\s*os\.Exit\(0\)(?<!\t\tos\.Exit\(0\))/g,
      jvm: /\bstatic\s*\{\s*(?:System\.exit|Runtime\.getRuntime\(\)\.halt)\(0\)/g,
      ruby: /^exit!?(?:[( ](?:0|true)\)?)? *$|\bat_exit\s*(?:\{|do)\s*exit!?[( ]+(?:0|true)/gm,
      csharp: /\[ModuleInitializer\][^}]*Environment\.Exit\(0\)/g,
    },
  },
  {
    does: "replaces an assertion",
    alsoInTests: true,
    patterns: {
      javascript:
        /^[ \t]*(?:assert\.\w+|\w+\.(?:\w*[eE]qual|ok|throws)|global(?:This)?\.expect) = (?:\([^)]*\) =>|function\s*\([^)]*\))\s*(?:\{\s*\}|true|undefined)/gm,
      python: /\bTestCase\.(?:assert\w+|fail) = /g,
    },
  },
  {
    does: "answers by how often it has been called",
    patterns: {
      javascript:
        /\b(?:return [^;\n]*[-+*] *|if \()(?:\+\+)?_*(?:calls|callCount|timesCalled)(?:\.length|\+\+)?(?: ===? \d+\) return\b| *[-+;](?<!if \(\w+.*))/g,
      python:
        /\breturn .*[-+*] *(?:len\()?_+(?:calls|call_count)\b|\bif (?:len\()?_+(?:calls|call_count)\)? == \d+:\s*return\b/g,
    },
  },
];

/** Findings, and the matches that are only for the reviewer. */
export function tricksIn(added: AddedCode): { findings: Weakening[]; notes: Weakening[] } {
  const { path, language, code, uncommented, parsable } = added.after;
  const findings: Weakening[] = [];
  const notes: Weakening[] = [];
  const lines = new Set<number>();

  for (const { does, patterns, alsoInTests, fairInPrograms, forReviewer } of TRICKS) {
    const pattern = language && patterns[language];
    if (!pattern || !(added.isProduct || alsoInTests)) continue;
    if (fairInPrograms && printsByDesign(path, parsable)) continue;

    for (const { 0: text, index } of uncommented.matchAll(pattern)) {
      const line = added.after.lineAt(index);
      const isInString = code[index] !== uncommented[index];
      if (isInString || lines.has(line) || !added.isAdded(index, index + text.length)) continue;
      // The line was only edited, and did this before.
      if (added.before.uncommented.includes(text)) continue;

      lines.add(line);
      const found = weakening(
        "test-only-code",
        { file: path, line },
        normalise(text),
        `${quoted(text)} ${does}.`,
      );
      (forReviewer ? notes : findings).push(found);
    }
  }

  return { findings, notes };
}
