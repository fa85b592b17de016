import { decideMove } from "../engine/decide.ts";
import { roleOfWave, tasksOfWave } from "../engine/select.ts";
import type { SessionState, TaskStatus } from "../engine/state.ts";
import { loadState } from "../journal/entries.ts";
import { planFile, type Session } from "../journal/session-files.ts";
import { present, sessionCommand } from "../steps/present.ts";
import { type ShownQuestion, type Step, showQuestion } from "../steps/step.ts";
import { describeGate } from "../steps/summary.ts";

export interface Status {
  session: string;
  type: string;
  goal: string | null;
  status: "planning" | "active" | "paused" | "closing" | "closed" | "abandoned";
  started_at: string;
  plan_file: string;
  wave: number;
  waves: { wave: number; role: string; tasks: { id: string; title: string; status: TaskStatus }[] }[];
  baseline: string;
  gate: string;
  question: ShownQuestion | null;
  /** What `next` would do. */
  action: Step["action"];
  say: string;
  command: string;
}

function phaseOf({ ended, closing, paused, approved }: SessionState): Status["status"] {
  if (ended) return ended.outcome;
  if (closing) return "closing";
  if (paused) return "paused";
  return approved ? "active" : "planning";
}

/** Where a session stands. It takes no lock and writes nothing. */
export function readStatus(session: Session): Status {
  const state = loadState(session);
  const { action, say } = present(session, state, decideMove(state).move);
  return {
    session: session.id,
    type: state.pinned.sessionType,
    goal: state.goal,
    status: phaseOf(state),
    started_at: state.startedAt,
    plan_file: planFile(session),
    wave: Math.min(state.wave + 1, state.waves.length),
    waves: state.waves.map((_, wave) => ({
      wave: wave + 1,
      role: roleOfWave(state, wave),
      tasks: tasksOfWave(state, wave).map(({ task, status }) => ({ id: task.id, title: task.title, status })),
    })),
    baseline: state.baseline ? describeGate(state, state.baseline) : "running",
    gate: describeGate(state, state.gates.at(-1)?.run),
    question: state.question && showQuestion(state.question),
    action,
    say,
    command: sessionCommand(session, "next"),
  };
}
