import { isAbsolute, join, resolve } from "node:path";
import type { Report } from "../../engine/events.ts";
import { reservedPaths } from "../../engine/ownership.ts";
import { isTaskActive } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { problemsError, WavegateError } from "../../errors/wavegate-error.ts";
import type { ReviewAssignment } from "../../review/types.ts";
import { normalizePattern } from "../../scope/pattern.ts";
import { relativeInside, resolveTarget } from "../../scope/resolve-target.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { readIfPresent, readUserFile, writeAtomic } from "../../store/files.ts";
import { didYouMean } from "../../text/nearest.ts";
import { clip, listSome } from "../../text/phrases.ts";
import { commitSubjectIn } from "../commit-line.ts";
import { isFreePath } from "../free-paths.ts";
import { type Journal, withJournal } from "../journal/journal.ts";
import { reportFile, type Session } from "../journal/session-files.ts";
import { pathRefuser } from "../plan-rules.ts";
import { sessionCommand } from "../steps/present.ts";
import { WORKTREE_REPORT } from "../worktree-files.ts";
import { requireOpen } from "./require-open.ts";

const NOTE_LIMIT = 4000;

export interface TaskClaim extends Report {
  task: string;
  /** A file that becomes the task's report. */
  findings?: string;
  /** The report itself, from a caller that cannot write files. */
  findingsText?: string;
  /** The agent waits for its acceptance, so that it can go on if that fails. */
  held?: boolean;
}

export interface Receipt {
  task: string;
  status: Report["status"];
  say: string;
  /** Why a review was rejected. */
  problems?: string[];
}

function receipt(task: string, status: Report["status"]): Receipt {
  return {
    task,
    status,
    say: `Recorded: ${task} is reported ${status}. Change nothing more for it.`,
  };
}

function findTask(session: Session, state: SessionState, id: string): TaskState {
  const entry = state.tasks.get(id);
  if (entry) return entry;

  throw new WavegateError(
    "no-task",
    `The session has no task "${id}".${didYouMean(id, [...state.tasks.keys()])}`,
    { hint: `See its tasks: ${sessionCommand(session, "status")}` },
  );
}

/** The paths that a blocked agent asks for, as patterns relative to the project. */
function requestedPaths(
  session: Session,
  { worktree }: TaskState,
  paths: readonly string[],
): string[] {
  const refuse = pathRefuser(session);
  return paths.map((path) => {
    const relative = isAbsolute(path)
      ? relativeInside(worktree?.path ?? session.root, resolveTarget(path))
      : undefined;
    const result = normalizePattern(relative ?? path);
    const problem = "problem" in result ? result.problem : refuse(result.pattern);
    if (!problem && "pattern" in result) return result.pattern;

    throw new WavegateError("bad-path", `--path ${path}: ${problem}`, {
      hint: "Report again without it, and explain in the note.",
    });
  });
}

/** Whether a blocked task asks only for single files that it can have without a question. */
function mayTakeAll(
  session: Session,
  state: SessionState,
  { task }: TaskState,
  paths: readonly string[],
): boolean {
  const { enforcement } = state.pinned.config;
  if (enforcement === "strict" || task.writes.length === 0 || paths.length === 0) return false;

  const reserved = reservedPaths(state);
  return paths.every((path) => !/[*?{]/.test(path) && isFreePath(session, reserved, path));
}

/** Copies the task's written report into the session's folder, if it is not there already. */
function saveFindings(
  session: Session,
  { task, worktree }: TaskState,
  { findings, findingsText }: TaskClaim,
): void {
  const file = findings ?? (worktree && join(worktree.path, WORKTREE_REPORT));
  const text = findingsText ?? (file ? readUserFile(resolve(file))?.text : undefined);
  if (text !== undefined) {
    writeAtomic(reportFile(session, task.id), text);
  } else if (findings !== undefined) {
    throw new WavegateError("no-findings", `There is no file ${findings}.`, {
      hint: "Write it first, or leave --findings out.",
    });
  }
}

/** Records a review, or why it is invalid. An agent that is still running may correct it once. */
async function reportReview(
  session: Session,
  { record }: Journal,
  entry: TaskState,
  assignment: ReviewAssignment,
  report: Report,
): Promise<Receipt> {
  // It brings the markdown parser, which no other report needs.
  const { readReview } = await import("../../review/read-review.ts");
  const task = entry.task.id;
  const text = readUserFile(reportFile(session, task))?.text ?? "";
  const review = readReview(session.root, text, assignment);
  if (!("problems" in review)) {
    record({ type: "reported", task, report: { ...report, review } });
    return receipt(task, "done");
  }

  const { problems } = review;
  if (entry.status === "running" && entry.refusedReports === 0) {
    record({ type: "report-refused", task });
    throw problemsError(
      "invalid-review",
      "The review",
      problems.map((message) => ({ message })),
      "Fix the report file, then run the same command again.",
    );
  }

  record({
    type: "reported",
    task,
    report: { ...report, status: "failed", note: `The review is not valid. ${problems.join(" ")}` },
  });

  return { ...receipt(task, "failed"), problems };
}

/** Records an agent's report. Whether the task is really done is for its acceptance to decide. */
export async function report(session: Session, claim: TaskClaim): Promise<Receipt> {
  // The note ends up in issues and in the committed history.
  const note = clip(await maskSecrets(claim.note), NOTE_LIMIT);
  const { task, status } = claim;

  return withJournal(session, async (journal) => {
    const { state, record } = journal;
    requireOpen(state);
    const entry = findTask(session, state, task);
    if (!isTaskActive(entry)) {
      if (entry.report?.status === status) return receipt(task, status);
      throw new WavegateError(
        "not-running",
        `Task ${task} is ${entry.status}, so it takes no report.`,
        { hint: `See what is due: ${sessionCommand(session, "next")}` },
      );
    }

    const paths = requestedPaths(session, entry, claim.paths);
    saveFindings(session, entry, claim);
    const proposed = commitSubjectIn(readIfPresent(reportFile(session, task)) ?? "");
    const subject = proposed && clip(await maskSecrets(proposed), 200);

    const report = { status, note, paths, ...(subject && { subject }) };
    if (entry.task.review && status === "done") {
      return reportReview(session, journal, entry, entry.task.review, report);
    }

    record({ type: "reported", task, report });
    if (claim.held && status === "done") record({ type: "agent-held", task });
    if (entry.status !== "blocked" || !mayTakeAll(session, state, entry, report.paths)) {
      return receipt(task, status);
    }

    record({ type: "paths-taken", task, paths: report.paths }, { type: "task-returned", task });
    const say = `Recorded. ${listSome(report.paths)} is free, so ${task} starts again with it.`;
    return { task, status, say };
  });
}
