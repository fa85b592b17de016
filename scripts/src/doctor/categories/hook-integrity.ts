import { homedir } from "node:os";
import { join } from "node:path";
import { parseJson } from "../../gate/policy/parse-json.ts";
import { pluginPath } from "../../process/plugin.ts";
import { readUserFile } from "../../store/files.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject } from "../../store/json-values.ts";
import {
  type CheckVerdict,
  concurrently,
  type DoctorCategory,
  type DoctorContext,
  fail,
  pass,
  unless,
} from "../check.ts";

const QUIET_EVENTS = [
  "UserPromptSubmit",
  "PostToolUse",
  "PostToolUseFailure",
  "PostToolBatch",
  "Stop",
  "SubagentStop",
];
const WORKTREE_EVENTS = ["SubagentStart", "CwdChanged", "WorktreeCreate", "WorktreeRemove"];
const EVENTS = ["SessionStart", "PreToolUse", ...QUIET_EVENTS, ...WORKTREE_EVENTS];
/** Only ever text in a payload: the hook judges a command and never runs it. */
const DESTRUCTIVE = ["git reset --hard", "git push --force origin main"];
const HARMLESS = "git status";
const REINSTALL = "Install the plugin again, then restart the editor.";

function readObject(file: string): JsonObject {
  const { data } = parseJson(readUserFile(file)?.text ?? "", file);
  return isObject(data) ? data : {};
}

function registered(): CheckVerdict {
  const { hooks } = readObject(pluginPath("hooks", "hooks.json"));
  const runsOurs = (event: string): boolean =>
    isObject(hooks) && JSON.stringify(hooks[event] ?? []).includes("hooks/run.cjs");
  const faults = EVENTS.map(
    (event) => !runsOurs(event) && `hooks/hooks.json does not run hooks/run.cjs on ${event}.`,
  );
  return unless("fail", faults, `hooks/hooks.json runs hooks/run.cjs on ${EVENTS.join(", ")}.`);
}

function notSwitchedOff({ root }: DoctorContext): CheckVerdict {
  const user = join(process.env.CLAUDE_CONFIG_DIR || join(homedir(), ".claude"), "settings.json");
  const nearestFirst = [
    join(root, ".claude", "settings.local.json"),
    join(root, ".claude", "settings.json"),
    user,
  ];

  const settings = nearestFirst.map((file) => ({ file, off: readObject(file).disableAllHooks }));
  const deciding = settings.find(({ off }) => off !== undefined);
  return deciding?.off === true
    ? fail(`${deciding.file} sets disableAllHooks.`)
    : pass("Neither the project's settings nor yours switch hooks off.");
}

async function guardAnswers({ rehearsal }: DoctorContext): Promise<CheckVerdict> {
  const { fire } = await rehearsal();

  const judge = async (command: string): Promise<{ isRight: boolean; line: string }> => {
    const { decision } = await fire("user", "PreToolUse", {
      tool_name: "Bash",
      tool_input: { command },
    });
    const isStopped = decision === "deny" || decision === "ask";
    const line = `\`${command}\` was ${isStopped ? `stopped (${decision})` : "let through"}.`;
    return { isRight: isStopped === (command !== HARMLESS), line };
  };

  const answers = await Promise.all([...DESTRUCTIVE, HARMLESS].map(judge));
  const wrong = answers.map(({ isRight, line }) => !isRight && line);
  return unless("fail", wrong, ...answers.map(({ line }) => line));
}

async function scopeAnswers({ rehearsal }: DoctorContext): Promise<CheckVerdict> {
  const write = { tool_name: "Write", tool_input: { file_path: "src/unplanned.txt", content: "" } };
  const { decision } = await (await rehearsal()).fire("agent", "PreToolUse", write);
  const subject = "An agent's write to a path that it was not given";
  return decision === "deny" ? pass(`${subject} was denied.`) : fail(`${subject} was let through.`);
}

async function lifecycleAnswers({ rehearsal }: DoctorContext): Promise<CheckVerdict> {
  const { fire, session } = await rehearsal();
  const [start] = await Promise.all([
    fire("coordinator", "SessionStart", { source: "compact" }),
    ...QUIET_EVENTS.map((event) => fire("coordinator", event)),
  ]);

  return start.words.includes(session)
    ? pass(
        "SessionStart put an open session back after compaction.",
        `${QUIET_EVENTS.join(", ")} ended cleanly.`,
      )
    : fail(`SessionStart did not name the open session. It said: ${start.words || "nothing"}`);
}

export const hookIntegrity: DoctorCategory = {
  name: "Hook Integrity",
  weight: 20,
  checks: concurrently([
    { id: "hooks-registered", title: "Every hook is registered", fix: REINSTALL, run: registered },
    {
      id: "hooks-enabled",
      title: "The editor runs hooks",
      fix: "Remove disableAllHooks.",
      run: notSwitchedOff,
    },
    {
      id: "guard-fires",
      title: "The guard stops destructive commands, and only those",
      fix: "Look at allow-destructive-ops, enforcement-gates and the rules in blocked-commands.json.",
      run: guardAnswers,
    },
    {
      id: "scope-fires",
      title: "Agents are held to their paths",
      fix: "Look at enforcement and enforcement-gates in Session Config.",
      run: scopeAnswers,
    },
    {
      id: "lifecycle-fires",
      title: "The session's other hooks answer",
      fix: REINSTALL,
      run: lifecycleAnswers,
    },
  ]),
};
