import { notesForReviewer } from "../../engine/changed-behaviour.ts";
import { describeGateFailures } from "../../engine/describe-failures.ts";
import { objectionsOf, reviewersOf, reviewFailures } from "../../engine/objections.ts";
import { newFailures, reviewedTasks } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { diffTrees } from "../../git/diff.ts";
import { gitBytes } from "../../git/git.ts";
import { overlayTree } from "../../git/trees.ts";
import { commandsOf } from "../../plan/types.ts";
import type { ReviewAssignment } from "../../review/types.ts";
import { writeAtomic } from "../../store/files.ts";
import { fenced } from "../../text/markdown.ts";
import { clip } from "../../text/phrases.ts";
import { briefFile, reportFile, type Session } from "../journal/session-files.ts";
import { sessionCommand } from "../steps/present.ts";
import { describeGate } from "../steps/summary.ts";
import { type Brief, bullets, issueSection, joinBrief, section } from "./context.ts";
import { screensSection } from "./screens-section.ts";
import { survivorsSection } from "./survivors.ts";

/** In bytes. A longer diff is left in its file, which the reviewer can read in parts. */
const MOST_DIFF_QUOTED = 30_000;
/** The same for an outside reviewer, which may have no tool to read a file with. */
export const MOST_DIFF_SENT = 600_000;

const MOST_REPAIR_QUOTED = 4000;

/** The wave's own changes: no file of the user's, and none of a task that was parked. */
async function waveDiff(root: string, subjects: TaskState[], now: string): Promise<Buffer> {
  const starts = subjects.map(({ start }) => start).filter((start) => start !== null);
  const [earliest] = starts.sort((a, b) => a.entry - b.entry);
  const from = earliest?.tree ?? now;

  const files = new Set(subjects.flatMap(({ changed }) => changed));
  const changes = (await diffTrees(root, from, now)).filter(({ path }) => files.has(path));
  const entries = new Map(changes.map(({ path, after }) => [path, after]));
  const to = await overlayTree(root, from, entries);

  return gitBytes(root, ["-c", "core.quotepath=off", "diff-tree", "-p", "-M", "-U8", from, to]);
}

/** What the approved plan asked for. It leaves out what the implementers said about their work. */
function criteriaText(
  session: Session,
  subjects: TaskState[],
  { statements }: ReviewAssignment,
): string {
  const tasks = subjects.filter(({ task }) => task.kind === "work");
  const parts = tasks.flatMap((entry) => {
    const { task } = entry;
    const toJudge = statements
      .filter((statement) => statement.task === task.id)
      .map(({ id, says }) => `${id}: ${says}`);

    return [
      ...section(
        `Task ${task.id}: ${task.title}`,
        task.brief.trim(),
        commandsOf(task).length > 0 && `Run by Wavegate, and passed:\n${bullets(commandsOf(task))}`,
        toJudge.length > 0 && `For you to judge:\n${bullets(toJudge)}`,
      ),
      ...issueSection(session, entry),
    ];
  });

  const repairs = subjects.filter(({ task }) => task.kind === "fix").map(({ task }) => task.brief);
  const toCheck = section(
    "What was to be repaired; report each that is not",
    ...repairs.map((brief) => fenced(clip(brief, MOST_REPAIR_QUOTED))),
  );
  return `${[...parts, ...toCheck].join("\n\n")}\n`;
}

function gateText(state: SessionState): string {
  const { gate } = state.checkpoint;
  const failures = gate ? describeGateFailures(newFailures(state, gate)) : "";
  return `${gate?.variant ?? "Gate"}: ${describeGate(state, gate)}\n\n${failures}`;
}

function stanceText({ pinned }: SessionState, { stance }: ReviewAssignment): string {
  if (stance === "judge") return "Review this wave's changes. Change nothing.";
  if (stance === "contrary") {
    return "Three reviewers approved these changes. Assume that they are wrong, and look for the input or the order of events that shows it. Report only what you can demonstrate. Change nothing.";
  }

  return [
    `Compare the changed UI with its design in ${pinned.config.pencil}, through the Pencil MCP server's tools. Change neither.`,
    'Add "alignment" to your report: "aligned"; "drift" for small differences, each as a finding at the line to change;',
    '"mismatch" where it is another screen altogether; or "unavailable" if you have no Pencil tools.',
  ].join("\n");
}

/** The JSON that a reviewer answers with, and how it is read. */
export function reviewShape({ statements, tests }: ReviewAssignment): string[] {
  const example = {
    criteria: statements.map((statement) => ({
      id: statement.id,
      verdict: "met|unmet",
      evidence: "path:line, and why",
    })),
    tests: tests?.map(({ id }) => ({
      id,
      verdict: "asked-for|bent",
      evidence: "The words of the task that ask for it, or what the code gets wrong",
    })),
    findings: [
      {
        severity: "critical|high|medium|low",
        confidence: 90,
        file: "src/a.ts",
        line: 12,
        dimension: "correctness",
        message: "What goes wrong, and when",
        fix: "The smallest remedy",
      },
    ],
  };

  return [
    fenced(JSON.stringify(example, null, 1), "json"),
    "An empty list of findings is a good result. Critical and high findings stop the work until they are fixed. A finding is dropped if its confidence is under 80, or if its line is not in the file as it is now.",
  ];
}

