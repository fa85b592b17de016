import { agentFor, isIsolated } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import type { Worktree } from "../../engine/worktree.ts";
import { ACTIVATE_VENV, hasInactiveVenv } from "../../gate/command/check-path.ts";
import { COORDINATOR, commandsOf, statementsOf, type Task } from "../../plan/types.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { SECRET_MASK } from "../../secrets/spans.ts";
import { codeSpan, fenced } from "../../text/markdown.ts";
import { turnBudget } from "../breaker/turn-budget.ts";
import { reportFile, type Session } from "../journal/session-files.ts";
import { sessionCommand } from "../steps/present.ts";
import { WORKTREE_REPORT } from "../worktree-files.ts";
import {
  type Brief,
  bullets,
  earlierWorkSection,
  issueSection,
  joinBrief,
  learningsSection,
  section,
} from "./context.ts";
import { survivorsSection } from "./survivors.ts";

/** What the dispatch has prepared for a task. */
interface Prepared {
  worktree?: Worktree;
  /** What to tell the agent about parked work that was put back. */
  restored?: string;
  vaultRules?: string;
  /** What judges a task with no commands of its own, with secrets masked. */
  checks?: string[];
}

function describeLocation({ root }: Session, worktree: Worktree | undefined): string {
  if (!worktree) return `Repository: ${root}`;
  return `You work in a private copy of ${root}, which is your working directory. Only if you were started in the project itself, work in ${worktree.path}.`;
}

function assignmentSection(task: Task): string[] {
  if (task.kind === "fix") {
    return section(
      "What to do",
      "Find the cause of each of these and fix it. Do not weaken a test or a check to get there.",
      task.tests && "Leave the existing tests exactly as they are.",
      fenced(task.brief),
      task.brief.includes(SECRET_MASK) &&
        `${codeSpan(SECRET_MASK)} hides a credential. To run a check whose command has one, use ${codeSpan(`${wavegateCommand("gate", "--only")} <check>`)}.`,
    );
  }

  const order =
    "Work in two passes. First simplify what this session wrote in your paths, without changing behaviour. Then write the tests.";
  return section("What to do", task.brief.trim() || task.title, task.role === "quality" && order);
}

function describePaths({ paths, tests }: Task): string {
  if (!paths.includes("**")) return bullets(paths);
  return tests === "only" ? "Tests and their fixtures." : "Any file that the task needs.";
}

function scopeSection(state: SessionState, task: Task): string[] {
  if (task.git) {
    return section(
      "What you may change",
      "This is git work, such as merging or pruning branches. Edit no files.",
    );
  }
  if (task.writes.length === 0) {
    return section("What you may change", "Nothing but your report. This task only reads.");
  }

  const alone = agentFor(state, task) === COORDINATOR || isIsolated(state, task);
  return section(
    "What you may change",
    describePaths(task),
    task.writes.length > task.paths.length && "Their lockfiles and snapshots go with them.",
    state.pinned.config.enforcement === "warn" &&
      "If the task needs one more file, write it: Wavegate gives you one that is free and shows that to the user.",
    !alone &&
      "Other agents may be working in this tree, and a failure in their files is not yours to fix. If your own files already hold work on this task, an attempt was interrupted: go on from there.",
    "Do not commit, stash, switch or reset. If you must depart from this brief, say why in a `SPEC_DEVIATION:` comment at that place.",
  );
}

function budgetLine(state: SessionState, task: Task): string[] {
  const turns = turnBudget(state.pinned.config["max-turns"], state.pinned.sessionType);
  if (turns === null || agentFor(state, task) === COORDINATOR) return [];
  return [
    `You have ${turns} turns, besides reading this and reporting. Calls that you send together are one turn.`,
  ];
}

