import { REPORT_STATUSES, type Report } from "../../engine/events.ts";
import { isObject, parseObject } from "../../store/json-values.ts";
import { type RunnerOutput, textIn } from "../runners/runner.ts";

const STATUS_LINE =
  /^[\s>*_`#-]*STATUS[*_`]*:[\s*_`]*(done|partial|failed|blocked)\b(?!\|)[\s*_`.:,–—-]*(.*)$/i;
const PATH_LINE = /^[\s>*_`-]*PATH[*_`]*:[\s*`]*(.+?)[\s`]*$/;

export interface Claimed extends Report {
  /** What belongs in the task's report file. */
  report: string;
}

const statusIn = (value: unknown): Report["status"] | undefined =>
  REPORT_STATUSES.find((status) => status === textIn(value).toLowerCase());

function fromObject(value: unknown): Claimed | undefined {
  if (!isObject(value)) return undefined;
  const status = statusIn(value.status);
  const paths = [value.paths].flat().map(textIn).filter(Boolean);
  const report = isObject(value.report) ? JSON.stringify(value.report) : textIn(value.report);
  return status && { status, note: textIn(value.note), paths, report };
}

function fromLines(text: string): Claimed | undefined {
  const lines = text.split("\n");
  const at = lines.findLastIndex((line) => STATUS_LINE.test(line));
  const [, word, note = ""] = STATUS_LINE.exec(lines[at] ?? "") ?? [];
  const status = statusIn(word);
  const paths =
    status === "blocked" ? lines.flatMap((line) => PATH_LINE.exec(line)?.[1] ?? []) : [];

  return (
    status && { status, note: note.trim(), paths, report: lines.slice(0, at).join("\n").trim() }
  );
}

/** What an agent says of its task, where it could not run `task report`. Undefined where it says nothing. */
export function readClaim({
  structured,
  text,
}: Pick<RunnerOutput, "structured" | "text">): Claimed | undefined {
  return fromObject(structured) ?? fromObject(parseObject(text.trim())) ?? fromLines(text);
}