function reportingSection(
  session: Session,
  id: string,
  assignment: ReviewAssignment,
  form: keyof Brief,
): string[] {
  const reportCommand = `${sessionCommand(session, "task", "report", id)} --status done`;

  return section(
    "When you finish",
    form === "filed"
      ? `1. Write JSON of this shape, and nothing else, to ${reportFile(session, id)} with the Write tool.`
      : "Your last message is your report: the word `done` on a line of its own, then JSON of this shape and nothing else.",
    ...reviewShape(assignment),
    form === "filed" && `2. Run this as one plain command:\n\n${fenced(reportCommand, "sh")}`,
  );
}

/** Assertions whose expected value the wave changed, which may hide a test that was made to fit. */
function expectationsSection(state: SessionState, subjects: TaskState[]): string[] {
  const files = new Set(subjects.flatMap(({ changed }) => changed));
  const all = state.checkpoint.inspection?.integrity.changedExpectations ?? [];
  const lines = all
    .filter(({ file }) => files.has(file))
    .map(({ file, line, before, after }) => `${file}:${line}: was ${before}, is ${after}`);
  if (lines.length === 0) return [];

  return section(
    "Expected values that changed along with the code",
    "For each, decide whether the task asked for it or the test was bent to fit.",
    bullets(lines),
  );
}

function oldTestsSection({ tests = [] }: ReviewAssignment): string[] {
  if (tests.length === 0) return [];

  return section(
    "Old tests that fail on the new source",
    'Give each a verdict: "asked-for" only if what was asked calls for the new behaviour, and otherwise "bent". A test that was loosened, or given an easier input, is bent. That stops the wave.',
    bullets(tests.map(({ id, file, failure }) => `${id} (${file}): ${failure}`)),
  );
}

function notesSection(state: SessionState): string[] {
  const lines = notesForReviewer(state).map(
    ({ file, line, message }) => `${file}${line ? `:${line}` : ""}: ${message}`,
  );
  return section(
    "Changes that only you can judge",
    lines.length > 0 && `Report each that the task gives no good reason for.\n\n${bullets(lines)}`,
  );
}

function takenSection(subjects: TaskState[]): string[] {
  const lines = subjects.flatMap(({ task, taken }) => taken.map((path) => `${path} (${task.id})`));
  return section(
    "Files that the plan did not foresee",
    lines.length > 0 && `Report each change here that its task did not need.\n\n${bullets(lines)}`,
  );
}

/**
 * Writes the diff, the criteria and the gate's result as files. The filed brief names them, and the
 * carried one quotes them.
 */
export async function reviewBrief(
  session: Session,
  state: SessionState,
  entry: TaskState,
  assignment: ReviewAssignment,
  now: string,
): Promise<Brief> {
  const { task, failure } = entry;
  const subjects = reviewedTasks(state);

  const attach = (name: string, content: string | Buffer): string => {
    const file = briefFile(session, `${task.id}-${name}`);
    writeAtomic(file, content);
    return file;
  };

  const diff = await waveDiff(session.root, subjects, now);
  const criteria = criteriaText(session, subjects, assignment);
  const diffFile = attach("diff", diff);
  const named = section(
    "Read these",
    bullets([
      `The diff: ${diffFile}`,
      `What was asked: ${attach("criteria", criteria)}`,
      `The gate's result: ${attach("gate", gateText(state))}`,
    ]),
  );
  const quoted = [
    criteria.trim(),
    ...section("The gate's result", gateText(state).trim()),
    ...section(
      "The diff",
      diff.length > (task.runner ? MOST_DIFF_SENT : MOST_DIFF_QUOTED)
        ? `Read it in ${diffFile}`
        : fenced(diff.toString(), "diff"),
    ),
  ];

  const earlier = reviewFailures(state, objectionsOf(reviewersOf(state, assignment.round - 1)));
  const inForm = (form: keyof Brief): string[] => [
    `# Task ${task.id}: ${task.title}`,
    `Repository: ${session.root}\nThe session's goal: ${state.goal}`,
    stanceText(state, assignment),
    ...(form === "filed" ? named : quoted),
    ...screensSection(state, subjects),
    ...takenSection(subjects),
    ...oldTestsSection(assignment),
    ...expectationsSection(state, subjects),
    ...notesSection(state),
    ...survivorsSection(
      state,
      "Report one as a finding only if it leaves behaviour that was asked for untested.",
    ),
    ...section(
      "The last round found these; check whether they are fixed",
      earlier.length > 0 && fenced(describeGateFailures(earlier)),
    ),
    ...section("The last attempt at this review failed", failure && fenced(failure)),
    ...reportingSection(session, task.id, assignment, form),
  ];

  return { filed: joinBrief(inForm("filed")), carried: joinBrief(inForm("carried")) };
}