function acceptanceSection(root: string, task: Task, checks: readonly string[]): string[] {
  const prefix = hasInactiveVenv(root) ? ACTIVATE_VENV : "";
  const toType = (command: string): string => fenced(prefix + command, "sh");
  const commands = commandsOf(task);
  const others = commands.length > 0 ? [] : checks;
  const statements = statementsOf(task);
  const pages = task.accept.flatMap(({ screen }) => screen ?? []);
  return section(
    "Done when",
    commands.length > 0 &&
      "These exit 0 from the repository's root. Wavegate runs them when you report. Typed exactly so, they need no permission.",
    ...commands.map(toType),
    others.length > 0 &&
      "Wavegate judges your work by these. Typed exactly so, they need no permission.",
    ...others.map(toType),
    task.accept.some((criterion) => criterion["red-first"]) &&
      "Your tests are also run against the code as it was before you began, and must fail there.",
    statements.length > 0 && `These hold:\n\n${bullets(statements)}`,
    pages.length > 0 &&
      `This takes pictures of your pages. Errors fail the task. Leave a difference that was asked for: the user accepts it.\n\n${fenced(wavegateCommand("screens", "check", ...pages), "sh")}`,
  );
}

function lastAttemptSection({ failure, report, tripped, parked }: TaskState): string[] {
  if (tripped && failure) {
    const undone = parked && `Its changes were taken out; \`git show ${parked.ref}\` shows them.`;
    return section(
      "The last attempt went in circles",
      "This is the last try. Take another way, and a smaller first step.",
      undone,
      fenced(failure),
    );
  }
  if (report?.status === "blocked") {
    return section(
      "The last attempt",
      "It stopped as blocked, and that has been settled. Its changes are still in place. It said:",
      fenced(report.note),
    );
  }

  return failure
    ? section(
        "The last attempt failed",
        "This is the last try. Look at the files as they are now before you go on.",
        fenced(failure),
      )
    : [];
}

const reportContent = ({ role }: Task): string =>
  role === "discovery"
    ? "what you found, with files and lines,"
    : "anything that later tasks must know, such as new names and signatures,";

function lastMessageSection(task: Task): string[] {
  return section(
    "When you finish",
    `Your last message is your report. Begin it with \`done:\` and one line on what you did. Add ${reportContent(task)} in under a page.`,
    "If you could not finish, begin with `partial:` or `failed:` and say what remains.",
    task.writes.length > 0 &&
      "If a write that you need was refused, begin with `blocked:`, and add a line `PATH: <path>` for each one.",
  );
}

function reportingSection(session: Session, task: Task, file: string): string[] {
  const command = `${sessionCommand(session, "task", "report", task.id)} --status done --note 'One line'`;
  return section(
    "When you finish",
    `1. Write ${reportContent(task)} to ${file} with the Write tool. Keep it under a page.`,
    `2. Run this as one plain command, with your own note. The task does not end without it.\n\n${fenced(command, "sh")}`,
    "If you could not finish, give `partial` or `failed` as the status and say in the note what remains.",
    task.writes.length > 0 &&
      "If you need a path that you may not write, stop: give `blocked`, and add `--path <path>` for each one.",
  );
}

/** All that an agent needs to know, so that its prompt can be one line. */
export function workBrief(
  session: Session,
  state: SessionState,
  entry: TaskState,
  { worktree, restored, vaultRules, checks = [] }: Prepared,
): Brief {
  const { task } = entry;
  const assignment = [
    `# Task ${task.id}: ${task.title}`,
    `${describeLocation(session, worktree)}\nThe session's goal: ${state.goal}`,
    ...assignmentSection(task),
    ...(task.role === "quality" && task.kind !== "fix"
      ? survivorsSection(state, "For each that does, and that concerns your task, add a test.")
      : []),
    ...section("Earlier work", restored),
    ...lastAttemptSection(entry),
    ...scopeSection(state, task),
    ...budgetLine(state, task),
    ...section("Notes in the vault", vaultRules),
    ...acceptanceSection(session.root, task, checks),
  ];
  const background = [
    ...learningsSection(session, entry),
    ...issueSection(session, entry),
    ...earlierWorkSection(session, state, entry),
  ];

  const file = worktree ? `${WORKTREE_REPORT} in your copy,` : reportFile(session, task.id);
  return {
    filed: joinBrief([...assignment, ...reportingSection(session, task, file), ...background]),
    carried: joinBrief([...assignment, ...lastMessageSection(task), ...background]),
  };
}
