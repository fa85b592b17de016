import { join } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { readUserFile } from "../../store/files.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";
import { isObject } from "../../store/json-values.ts";
import { clip, count, oneLine } from "../../text/phrases.ts";

const FILES = [".claude/STATE.md", ".codex/STATE.md", ".cursor/STATE.md"];
const ITEMS_SHOWN = 20;
const KEYS_READ = 100;
/** A key that takes prose, and its unquoted value, which a colon in it would make invalid YAML. */
const FREE_TEXT = /^( +(?:- )?(?:task|rationale|target-pattern): +)([^"'|>\s].*)$/gm;
/** A Markdown list item: the mark in its checkbox, if it has one, and its text. */
const LIST_ITEM = /^\s*(?:[-*+]|\d+\.)\s+(?:\[([ xX])\]\s*)?(\S.*)/;
const FINISHED = ["completed", "done", "ok"];

/** A session that session-orchestrator left unfinished. Its file is only ever read. */
export interface InheritedSession {
  file: string;
  status: string;
  branch: string | null;
  /** It belongs to another branch. */
  stale: boolean;
  issues: number[];
  open_items: string[];
}

const textOf = (value: unknown): string =>
  typeof value === "object" ? "" : `${value ?? ""}`.trim();
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

const numbersIn = (value: unknown): number[] => (textOf(value).match(/\d+/g) ?? []).map(Number);

function openTasks(value: unknown, describe: (task: Record<string, unknown>) => string): string[] {
  return listOf(value)
    .filter(isObject)
    .filter(({ status }) => !FINISHED.includes(textOf(status).toLowerCase()))
    .map(describe);
}

/**
 * Unticked boxes anywhere, and the list items of the sections that describe what was still going
 * on.
 */
function openLines(body: string): string[] {
  const items: string[] = [];
  let isOpenSection = false;

  for (const line of body.split(/\r?\n/)) {
    if (/^\s*##\s/.test(line)) {
      isOpenSection = /^\s*##\s+(Current\s+Wave|Open\s+Questions)/i.test(line);
    }

    const [, box, text] = LIST_ITEM.exec(line) ?? [];
    const isOpen = box ? box === " " : isOpenSection;
    if (text && isOpen) items.push(text);
  }

  return items;
}

/**
 * A model wrote the file, so its YAML is often invalid. Each top-level key is parsed by itself, so
 * that an error loses only that key. `broken` names those keys.
 */
function readLeniently(
  raw: string,
  file: string,
): { data: Record<string, unknown>; body: string; broken: string[] } {
  const text = raw.replaceAll("\u00a0", " ").replace(/\r\n?/g, "\n").trimStart();
  const [whole = "", head = ""] =
    /^--- *\n(.*?)\n--- *$/ms.exec(text.startsWith("---") ? text : "") ?? [];
  const data: Record<string, unknown> = {};
  const broken: string[] = [];

  for (const block of head.split(/\n(?=\w)/).slice(0, KEYS_READ)) {
    const quoted = block.replace(
      FREE_TEXT,
      (_, key: string, value: string) => key + JSON.stringify(value.trim()),
    );
    const parsed = parseFrontmatter(`---\n${quoted}\n---\n`, file);
    if (parsed.problems.length > 0) broken.push(clip(oneLine(block.split(":")[0] ?? ""), 40));
    Object.assign(data, parsed.data);
  }

  return { data, body: text.slice(whole.length), broken };
}

/** The file's unfinished session, or a note if it may hold one that cannot be read. */
function readStateFile(
  root: string,
  file: string,
  current: string | null,
): InheritedSession | string | undefined {
  const { data, body, broken } = readLeniently(readUserFile(join(root, file))?.text ?? "", file);
  const status = textOf(data.status).toLowerCase();
  if (!status && broken.length > 0) {
    return `${file} may hold an unfinished session, but its status cannot be read.`;
  }
  if (status !== "active" && status !== "paused") return undefined;

  const branch = textOf(data.branch) || null;
  const items = [
    ...openTasks(data["mission-status"], ({ task }) => textOf(task)),
    ...openTasks(
      data["docs-tasks"],
      (task) => `Docs for ${textOf(task["target-pattern"])}: ${textOf(task.rationale)}`,
    ),
    ...openLines(body),
    ...broken.map((key) => `Whatever "${key}" lists in ${file}, which is not valid YAML`),
  ].map((item) => clip(oneLine(item), 200));

  return {
    file,
    status,
    branch,
    stale: branch !== null && branch !== current,
    issues: [data.issues].flat().flatMap(numbersIn),
    open_items: [...new Set(items.filter(Boolean))].slice(0, ITEMS_SHOWN),
  };
}

function describe({ file, status, branch, stale, issues, open_items }: InheritedSession): string {
  const left = `${count(open_items.length, "open item")} and ${count(issues.length, "issue")}`;
  const where = stale ? ` on another branch (${branch})` : "";
  return `session-orchestrator left a session ${status}${where}, with ${left}. To see this no more, set "status: completed" in ${file}.`;
}

/** A file that cannot be read is a note, and never keeps a session from starting. */
export function readInherited(
  root: string,
  branch: string | null,
): { sessions: InheritedSession[]; notes: string[] } {
  const sessions: InheritedSession[] = [];
  const notes: string[] = [];

  for (const file of FILES) {
    try {
      const found = readStateFile(root, file, branch);
      if (typeof found === "string") {
        notes.push(found);
      } else if (found) {
        sessions.push(found);
        notes.push(describe(found));
      }
    } catch (cause) {
      if (!(cause instanceof WavegateError)) throw cause;
      notes.push(cause.message);
    }
  }

  return { sessions, notes };
}
