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

/**
 * One frontmatter field. Projects set Prettier's quotes and line width differently, so a line that
 * it might reformat gets a `# prettier-ignore`.
 */
function renderField(key: string, value: Fields[string]): string {
  const yaml = Array.isArray(value)
    ? JSON.stringify(value)
    : stringify(value, { lineWidth: 0 }).trimEnd();
  const line = `${key}: ${yaml}`;

  const plain = line === `${key}: ${value}` && line.length <= 80;
  return plain || line === `${key}: []` ? line : `# prettier-ignore\n${line}`;
}

function labelsField(labels: string[]): string | string[] {
  const names = labels.map(oneLine).filter(Boolean);
  return names.length === 0 || names.some((name) => name.includes(",")) ? names : names.join(", ");
}

/** Replaces or adds only these fields' lines, so that a person's own keys and comments stay. */
function setFields(head: string, fields: Fields): string {
  let lines = head;
  for (const [key, value] of Object.entries(fields)) {
    // The key's line, with any `# prettier-ignore` above it and the lines that continue its value.
    const existing = new RegExp(
      `^(?:# prettier-ignore\\n)?["']?${key}["']? *:.*(?:\\n+[ \\t\\]-].*)*`,
      "im",
    );
    const line = renderField(key, value);
    lines = existing.test(lines)
      ? lines.replace(existing, () => line)
      : `${lines}\n${line}`.trimStart();
  }

  return lines;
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
