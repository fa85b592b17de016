import type { Language } from "../../source/languages.ts";
import { type LeadDetails, leadAt } from "../leads.ts";
import { writtenCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Lead, Probe } from "../types.ts";

const VERDICTS = {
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
} satisfies Record<string, LeadDetails>;

const NOTHING = String.raw`\{(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*\}`;
const JS_CALL = String.raw`\b(?<![.$])`;
const pattern = (source: string): RegExp => new RegExp(source, "gm");

// Skips that depend on a condition, such as the platform, are left alone.
const PATTERNS: Partial<Record<Language, Partial<Record<keyof typeof VERDICTS, RegExp>>>> = {
  javascript: {
    focused: pattern(
      String.raw`${JS_CALL}(?:(?:it|test|describe|suite|context)\.only|fit|fdescribe)(?:\.each\b|\(\s*["'\x60])`,
    ),
    skipped: pattern(
      String.raw`${JS_CALL}(?:(?:it|test|describe|suite|context)\.(?:skip|fixme)|xit|xtest|xdescribe)(?:\.each\b|\(\s*["'\x60])`,
    ),
    empty: pattern(
      String.raw`${JS_CALL}(?:it|test)\(\s*(["'\x60])(?:(?!\1).)*\1\s*,\s*(?:async\s*)?(?:\(\w*\)\s*=>|function\s*\(\w*\))\s*${NOTHING}`,
    ),
  },
  python: {
    skipped: /@(?:pytest\.mark|unittest)\.skip\b.*/g,
    empty:
      /\bdef (?:test\w*\(self\)|(?<=^(?:async )?def )test\w*\(\))(?: *-> *None)?:\s*(?:"""[^"]*"""\s*)?(?:pass|\.\.\.)[ \t]*$/gm,
  },
  go: {
    skipped: /^func Test\w+\(\w+ \*testing\.T\) \{\s*\w+\.Skip(?:f|Now)?\(/gm,
    empty: pattern(String.raw`^func Test\w+\(\w+ \*testing\.T\) ${NOTHING}`),
  },
  rust: { skipped: /#\[ignore\]/g, empty: pattern(String.raw`#\[test\]\s*fn \w+\(\) ${NOTHING}`) },
  jvm: {
    skipped: /@(?:Disabled|Ignore)\b/g,
    empty: pattern(
      String.raw`@Test\s+(?:public )?(?:void|fun) (?!contextLoads)\w+\(\)[\w ]*${NOTHING}`,
    ),
  },
  csharp: { skipped: /\[(?:Ignore\b|(?:Fact|Theory)\(Skip\b)/g },
  ruby: {
    focused: /\bf(?:it|describe|context) ["']/g,
    skipped: /\bx(?:it|describe|context) ["']/g,
  },
  elixir: { skipped: /@(?:module)?tag :skip\b/g },
};

function inFile(file: ProjectFile): Lead[] {
  return Object.entries((file.language && PATTERNS[file.language]) ?? {}).flatMap(
    ([kind, found]) => {
      const verdict = VERDICTS[kind as keyof typeof VERDICTS];
      return file.find(found, "code").map(({ index }) => {
        const lead = leadAt(file, index, { ...verdict, title: `${verdict.title} in ${file.name}` });
        // An annotation says nothing of its test; the line under it does.
        const isAnnotation = /^[@#[]/.test(lead.key);
        return isAnnotation
          ? { ...lead, key: lead.key + file.quote(file.text.indexOf("\n", index) + 1).text }
          : lead;
      });
    },
  );
}

export const idleTests: Probe = {
  name: "idle-tests",
  scopes: ["code"],
  run({ project }) {
    // Rust keeps tests in the files that they test.
    const files = writtenCode(project).filter(
      (file) => file.role === "test" || file.language === "rust",
    );
    return files.length === 0
      ? { skipped: "There are no tests." }
      : { leads: files.flatMap(inFile) };
  },
};
