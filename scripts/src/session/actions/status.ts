import { decideMove } from "../../engine/decide.ts";
import { agentFor, roleOfWave, tasksOfWave } from "../../engine/select.ts";
import type { SessionState, TaskState, TaskStatus } from "../../engine/state.ts";
import { loadState } from "../journal/entries.ts";
import { planFile, type Session } from "../journal/session-files.ts";
import { present, sessionCommand } from "../steps/present.ts";
import { type ShownQuestion, type Step, showQuestion } from "../steps/step.ts";
import { describeGate } from "../steps/summary.ts";

export interface StatusTask {
  id: string;
  title: string;
  status: TaskStatus;
  agent: string;
  failures: number;
  started_at: string | null;
  settled_at: string | null;
}

export interface SessionStatus {
  session: string;
  type: string;
  goal: string | null;
  status: "planning" | "active" | "paused" | "closing" | "closed" | "abandoned";
  started_at: string;
  plan_file: string;
  wave: number;
  waves: { wave: number; role: string; tasks: StatusTask[] }[];
  baseline: string;
  gate: string;
  /** null before the first run. */
  gate_passed: boolean | null;
  question: ShownQuestion | null;
  /** What `next` would do. */
  action: Step["action"];
  say: string;
  command: string;
}

function statusWord({ phase, approved }: SessionState): SessionStatus["status"] {
  if (phase.kind === "ended") return phase.ending.outcome;
  if (phase.kind === "working") return approved ? "active" : "planning";
  return phase.kind === "paused" ? "paused" : "closing";
}

function statusTask(
  state: SessionState,
  { task, status, failures, startedAt, settledAt }: TaskState,
): StatusTask {
  const agent = agentFor(state, task);
  return {
    id: task.id,
    title: task.title,
    status,
    agent,
    failures,
    started_at: startedAt,
    settled_at: settledAt,
  };
}

/** Where a session stands. It takes no lock and writes nothing. */
export function readStatus(session: Session, state = loadState(session)): SessionStatus {
  const { action, say } = present(session, state, decideMove(state).move);
  return {
    session: session.id,
    type: state.pinned.sessionType,
    goal: state.goal,
    status: statusWord(state),
    started_at: state.startedAt,
    plan_file: planFile(session),
    wave: Math.min(state.wave + 1, state.waves.length),
    waves: state.waves.map((_, wave) => ({
      wave: wave + 1,
      role: roleOfWave(state, wave),
      tasks: tasksOfWave(state, wave).map((entry) => statusTask(state, entry)),
    })),
    baseline: state.baseline ? describeGate(state, state.baseline) : "running",
    gate: describeGate(state, state.gates.at(-1)?.run),
    gate_passed: state.gates.at(-1)?.run.passed ?? null,
    question: state.question && showQuestion(state.question),
    action,
    say,
    command: sessionCommand(session, "next"),
  };
}
