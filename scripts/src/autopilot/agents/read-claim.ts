import { REPORT_STATUSES, type Report } from "../../engine/events.ts";
import { isObject, parseObject } from "../../store/json-values.ts";
import { type RunnerOutput, textIn } from "../runners/runner.ts";

/**
 * `STATUS: done - note`, with any Markdown around it. `done|partial|…` is an echo of the prompt,
 * and does not match.
 */
const STATUS_LINE =
  /^[\s>*_`#-]*STATUS[*_`]*:[\s*_`]*(done|partial|failed|blocked)\b(?!\|)[\s*_`.:,–—-]*(.*)$/i;
const PATH_LINE = /^[\s>*_`-]*PATH[*_`]*:[\s*`]*(.+?)[\s`]*$/;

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

function fromLines(text: string): AgentClaim | undefined {
  const lines = text.split("\n");
  const at = lines.findLastIndex((line) => STATUS_LINE.test(line));
  const [, word, note = ""] = STATUS_LINE.exec(lines[at] ?? "") ?? [];
  const status = statusIn(word);
  if (!status) return undefined;

  const paths = lines.map((line) => PATH_LINE.exec(line)?.[1]).filter((path) => path !== undefined);
  return {
    status,
    note: note.trim(),
    paths: status === "blocked" ? paths : [],
    report: lines.slice(0, at).join("\n").trim(),
  };
}

/**
 * Reads an agent's report from its final output, for agents that could not run `task report`.
 * Undefined if the output has no status.
 */
export function readClaim({
  structured,
  text,
}: Pick<RunnerOutput, "structured" | "text">): AgentClaim | undefined {
  return fromObject(structured) ?? fromObject(parseObject(text.trim())) ?? fromLines(text);
}
