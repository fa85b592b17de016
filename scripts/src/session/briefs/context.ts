import { tasksIn } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { activeLearnings, learningsForPaths } from "../../learning/surface.ts";
import { readIfPresent } from "../../store/files.ts";
import { fenced } from "../../text/markdown.ts";
import { clip } from "../../text/phrases.ts";
import { issueFile, reportFile, type Session } from "../journal/session-files.ts";

const REPORT_SHOWN = 6000;
const LEARNINGS_SHOWN = 8;
const ALL_REPORTS_SHOWN = 30_000;

/** A Markdown section to spread into a list of parts: empty if no paragraph of the body is set. */
export const section = (
  title: string,
  ...body: (string | false | null | undefined)[]
): string[] => {
  const parts = body.filter(Boolean);
  return parts.length > 0 ? [`## ${title}\n\n${parts.join("\n\n")}`] : [];
};

export const bullets = (items: readonly string[]): string =>
  items.map((item) => `- ${item.replaceAll("\n", "\n  ")}`).join("\n");

function reportOf(
  session: Session,
  { task, report, changed }: TaskState,
  maxLength: number,
): string {
  const file = reportFile(session, task.id);
  const written = readIfPresent(file)?.trim() ?? "";
  const text = [report?.note, written].filter(Boolean).join("\n\n");

  return [
    `### ${task.id}: ${task.title}`,
    changed.length > 0 && `It changed: ${clip(changed.join(", "), 1000)}`,
    text && fenced(clip(text, maxLength)),
    text.length > maxLength && `The whole report: ${file}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** What earlier tasks found and did: every discovery, and the tasks that this one needs. */
export function earlierWorkSection(
  session: Session,
  state: SessionState,
  { task }: TaskState,
): string[] {
  const isDiscovery = (entry: TaskState): boolean =>
    entry.task.role === "discovery" && entry.task.kind === "work";
  const earlier = tasksIn(state, "passed").filter(
    (entry) => isDiscovery(entry) || task.needs.includes(entry.task.id),
  );

  // The reports share one budget of characters, but each gets at least its first lines.
  const share = Math.floor(ALL_REPORTS_SHOWN / earlier.length);
  const maxLength = Math.max(200, Math.min(REPORT_SHOWN, share));

  return section(
    "What earlier tasks reported",
    ...earlier.map((entry) => reportOf(session, entry, maxLength)),
  );
}

/** What earlier sessions learned about this task's paths, and about no others. */
export function learningsSection({ root }: Session, { task }: TaskState): string[] {
  const learnings =
    task.paths.length > 0 ? learningsForPaths(activeLearnings(root, Date.now()), task.paths) : [];
  return section(
    "Learned in earlier sessions",
    bullets(learnings.slice(0, LEARNINGS_SHOWN).map(({ insight }) => insight)),
  );
}

export function issueSection(session: Session, { task }: TaskState): string[] {
  return task.issue === null
    ? []
    : section(`Issue #${task.issue}`, readIfPresent(issueFile(session, task.issue)));
}

/** A brief in its two forms, which differ in how the agent reports. */
export interface Brief {
  /** Read from a file. It asks for `task report`, and so needs no hook. */
  filed: string;
  /** Handed over by a hook, which also takes the agent's last message as the report. */
  carried: string;
}

export const joinBrief = (parts: readonly string[]): string => `${parts.join("\n\n")}\n`;
