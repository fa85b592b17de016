import { handwrittenCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { NO_CODE } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

const MOST_LINES = 750;

/**
 * Blank lines, comments and the tests at the end of a Rust file are not what makes a file hard to
 * change.
 */
function codeLines(file: ProjectFile): number {
  const tests = file.language === "rust" ? file.text.search(/^#\[cfg\(test\)\]\s*mod \w+ \{/m) : -1;
  return file.find(/\S.*/g, "code").filter(({ index }) => tests < 0 || index < tests).length;
}

function inFile(file: ProjectFile): RawFinding[] {
  const limit = file.role === "test" ? MOST_LINES * 3 : MOST_LINES;
  const lines = file.isLongerThan(limit) ? codeLines(file) : 0;
  if (lines <= limit) return [];

  return [
    {
      rule: "oversized-file",
      key: "",
      title: `${file.name} has ${lines} lines of code`,
      severity: lines > limit * 2 ? "medium" : "low",
      confidence: 70,
      file: file.path,
      evidence: [
        {
          file: file.path,
          text: `${lines} lines without blanks and comments; the limit is ${limit}`,
        },
      ],
      fix: "Split it by the jobs that it does.",
    },
  ];
}

export const oversizedFiles: Probe = {
  name: "oversized-files",
  scopes: ["code", "arch"],
  run: ({ project }) =>
    handwrittenCode(project).length === 0
      ? NO_CODE
      : { findings: handwrittenCode(project).flatMap(inFile) },
};
