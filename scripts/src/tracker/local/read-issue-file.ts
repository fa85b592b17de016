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

/** Labels may be a YAML list, or one string with commas. */
function splitLabels(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return isScalar(value) ? String(value).split(",") : [value];
}

/** The lines between the dashes of a frontmatter block. */
function withoutDashes(frontmatter: string): string {
  return frontmatter.trimEnd().split("\n").slice(1, -1).join("\n");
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
  // Keys are matched in any letter case.
  const keyFor = (name: string): string =>
    Object.keys(data).find((key) => key.toLowerCase() === name) ?? name;
  const field = (name: string): unknown => data[keyFor(name)] ?? undefined;

  const addProblem = (name: string, message: string): void => {
    problems.push({
      file,
      line: lineOf([keyFor(name)]),
      message: `${name} ${message}`,
    } satisfies Problem);
  };

  const textField = (name: string): string | undefined => {
    if (!isScalar(field(name))) addProblem(name, "must be text. Put quotes around it.");
    return oneLine(String(field(name) ?? "")) || undefined;
  };

  const timeField = (name: string): string | undefined => {
    const typed = textField(name);
    if (typed === undefined) return undefined;
    if (/^\d{4}-\d\d-\d\d/.test(typed) && !Number.isNaN(Date.parse(typed))) {
      return new Date(typed).toISOString();
    }
    addProblem(name, `must be a date such as 2026-03-31, but is "${typed}".`);
    return undefined;
  };

  refuseNewer(file, Number(field("schema-version")) || undefined, ISSUE_FORMAT);

  const { body, comments, markers } = parseIssueText(rest);
  const title = textField("title") ?? firstLine(body);
  if (!title && problems.length === 0) addProblem("title", "is missing.");

  const state = STATES.get(textField("state")?.toLowerCase() ?? "open");
  if (!state) addProblem("state", `must be open or closed, but is "${field("state")}".`);

  const labels = splitLabels(field("labels") ?? []);
  if (!labels.every(isScalar)) {
    addProblem("labels", "must be names such as: bug, priority:high (no space after the colon).");
  }

  const created = timeField("created");
  const updated = timeField("updated");
  const milestone = textField("milestone") ?? null;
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
    head: withoutDashes(text.slice(0, text.length - rest.length)),
    lineEnd: decoded.lineEnd,
  };
}
