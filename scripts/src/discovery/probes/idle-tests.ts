import type { Language } from "../../source/languages.ts";
import { handwrittenCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { type FindingDetails, findingAt } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

const DETAILS = {
  focused: {
    rule: "focused-test",
    title: "A focused test keeps the others from running",
    severity: "high",
    confidence: 90,
    fix: "Remove the focus.",
  },
  skipped: {
    rule: "skipped-test",
    title: "A test is always skipped",
    severity: "medium",
    confidence: 80,
    fix: "Fix it and switch it on, or delete it.",
  },
  empty: {
    rule: "empty-test",
    title: "A test has no body, so it cannot fail",
    severity: "medium",
    confidence: 85,
    fix: "Assert the behaviour that its title names, or delete it.",
  },
} satisfies Record<string, FindingDetails>;

/** Braces that hold only white space and comments. */
const EMPTY_BLOCK = String.raw`\{(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*\}`;
const JS_CALL = String.raw`\b(?<![.$])`;
const pattern = (source: string): RegExp => new RegExp(source, "gm");

// Skips that depend on a condition, such as the platform, are left alone.
const PATTERNS: Partial<Record<Language, Partial<Record<keyof typeof DETAILS, RegExp>>>> = {
  javascript: {
    focused: pattern(
      String.raw`${JS_CALL}(?:(?:it|test|describe|suite|context)\.only|fit|fdescribe)(?:\.each\b|\(\s*["'\x60])`,
    ),
    skipped: pattern(
      String.raw`${JS_CALL}(?:(?:it|test|describe|suite|context)\.(?:skip|fixme)|xit|xtest|xdescribe)(?:\.each\b|\(\s*["'\x60])`,
    ),
    empty: pattern(
      String.raw`${JS_CALL}(?:it|test)\(\s*(["'\x60])(?:(?!\1).)*\1\s*,\s*(?:async\s*)?(?:\(\w*\)\s*=>|function\s*\(\w*\))\s*${EMPTY_BLOCK}`,
    ),
  },
  python: {
    skipped: /@(?:pytest\.mark|unittest)\.skip\b.*/g,
    empty:
      /\bdef (?:test\w*\(self\)|(?<=^(?:async )?def )test\w*\(\))(?: *-> *None)?:\s*(?:"""[^"]*"""\s*)?(?:pass|\.\.\.)[ \t]*$/gm,
  },
  go: {
    skipped: /^func Test\w+\(\w+ \*testing\.T\) \{\s*\w+\.Skip(?:f|Now)?\(/gm,
    empty: pattern(String.raw`^func Test\w+\(\w+ \*testing\.T\) ${EMPTY_BLOCK}`),
  },
  rust: {
    skipped: /#\[ignore\]/g,
    empty: pattern(String.raw`#\[test\]\s*fn \w+\(\) ${EMPTY_BLOCK}`),
  },
  jvm: {
    skipped: /@(?:Disabled|Ignore)\b/g,
    empty: pattern(
      String.raw`@Test\s+(?:public )?(?:void|fun) (?!contextLoads)\w+\(\)[\w ]*${EMPTY_BLOCK}`,
    ),
  },
  csharp: { skipped: /\[(?:Ignore\b|(?:Fact|Theory)\(Skip\b)/g },
  ruby: {
    focused: /\bf(?:it|describe|context) ["']/g,
    skipped: /\bx(?:it|describe|context) ["']/g,
  },
  elixir: { skipped: /@(?:module)?tag :skip\b/g },
};

function inFile(file: ProjectFile): RawFinding[] {
  const patterns = (file.language && PATTERNS[file.language]) ?? {};

  return Object.entries(patterns).flatMap(([kind, search]) => {
    const details = DETAILS[kind as keyof typeof DETAILS];
    const title = `${details.title} in ${file.name}`;

    return file.find(search, "code").map(({ index }) => {
      const finding = findingAt(file, index, { ...details, title });
      const isAnnotation = /^[@#[]/.test(finding.key);
      if (!isAnnotation) return finding;

      // Every `@Disabled` looks the same, so the key also takes the next line, which names the
      // test.
      const nextLine = file.quote(file.text.indexOf("\n", index) + 1);
      return { ...finding, key: finding.key + nextLine.text };
    });
  });
}

export const idleTests: Probe = {
  name: "idle-tests",
  scopes: ["code"],
  run({ project }) {
    // Rust keeps tests in the files that they test.
    const files = handwrittenCode(project).filter(
      (file) => file.role === "test" || file.language === "rust",
    );
    return files.length === 0
      ? { skipped: "There are no tests." }
      : { findings: files.flatMap(inFile) };
  },
};
