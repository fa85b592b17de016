import { stringify } from "yaml";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { tooLarge, USER_FILE_LIMIT, writeAtomic } from "../../store/files.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";
import { oneLine } from "../../text/phrases.ts";
import type { NewIssue } from "../types.ts";
import { type IssueText, renderIssueText } from "./issue-text.ts";
import { ISSUE_FORMAT, type IssueFile } from "./read-issue-file.ts";

type Fields = Record<string, string | number | string[]>;

const timestamp = (): string => new Date().toISOString().replace(/\.\d+Z$/, "Z");

/** A formatter's choice of quotes and line width varies by project, so a line that it could change is exempted. */
function renderField(key: string, value: Fields[string]): string {
  const line = `${key}: ${Array.isArray(value) ? JSON.stringify(value) : stringify(value, { lineWidth: 0 }).trimEnd()}`;
  const plain = line === `${key}: ${value}` && line.length <= 80;
  return plain || line === `${key}: []` ? line : `# prettier-ignore\n${line}`;
}

function labelsField(labels: string[]): string | string[] {
  const names = labels.map(oneLine).filter(Boolean);
  return names.length === 0 || names.some((name) => name.includes(",")) ? names : names.join(", ");
}

/** Replaces only these fields' lines, so that the writer's own keys and comments stay. */
function setFields(head: string, fields: Fields): string {
  return Object.entries(fields).reduce((lines, [key, value]) => {
    const typed = new RegExp(
      `^(?:# prettier-ignore\\n)?["']?${key}["']? *:.*(?:\\n+[ \\t\\]-].*)*`,
      "im",
    );
    const line = renderField(key, value);
    return typed.test(lines) ? lines.replace(typed, () => line) : `${lines}\n${line}`.trimStart();
  }, head);
}

function save(path: string, head: string, text: IssueText, lineEnd = "\n"): void {
  const content = `---\n${head}\n---\n\n${renderIssueText(text)}`;
  if (Buffer.byteLength(content) > USER_FILE_LIMIT) throw tooLarge(path);
  if (parseFrontmatter(content, path).problems.length > 0) {
    throw new WavegateError("bad-issue", `The frontmatter of ${path} cannot be updated in place.`, {
      hint: 'Write it as one "key: value" a line.',
    });
  }

  writeAtomic(path, content.replaceAll("\n", lineEnd));
}

export function writeNewIssue(path: string, { title, body, labels }: NewIssue): void {
  const now = timestamp();
  const fields = {
    "schema-version": ISSUE_FORMAT,
    title,
    state: "open",
    labels: labelsField(labels),
    created: now,
    updated: now,
  };
  save(path, setFields("", fields), { body, comments: [], markers: [] });
}

interface Revision {
  comment?: string;
  labels?: string[];
  close?: boolean;
  marker?: string;
}

export function writeRevision(file: IssueFile, { comment, labels, close, marker }: Revision): void {
  const now = timestamp();
  const head = setFields(file.head, {
    "schema-version": ISSUE_FORMAT,
    ...(close && { state: "closed" }),
    ...(labels && { labels: labelsField(labels) }),
    ...(!/^created *:/im.test(file.head) && { created: file.issue.created_at }),
    updated: now,
  });

  const added = comment === undefined ? [] : [{ author: null, created_at: now, body: comment }];
  const markers = marker ? [...file.markers, marker] : file.markers;
  save(
    file.path,
    head,
    { body: file.issue.body, comments: [...file.comments, ...added], markers },
    file.lineEnd,
  );
}
