import { hasEnded, isPaused } from "../../engine/phase.ts";
import { allTasks, issuesOfTasks, tasksOfWave } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { codeSpan, unformatted } from "../../text/markdown.ts";

function taskLine({ task, status, giveUp }: TaskState): string {
  const line = `- ${task.id} (${task.role}, ${status}): ${codeSpan(task.title)}`;
  return giveUp ? `${line} ${giveUp.reason}` : line;
}

function frontmatterStatus(state: SessionState): string {
  if (hasEnded(state)) return "completed";
  return isPaused(state) ? "paused" : "active";
}

function waveSection(state: SessionState, wave: number): string {
  const gates = state.gates.filter((gate) => gate.wave === wave);
  return [
    `### Wave ${wave + 1}\n`,
    ...tasksOfWave(state, wave).map(taskLine),
    ...gates.map(({ run }) => `- Gate (${run.variant}): ${run.passed ? "passed" : "failed"}`),
  ].join("\n");
}

/** STATE.md: the session for a person to read. Nothing parses it. */
export function renderStateMarkdown(state: SessionState): string {
  const { id, sessionType, head } = state.pinned;
  const issues = issuesOfTasks(allTasks(state));
  const waves = state.waves.map((_, wave) => waveSection(state, wave));
  const section = (title: string, parts: string[]): string[] =>
    parts.length > 0 ? [`## ${title}`, ...parts] : [];

  const frontmatter = [
    "schema-version: 1",
    `session: ${id}`,
    `session-type: ${sessionType}`,
    `status: ${frontmatterStatus(state)}`,
    `started_at: ${state.startedAt}`,
    `session-start-ref: ${head}`,
    `current-wave: ${Math.min(state.wave + 1, state.waves.length)}`,
    `total-waves: ${state.waves.length}`,
    `# prettier-ignore\nbranch: ${JSON.stringify(state.branch)}`,
    `# prettier-ignore\nissues: [${issues.join(", ")}]`,
  ];

  const body = [
    `# ${state.goal === null ? "No plan yet" : codeSpan(state.goal)}`,
    "Rendered from the session's journal. Edits here have no effect.",
    ...section("Open Question", state.question ? [codeSpan(state.question.text)] : []),
    ...section("Current Wave", waves.slice(state.wave, state.wave + 1)),
    ...section("Waves To Come", waves.slice(state.wave + 1)),
    ...section("Wave History", waves.slice(0, state.wave)),
  ];

  return `---\n${frontmatter.join("\n")}\n---\n\n${unformatted(body.join("\n\n"))}`;
}
