import { statSync } from "node:fs";
import { join } from "node:path";
import { type Problem, problemsError } from "../../errors/wavegate-error.ts";
import { readUserFile } from "../../store/files.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";
import { refuseNewer } from "../../store/json-lines.ts";
import { readableText } from "../../text/decode.ts";
import { oneLine } from "../../text/phrases.ts";
import type { Comment, Issue, IssueState } from "../types.ts";
import { parseIssueText } from "./issue-text.ts";

export const ISSUE_FORMAT = 1;

const STATES = new Map<string, IssueState>([
  ["open", "open"],
  ["opened", "open"],
  ["closed", "closed"],
  ["done", "closed"],
]);

export interface IssueFile {
  path: string;
  issue: Issue;
  comments: Comment[];
  markers: string[];
  /** The frontmatter's lines as they were typed, without its dashes. */
  head: string;
  lineEnd: string;
}

const isScalar = (value: unknown): boolean => typeof value !== "object";

/** The title of a file that has none in its frontmatter: the first line, usually a heading. */
function firstLine(body: string): string {
  return oneLine(/^[\s#]*(.*)/.exec(body)?.[1] ?? "");
}

/** Reads an issue as Wavegate wrote it or as a person typed it. `file` is relative to `root`. */
export function readIssueFile(root: string, file: string, number: number): IssueFile | undefined {
  const path = join(root, file);
  const decoded = readUserFile(path);
  if (!decoded) return undefined;

  // Text pasted from a web page has no-break spaces, which YAML does not take for spaces.
  const text = readableText(decoded).replace(/^\s*(---\s[\s\S]*?\n---)/, (_, head: string) =>
    head.replaceAll("\u00a0", " "),
  );
  const { data, body: rest, problems, lineOf } = parseFrontmatter(text, file);
  const keyFor = (name: string): string =>
    Object.keys(data).find((key) => key.toLowerCase() === name) ?? name;
  const field = (name: string): unknown => data[keyFor(name)] ?? undefined;

  const complain = (name: string, message: string): void => {
    problems.push({
      file,
      line: lineOf([keyFor(name)]),
      message: `${name} ${message}`,
    } satisfies Problem);
  };

  const words = (name: string): string | undefined => {
    if (!isScalar(field(name))) complain(name, "must be text. Put quotes around it.");
    return oneLine(String(field(name) ?? "")) || undefined;
  };

  const time = (name: string): string | undefined => {
    const typed = words(name);
    if (typed === undefined) return undefined;
    if (/^\d{4}-\d\d-\d\d/.test(typed) && !Number.isNaN(Date.parse(typed))) {
      return new Date(typed).toISOString();
    }
    complain(name, `must be a date such as 2026-03-31, but is "${typed}".`);
    return undefined;
  };

  refuseNewer(file, Number(field("schema-version")) || undefined, ISSUE_FORMAT);

  const { body, comments, markers } = parseIssueText(rest);
  const title = words("title") ?? firstLine(body);
  if (!title && problems.length === 0) complain("title", "is missing.");

  const state = STATES.get(words("state")?.toLowerCase() ?? "open");
  if (!state) complain("state", `must be open or closed, but is "${field("state")}".`);
  const typedLabels = field("labels") ?? [];
  const labels: unknown[] = Array.isArray(typedLabels)
    ? typedLabels
    : isScalar(typedLabels)
      ? String(typedLabels).split(",")
      : [typedLabels];

  if (!labels.every(isScalar)) {
    complain("labels", "must be names such as: bug, priority:high (no space after the colon).");
  }

  const created = time("created");
  const updated = time("updated");
  const milestone = words("milestone") ?? null;
  if (!state || problems.length > 0) {
    throw problemsError("bad-issue", file, problems, "Fix the file; it was left as it is.");
  }

  const created_at = created ?? updated ?? statSync(path).mtime.toISOString();
  const names = [...new Set(labels.map((label) => oneLine(String(label))).filter(Boolean))];
  return {
    path,
    issue: {
      number,
      title,
      body,
      labels: names,
      state,
      url: null,
      file,
      milestone,
      created_at,
      updated_at: updated ?? created_at,
    },
    comments,
    markers,
    head: text
      .slice(0, text.length - rest.length)
      .trimEnd()
      .split("\n")
      .slice(1, -1)
      .join("\n"),
    lineEnd: decoded.lineEnd,
  };
}
