import type { ProjectFile } from "./project/project-file.ts";
import type { Lead } from "./types.ts";

export type LeadDetails = Pick<Lead, "rule" | "title" | "severity" | "confidence" | "fix"> & {
  key?: string;
};

export const NO_CODE = { skipped: "There are no source files to read." };

/** A lead about one line. Unless a key is given, the line's text identifies it. */
export function leadAt(file: ProjectFile, index: number, verdict: LeadDetails): Lead {
  const quote = file.quote(index);
  return { key: quote.text, ...verdict, file: file.path, line: quote.line, evidence: [quote] };
}

/** One lead for all of a file's matches, where one each would be noise. */
export function leadForFile(
  file: ProjectFile,
  matches: readonly { index: number }[],
  verdict: LeadDetails,
): Lead[] {
  const evidence = matches.slice(0, 5).map(({ index }) => file.quote(index));
  return evidence.length === 0
    ? []
    : [{ key: "", ...verdict, file: file.path, line: evidence[0]?.line, evidence }];
}
