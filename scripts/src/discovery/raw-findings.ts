import type { ProjectFile } from "./project/project-file.ts";
import type { RawFinding } from "./types.ts";

export type FindingDetails = Pick<
  RawFinding,
  "rule" | "title" | "severity" | "confidence" | "fix"
> & {
  key?: string;
};

export const NO_CODE = { skipped: "There are no source files to read." };

/** A finding about one line. Unless a key is given, the line's text identifies it. */
export function findingAt(file: ProjectFile, index: number, details: FindingDetails): RawFinding {
  const quote = file.quote(index);
  return { key: quote.text, ...details, file: file.path, line: quote.line, evidence: [quote] };
}

/** One finding for all of a file's matches, where one each would be noise. None without a match. */
export function findingForFile(
  file: ProjectFile,
  matches: readonly { index: number }[],
  details: FindingDetails,
): RawFinding[] {
  const evidence = matches.slice(0, 5).map(({ index }) => file.quote(index));
  return evidence.length === 0
    ? []
    : [{ key: "", ...details, file: file.path, line: evidence[0]?.line, evidence }];
}
