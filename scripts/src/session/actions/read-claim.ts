import { REPORT_STATUSES, type Report } from "../../engine/events.ts";
import { isObject, parseObject } from "../../store/json-values.ts";

/**
 * `STATUS: done - note`, with any Markdown around it. `done|partial|…` is an echo of the prompt,
 * and does not match.
 */
const STATUS_LINE =
  /^[\s>*_`#-]*STATUS[*_`]*:[\s*_`]*(done|partial|failed|blocked)\b(?!\|)[\s*_`.:,–—-]*(.*)$/i;
/** `done: note` as the first word of a message, with any Markdown around it. */
const LEADING_STATUS =
  /^[\s>*_`#-]*(?:STATUS[*_`]*:[\s*_`]*)?(done|partial|failed|blocked)\b(?![|-]\w)[ \t*_`.:,!–—-]*/i;
const PATH_LINE = /^[\s>*_`-]*PATH[*_`]*:[\s*`]*(.+?)[\s`]*$/i;

const textIn = (value: unknown): string => (typeof value === "string" ? value : "");

export interface AgentClaim extends Report {
  /** What belongs in the task's report file. */
  report: string;
}

const statusIn = (value: unknown): Report["status"] | undefined =>
  REPORT_STATUSES.find((status) => status === textIn(value).toLowerCase());

function fromObject(value: unknown): AgentClaim | undefined {
  if (!isObject(value)) return undefined;
  const status = statusIn(value.status);
  const paths = [value.paths].flat().map(textIn).filter(Boolean);
  const report = isObject(value.report) ? JSON.stringify(value.report) : textIn(value.report);
  return status ? { status, note: textIn(value.note), paths, report } : undefined;
}

function pathsIn(text: string, status: Report["status"]): string[] {
  if (status !== "blocked") return [];
  return text.split("\n").flatMap((line) => PATH_LINE.exec(line)?.[1] ?? []);
}

function fromLines(text: string): AgentClaim | undefined {
  const lines = text.split("\n");
  const at = lines.findLastIndex((line) => STATUS_LINE.test(line));
  const [, word, note = ""] = STATUS_LINE.exec(lines[at] ?? "") ?? [];
  const status = statusIn(word);
  if (!status) return undefined;

  return {
    status,
    note: note.trim(),
    paths: pathsIn(text, status),
    report: lines.slice(0, at).join("\n").trim(),
  };
}

function fromFirstWord(text: string): AgentClaim | undefined {
  const [opening = "", word] = LEADING_STATUS.exec(text) ?? [];
  const status = statusIn(word);
  if (!status) return undefined;

  const [note = "", ...rest] = text.slice(opening.length).split("\n");
  const report = rest.join("\n").trim();
  return { status, note: note.trim(), paths: pathsIn(text, status), report };
}

/** Only `done:` is looked for further down: pasted test output has lines such as `Failed: 0`. */
function fromLaterDone(text: string): AgentClaim | undefined {
  const [line, note = ""] = /^[*_`]*done[*_`]*:[ \t*_`]*(.*)$/im.exec(text) ?? [];
  if (!line) return undefined;
  return { status: "done", note: note.trim(), paths: [], report: text.replace(line, "").trim() };
}

/** Reads an agent's report from its last message. Undefined if the message has no status. */
export function readClaim({
  structured,
  text,
}: {
  structured?: unknown;
  text: string;
}): AgentClaim | undefined {
  const asData = fromObject(structured) ?? fromObject(parseObject(text.trim()));
  return asData ?? fromLines(text) ?? fromFirstWord(text) ?? fromLaterDone(text);
}
