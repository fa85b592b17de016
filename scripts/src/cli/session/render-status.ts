import type { TaskStatus } from "../../engine/state.ts";
import type { SessionStatus, StatusTask } from "../../session/actions/status.ts";
import { elapsed } from "../../text/duration.ts";
import { clip, count, listSome, oneLine } from "../../text/phrases.ts";
import { colour } from "../output.ts";
import { renderChoices } from "./render-step.ts";

export const IDLE = "No session is open. Start one with /wavegate:session.";
const LINE_LENGTH = 100;
const BUSY: readonly TaskStatus[] = ["offered", "running", "reported", "suspect"];

const isBusy = ({ status }: StatusTask): boolean => BUSY.includes(status);

function paint(task: StatusTask): string {
  const word = task.status.padEnd(10);
  if (task.status === "passed") return colour.green(word);
  if (task.status === "pending") return colour.dim(word);
  return isBusy(task) ? colour.cyan(word) : colour.yellow(word);
}

function taskLine(task: StatusTask, idWidth: number, now: number): string {
  const { id, title, agent, failures, started_at, settled_at } = task;
  const asides = [
    isBusy(task) && oneLine(agent).replace("wavegate:", ""),
    started_at && elapsed((settled_at ? Date.parse(settled_at) : now) - Date.parse(started_at)),
    failures > 0 && count(failures, "failed attempt"),
  ].filter(Boolean);
  return `  ${paint(task)} ${id.padEnd(idWidth)}  ${oneLine(title)}  ${colour.dim(asides.join(", "))}`;
}

/**
 * The most detailed view of the waves that fits in `rows`. To make it fit, it hides the tasks of
 * finished waves, then those of later waves, and finally all tasks that are not in progress.
 */
function waveLines({ waves, wave: current }: SessionStatus, rows: number, now: number): string[] {
  const idWidth = Math.max(0, ...waves.flatMap(({ tasks }) => tasks.map(({ id }) => id.length)));

  const draw = (shows: (wave: number, task: StatusTask) => boolean): string[] =>
    waves.flatMap(({ wave, role, tasks }) => {
      const passed = tasks.filter(({ status }) => status === "passed").length;
      const progress = colour.dim(`${passed}/${tasks.length} passed`);
      return [
        `Wave ${wave}: ${role}  ${progress}`,
        ...tasks.filter((task) => shows(wave, task)).map((task) => taskLine(task, idWidth, now)),
      ];
    });

  const layouts = [
    draw(() => true),
    draw((wave) => wave >= current),
    draw((wave) => wave === current),
  ];

  return (
    layouts.find(({ length }) => length <= rows) ??
    draw((_, task) => isBusy(task)).slice(0, Math.max(1, rows))
  );
}

function paintGate({ gate, gate_passed }: SessionStatus): string {
  const text = oneLine(gate);
  if (gate_passed === null) return colour.dim(text);
  return gate_passed ? colour.green(text) : colour.red(text);
}

export function renderStatus(
  status: SessionStatus,
  rows = Number.POSITIVE_INFINITY,
  now = Date.now(),
): string {
  const { session, type, goal, baseline, say, question } = status;
  const title = `Session ${session} (${type}, ${status.status})${goal ? `: ${oneLine(goal)}` : ""}`;
  const footer = [
    `Baseline: ${oneLine(baseline)}`,
    `Gate:     ${paintGate(status)}`,
    colour.bold(oneLine(say)),
    ...(question ? renderChoices(question) : []),
  ];

  const waves = waveLines(status, rows - footer.length - 1, now);
  return [colour.bold(title), ...waves, ...footer].join("\n");
}

function waitingFor({ action, status, question }: SessionStatus): string | undefined {
  if (status === "paused" || status === "closing") return status;
  if (question) return "question waiting";
  if (action === "await-approval") return "type /go";
  if (action === "close") return "type /close";
  return action === "plan" ? "planning" : undefined;
}

/**
 * A session in one short line with no colour. What needs the user comes first, since the end may be
 * cut off.
 */
export function renderStatusLine(status: SessionStatus): string {
  const tasks = status.waves.flatMap((wave) => wave.tasks);
  const countWith = (wanted: TaskStatus): number =>
    tasks.filter((task) => task.status === wanted).length;
  const busy = tasks.filter(isBusy).map(({ id }) => id);
  const parts = [
    "wavegate",
    waitingFor(status),
    tasks.length > 0 && `wave ${status.wave}/${status.waves.length}`,
    tasks.length > 0 && `${countWith("passed")}/${tasks.length} passed`,
    countWith("carried") > 0 && `${countWith("carried")} carried`,
    status.gate_passed !== null && `gate ${status.gate_passed ? "green" : "red"}`,
    busy.length > 0 && `running ${listSome(busy, 3)}`,
  ];

  return clip(oneLine(parts.filter(Boolean).join(" · ")), LINE_LENGTH);
}
