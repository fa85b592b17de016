import { launcherPath } from "../../process/plugin.ts";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { updateTurn } from "../turn.ts";
import { ALLOW, APPROVE, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";
import { judgeBaselineChange } from "./own-files.ts";
import { absolutePath } from "./tool-input.ts";

const READING = ["status", "issues list", "issues show", "workflow list", "workflow check"];
const STEERING = ["next", "session start", "session pause", "session resume", "plan submit"];
const NEEDING_CONSENT = ["go", "close", "answer"];
const NOT_FOR_WORKERS = [
  ...STEERING,
  ...NEEDING_CONSENT,
  "session abandon",
  "snapshot restore",
  "quick",
  "release",
  "review",
  "workflow run",
  "workflow start",
  "work",
  "run",
  "autopilot",
];
/** Commands whose name has a second word. */
const GROUPS = ["session", "plan", "task", "issues", "snapshot", "workflow", "screens"];
const FLAGS_WITH_VALUE = ["--session", "--status", "--note", "--findings", "--path"];

/** The command's name, and the words after it that are neither flags nor their values. */
function readStep(args: readonly string[]): { name: string; operands: string[] } {
  const words = args.filter(
    (arg, at) => !arg.startsWith("-") && !FLAGS_WITH_VALUE.includes(args[at - 1] ?? ""),
  );
  const length = GROUPS.includes(words[0] ?? "") ? 2 : 1;
  return { name: words.slice(0, length).join(" "), operands: words.slice(length) };
}

/** After another flag, `--help` may be that flag's value. */
const asksForHelp = (args: readonly string[]): boolean =>
  args.find((arg) => arg.startsWith("-")) === "--help";

export function isReportCommand(
  calls: readonly string[][],
  plain: readonly string[] | undefined,
): boolean {
  return plain !== undefined && calls.some((args) => readStep(args).name === "task report");
}

/**
 * Whether the whole shell command is one call of this very plugin's launcher. Nothing else may skip
 * the host's prompt.
 */
function isOwnLauncher(plain: readonly string[] | undefined, cwd: string): boolean {
  const [program, script] = plain ?? [];
  const isNode = program === "node" || program === process.execPath;
  return (
    isNode &&
    script !== undefined &&
    resolveTarget(absolutePath(script, cwd)) === resolveTarget(launcherPath())
  );
}

/**
 * Approves `go`, `close` or `answer` if the user's last prompt gave consent, and otherwise asks
 * them.
 */
function judgeConsent(call: ToolCall, name: string, args: readonly string[]): Ruling {
  const view =
    call.views.find(({ id }) => args.includes(id)) ?? call.bound?.view ?? call.views.at(-1);
  const { command, commandAt, repliedAt } = call.turn();
  if (name === "answer") {
    const hasReplied = repliedAt !== null && repliedAt >= (view?.askedAt ?? view?.plannedAt ?? "");
    return hasReplied
      ? APPROVE
      : ruleAgainst(
          "ask",
          "consent",
          "This answers a question that is the user's to answer, and they have not replied yet.",
        );
  }
  // A plan that changed after the user typed /go is not the plan that they approved.
  if (command === name && commandAt !== null && commandAt >= (view?.plannedAt ?? "")) {
    return APPROVE;
  }

  const effect = name === "go" ? "approves the plan and its commands" : "commits and pushes";
  return ruleAgainst(
    "ask",
    "consent",
    `This ${effect}, and the user has not typed /${name} for it.`,
  );
}

function judgeStep(call: ToolCall, args: readonly string[]): Ruling {
  const { actor, tasks, payload, root } = call;
  const { name, operands } = readStep(args);
  if (asksForHelp(args)) return ALLOW;
  if (READING.includes(name)) return APPROVE;
  if (name === "screens accept") return judgeBaselineChange(call, "This replaces baselines");
  if (name === "task report") {
    if (actor.kind === "worker" && operands[0] !== actor.task) {
      return ruleAgainst(
        "deny",
        "own-task",
        `You may report only on your own task, ${actor.task}.`,
      );
    }
    return actor.kind === "worker" || tasks.some(({ id }) => id === operands[0]) ? APPROVE : ALLOW;
  }
  if (actor.kind !== "coordinator" || payload.agent) {
    const advice = "Finish your own task and report on it; report `blocked` if you cannot.";
    return NOT_FOR_WORKERS.includes(name)
      ? ruleAgainst(
          "deny",
          "coordinator-only",
          `\`wavegate ${name}\` is the coordinator's. ${advice}`,
        )
      : ALLOW;
  }
  if (NEEDING_CONSENT.includes(name)) return judgeConsent(call, name, args);
  if (name === "session start" && call.views.length > 0) {
    // The command will ask about the open session, and an earlier reply must not count as the
    // answer.
    return { ...APPROVE, ifRun: () => updateTurn(root, payload.conversation, { repliedAt: null }) };
  }

  return STEERING.includes(name) ? APPROVE : ALLOW;
}

/** Who may run which of Wavegate's commands, and which need no prompt. */
export function judgeSteps(
  call: ToolCall,
  calls: readonly string[][],
  plain: readonly string[] | undefined,
): Ruling[] {
  const mayApprove = calls.length > 0 && isOwnLauncher(plain, call.payload.cwd);
  return calls.map((args) => {
    const ruling = judgeStep(call, args);
    return ruling.decision === "approve" && !mayApprove ? { ...ruling, decision: "allow" } : ruling;
  });
}
